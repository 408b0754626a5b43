#include "foreign.h"

#include "eifeltrace/base/array.h"
#include <strings.h>

#define EDITCAP "convert it with: editcap -F pcapng FILE out.pcapng"
#define SIGNATURE(at, text) (at), (text), sizeof(text) - 1

static const char netmon[] = "is a Microsoft NetMon capture, not pcap or pcapng; " EDITCAP;
static const char etl[] = "is a Windows ETL trace, not pcap or pcapng; convert it with: "
                          "etl2pcapng FILE out.pcapng (from netsh) or pktmon etl2pcap FILE";

static const struct {
    size_t at;
    const char *bytes;
    size_t size;
    const char *advice;
} signatures[] = {
    {SIGNATURE(0, "snoop\0\0\0"), "is a Solaris snoop capture, not pcap or pcapng; " EDITCAP},
    {SIGNATURE(0, "GMBU"), netmon},
    {SIGNATURE(0, "RTSS"), netmon},
    /* The first event's marker, behind the buffer's header, from 32-bit and 64-bit Windows. */
    {SIGNATURE(72, "\x02\x00\x01\xC0"), etl},
    {SIGNATURE(72, "\x02\x00\x02\xC0"), etl},
    {SIGNATURE(0, "PK\x03\x04"), "is a zip archive; unpack the capture with: unzip FILE"},
    {SIGNATURE(0, "\x1F\x8B"), "is compressed twice; undo one of them with: zcat FILE > out.gz"},
    {SIGNATURE(257, "ustar"), "is a tar archive; unpack the capture with: tar -xf FILE"},
    {SIGNATURE(0, "\xFF\xFE"), "is UTF-16 text, as PowerShell's > makes of any output; "
                               "capture again with: tcpdump -w FILE"},
};

static bool is_tcpdump_text(et_bytes sample)
{
    static const char *const phrases[] = {
        "tcpdump: ", ", link-type ", ": Flags [",    ": UDP, length ",
        ": ICMP",    " ARP, ",       ", ethertype ",
    };
    if (memchr(sample.data, '\0', sample.size))
        return false;
    for (size_t i = 0; i < ET_COUNT(phrases); i++)
        if (memmem(sample.data, sample.size, phrases[i], strlen(phrases[i])))
            return true;
    return false;
}

const char *et_foreign_advice(et_bytes sample, const char *path)
{
    sample = et_bytes_part(sample, 0, ET_FOREIGN_SAMPLE);
    for (size_t i = 0; i < ET_COUNT(signatures); i++)
        if (et_bytes_match(sample, signatures[i].at, signatures[i].bytes, signatures[i].size))
            return signatures[i].advice;
    if (is_tcpdump_text(sample))
        return "is tcpdump's text output, not the packets; capture again with: tcpdump -w FILE";
    const char *extension = strrchr(path, '.');
    if (extension && strcasecmp(extension, ".etl") == 0)
        return etl;
    return "is not a pcap or pcapng capture; if Wireshark opens it, " EDITCAP;
}
