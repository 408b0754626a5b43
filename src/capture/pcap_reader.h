/* The pcap format in all its variants, through libpcap. */
#ifndef EIFELTRACE_CAPTURE_PCAP_READER_H
#define EIFELTRACE_CAPTURE_PCAP_READER_H

#include "feed.h"
#include "record.h"

typedef struct {
    et_feed *feed; /* stands at the start of the record that libpcap is reading */
    struct pcap *pcap;
    char *buffer;
    uint64_t served; /* the offset up to which libpcap has been given bytes */
    uint32_t record_header_size;
    uint32_t snap_length;
    uint16_t link_type;
    bool is_big_endian;
} et_pcap_reader;

/* Four bytes tell. */
bool et_is_pcap(et_bytes start);

/* When these two return false, the feed says why. */
bool et_pcap_reader_open(et_pcap_reader *reader, et_feed *feed);
bool et_pcap_reader_next(et_pcap_reader *reader, et_record *record, et_frame *frame);

void et_pcap_reader_free(et_pcap_reader *reader);

#endif
