#include "libpcap.h"

#include "eifeltrace/capture/reader.h"
#include "magic.h"
#include <pcap/pcap.h>
#include <stdlib.h>

enum {
    USUAL_WINDOW = 32 << 10,
    LARGEST_WINDOW = 2 * ET_PCAP_RECORD_HEADER + ET_MAX_RECORD_SIZE,
};

static void close_window(et_libpcap *libpcap)
{
    if (libpcap->pcap)
        pcap_close(libpcap->pcap);
    libpcap->pcap = NULL;
}

static bool open_window(et_libpcap *libpcap, et_feed *feed, et_bytes bytes)
{
    close_window(libpcap);
    memcpy(libpcap->window + ET_PCAP_FILE_HEADER, bytes.data, bytes.size);
    FILE *file = fmemopen(libpcap->window, ET_PCAP_FILE_HEADER + bytes.size, "r");
    if (!file)
        return et_feed_stop_for_memory(feed);
    char reason[PCAP_ERRBUF_SIZE];
    libpcap->pcap =
        pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, reason);
    libpcap->offset = feed->offset;
    if (libpcap->pcap)
        return true;
    (void)fclose(file);
    return et_feed_stop(feed, ET_FEED_DAMAGED, "%s", reason);
}

bool et_libpcap_open(et_libpcap *libpcap, et_feed *feed, et_bytes file_header,
                     size_t record_header_size)
{
    *libpcap = (et_libpcap){.window = malloc(ET_PCAP_FILE_HEADER + LARGEST_WINDOW),
                            .record_header_size = record_header_size};
    if (!libpcap->window)
        return et_feed_stop_for_memory(feed);
    et_bytes_copy(file_header, 0, libpcap->window, ET_PCAP_FILE_HEADER);
    /* Some writers understate the snap length, and libpcap would cut their records down to it. */
    memset(libpcap->window + ET_PCAP_SNAP_LENGTH_AT, 0, sizeof(uint32_t));
    return open_window(libpcap, feed, et_bytes_part(file_header, 0, 0));
}

static bool read_in_window(et_libpcap *libpcap, et_feed *feed, et_libpcap_record *record)
{
    struct pcap_pkthdr *header = NULL;
    const u_char *bytes = NULL;
    if (!libpcap->pcap || libpcap->offset != feed->offset ||
        pcap_next_ex(libpcap->pcap, &header, &bytes) != 1) {
        close_window(libpcap);
        return false;
    }
    /* The seconds are unsigned in the file, but libpcap makes them negative after 2038. */
    *record = (et_libpcap_record){
        (uint32_t)header->ts.tv_sec, header->ts.tv_usec, {bytes, header->caplen}, header->len};
    libpcap->offset += libpcap->record_header_size + header->caplen;
    return true;
}

bool et_libpcap_next(et_libpcap *libpcap, et_feed *feed, et_libpcap_record *record)
{
    /* Each window is larger than the last, yet waits for no more than one byte from a pipe. */
    for (size_t tried = 0; !read_in_window(libpcap, feed, record);) {
        et_bytes bytes = et_bytes_part(et_feed_peek(feed, tried + 1), 0,
                                       tried > 0 ? LARGEST_WINDOW : USUAL_WINDOW);
        if (bytes.size == tried || !open_window(libpcap, feed, bytes))
            return false;
        tried = bytes.size;
    }
    return true;
}

void et_libpcap_free(et_libpcap *libpcap)
{
    close_window(libpcap);
    free(libpcap->window);
    *libpcap = (et_libpcap){0};
}
