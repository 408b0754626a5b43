/* pcapng, block by block. libpcap refuses files whose interfaces differ, and hides drop counts. */
#ifndef EIFELTRACE_CAPTURE_PCAPNG_READER_H
#define EIFELTRACE_CAPTURE_PCAPNG_READER_H

#include "eifeltrace/base/array.h"
#include "feed.h"
#include "pcapng_clock.h"
#include "record.h"

typedef struct {
    et_pcapng_clock clock;
    uint64_t drops_between_packets; /* the sum of what packet blocks report */
    uint64_t drops;                 /* that, or the total of a statistics block if it is more */
    uint32_t snap_length;
    uint16_t link_type;
} et_pcapng_interface;

typedef struct {
    et_feed *feed;
    ET_ARRAY(et_pcapng_interface) interfaces; /* of the present section */
    uint64_t drops;
    bool is_big_endian;
} et_pcapng_reader;

/* When these two return false, the feed says why, or stands at the start of a pcap file. */
bool et_pcapng_reader_open(et_pcapng_reader *reader, et_feed *feed);
bool et_pcapng_reader_next(et_pcapng_reader *reader, et_record *record, et_frame *frame);

/* Takes as many enhanced packet blocks as are at hand and sound, and reads nothing. */
size_t et_pcapng_reader_take(et_pcapng_reader *reader, et_frame *frames, size_t room);

void et_pcapng_reader_free(et_pcapng_reader *reader);

#endif
