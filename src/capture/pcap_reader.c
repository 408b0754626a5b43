#include "pcap_reader.h"

#include "eifeltrace/base/range.h"
#include <pcap/pcap.h>
#include <stdio_ext.h>
#include <stdlib.h>

#define MAGIC_MICROSECONDS 0xA1B2C3D4
#define MAGIC_NANOSECONDS 0xA1B23C4D
#define MAGIC_MODIFIED 0xA1B2CD34 /* Kuznetzov's patch: eight more bytes a record */

enum {
    FILE_HEADER_SIZE = 24,
    SNAP_LENGTH_AT = 16,
    LINK_TYPE_AT = 20,
    BUFFER_SIZE = 16 << 10,
    MAX_WIRE_LENGTH = 1 << 26, /* far above any offloaded frame */
};

static bool is_magic(uint32_t word)
{
    return word == MAGIC_MICROSECONDS || word == MAGIC_NANOSECONDS || word == MAGIC_MODIFIED;
}

bool et_is_pcap(et_bytes start)
{
    return is_magic(et_le32(start, 0)) || is_magic(et_be32(start, 0));
}

/* Some writers understate the snap length, and libpcap would cut their records down to it. */
static void hide_snap_length(char *bytes, uint64_t offset, size_t size)
{
    for (uint64_t at = SNAP_LENGTH_AT; at < LINK_TYPE_AT; at++)
        if (at >= offset && at - offset < size)
            bytes[at - offset] = 0;
}

static ssize_t serve(void *cookie, char *to, size_t room)
{
    et_pcap_reader *reader = cookie;
    size_t ahead = (size_t)(reader->served - reader->feed->offset);
    et_bytes bytes = et_bytes_part(et_feed_peek(reader->feed, ahead + 1), ahead, room);
    memcpy(to, bytes.data, bytes.size);
    hide_snap_length(to, reader->served, bytes.size);
    reader->served += bytes.size;
    return (ssize_t)bytes.size;
}

static bool open_libpcap(et_pcap_reader *reader)
{
    reader->buffer = malloc(BUFFER_SIZE);
    FILE *file =
        reader->buffer ? fopencookie(reader, "r", (cookie_io_functions_t){.read = serve}) : NULL;
    if (!file)
        return et_feed_stop_for_memory(reader->feed);
    (void)setvbuf(file, reader->buffer, _IOFBF, BUFFER_SIZE);
    (void)__fsetlocking(file, FSETLOCKING_BYCALLER);
    char reason[PCAP_ERRBUF_SIZE];
    reader->pcap =
        pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, reason);
    if (reader->pcap)
        return true;
    (void)fclose(file);
    return et_feed_stop(reader->feed, ET_FEED_DAMAGED, "%s", reason);
}

bool et_pcap_reader_open(et_pcap_reader *reader, et_feed *feed)
{
    et_bytes header = et_feed_peek(feed, FILE_HEADER_SIZE);
    if (header.size < FILE_HEADER_SIZE)
        return et_feed_stop_short(feed);
    bool big_endian = is_magic(et_be32(header, 0));
    *reader = (et_pcap_reader){
        .feed = feed,
        .record_header_size = et_u32(header, 0, big_endian) == MAGIC_MODIFIED ? 24 : 16,
        .snap_length = et_u32(header, SNAP_LENGTH_AT, big_endian),
        /* As stored: libpcap gives the DLT_ value, which differs between systems. */
        .link_type = (uint16_t)et_u32(header, LINK_TYPE_AT, big_endian),
        .is_big_endian = big_endian,
    };
    if (!open_libpcap(reader))
        return false;
    et_feed_consume(feed, FILE_HEADER_SIZE);
    return true;
}

static bool stop_at_nonsense(et_pcap_reader *reader, uint32_t captured, uint32_t length)
{
    return et_feed_stop(reader->feed, ET_FEED_DAMAGED,
                        "a record claims to hold %u bytes of a packet of %u", captured, length);
}

/* A wrong length can run into the end of the file too, and must not pass for a cut. */
static bool stop_at_unread_record(et_pcap_reader *reader)
{
    et_feed *feed = reader->feed;
    if (feed->state > ET_FEED_CUT)
        return false;
    et_bytes header = et_feed_peek(feed, 0);
    if (header.size < reader->record_header_size)
        return et_feed_stop_short(feed);
    uint32_t captured = et_u32(header, 8, reader->is_big_endian);
    uint32_t length = et_u32(header, 12, reader->is_big_endian);
    if (captured > ET_MAX_RECORD_SIZE)
        return et_feed_stop(feed, ET_FEED_DAMAGED,
                            "a record claims to hold %u bytes, and the limit is %d", captured,
                            ET_MAX_RECORD_SIZE);
    if (feed->state == ET_FEED_OPEN)
        return et_feed_stop(feed, ET_FEED_FAILED, "%s", pcap_geterr(reader->pcap));
    if (captured > length || length > MAX_WIRE_LENGTH)
        return stop_at_nonsense(reader, captured, length);
    return et_feed_stop_short(feed);
}

/* Real files break each rule alone now and then, so it takes two to call a record damaged. */
static bool is_plausible(const struct pcap_pkthdr *header)
{
    bool has_odd_time = header->ts.tv_usec < 0 || header->ts.tv_usec >= ET_SECOND ||
                        (header->ts.tv_sec == 0 && header->ts.tv_usec == 0);
    bool has_odd_length = header->caplen == 0 || header->caplen > header->len;
    return header->len <= MAX_WIRE_LENGTH && !(has_odd_time && has_odd_length);
}

bool et_pcap_reader_next(et_pcap_reader *reader, et_record *record, et_frame *frame)
{
    struct pcap_pkthdr *header = NULL;
    const u_char *bytes = NULL;
    if (pcap_next_ex(reader->pcap, &header, &bytes) != 1)
        return stop_at_unread_record(reader);
    if (!is_plausible(header))
        return stop_at_nonsense(reader, header->caplen, header->len);
    et_feed_consume(reader->feed, reader->record_header_size + header->caplen);
    *record = (et_record){.is_frame = true, .snap_length = reader->snap_length};
    *frame = (et_frame){
        /* The seconds are unsigned in the file, but libpcap makes them negative after 2038. */
        .time = (uint32_t)header->ts.tv_sec * ET_SECOND + et_max(header->ts.tv_usec, 0),
        .bytes = bytes,
        .captured = header->caplen,
        .length = header->len > header->caplen ? header->len : header->caplen,
        .link_type = reader->link_type,
    };
    return true;
}

void et_pcap_reader_free(et_pcap_reader *reader)
{
    if (reader->pcap)
        pcap_close(reader->pcap);
    free(reader->buffer);
    *reader = (et_pcap_reader){0};
}
