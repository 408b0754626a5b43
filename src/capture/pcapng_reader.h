/* pcapng, block by block. libpcap refuses files whose interfaces differ, and hides drop counts. */
#ifndef EIFELTRACE_CAPTURE_PCAPNG_READER_H
#define EIFELTRACE_CAPTURE_PCAPNG_READER_H

#include "pcapng_blocks.h"

/* When these two return false, the feed says why, or stands at the start of a pcap file. */
bool et_pcapng_reader_open(et_pcapng_reader *reader, et_feed *feed);
bool et_pcapng_reader_next(et_pcapng_reader *reader, et_record *record, et_frame *frame);

void et_pcapng_reader_free(et_pcapng_reader *reader);

#endif
