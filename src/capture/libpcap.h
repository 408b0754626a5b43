/*
 * Has libpcap read the pcap record at which a feed stands. It reads only from a FILE, so it gets
 * one in memory: the file's header, and a window of what follows.
 */
#ifndef EIFELTRACE_CAPTURE_LIBPCAP_H
#define EIFELTRACE_CAPTURE_LIBPCAP_H

#include "eifeltrace/base/time.h"
#include "feed.h"

/* Zero is closed. */
typedef struct {
    struct pcap *pcap;
    uint8_t *window; /* begins with the file's header */
    size_t record_header_size;
    uint64_t offset; /* in the feed, of the record that libpcap would read next */
} et_libpcap;

typedef struct {
    uint32_t seconds;
    et_time nanoseconds;
    et_bytes bytes; /* until the next call */
    uint32_t length;
} et_libpcap_record;

/* On failure the feed says why. */
bool et_libpcap_open(et_libpcap *libpcap, et_feed *feed, et_bytes file_header,
                     size_t record_header_size);

/* Consumes nothing. False if the feed stops within the record, or if libpcap refuses it. */
bool et_libpcap_next(et_libpcap *libpcap, et_feed *feed, et_libpcap_record *record);

void et_libpcap_free(et_libpcap *libpcap);

#endif
