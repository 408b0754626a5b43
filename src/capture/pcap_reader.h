/*
 * The pcap format in all its variants, through libpcap. Only the ordinary records of today's
 * version, in this machine's byte order, are taken where they lie, which saves two copies.
 */
#ifndef EIFELTRACE_CAPTURE_PCAP_READER_H
#define EIFELTRACE_CAPTURE_PCAP_READER_H

#include "libpcap.h"
#include "record.h"

typedef struct {
    et_feed *feed;
    et_libpcap libpcap;
    uint32_t record_header_size;
    uint32_t snap_length;
    uint32_t tick;             /* in nanoseconds */
    uint32_t ticks_per_second; /* 0 if every record is libpcap's to read */
    uint16_t link_type;
    bool is_big_endian;
} et_pcap_reader;

/* When these two return false, the feed says why, or stands at the start of another file. */
bool et_pcap_reader_open(et_pcap_reader *reader, et_feed *feed);
bool et_pcap_reader_next(et_pcap_reader *reader, et_record *record, et_frame *frame);

/* Takes as many ordinary records as are at hand, and reads nothing. */
size_t et_pcap_reader_take(et_pcap_reader *reader, et_frame *frames, size_t room);

void et_pcap_reader_free(et_pcap_reader *reader);

#endif
