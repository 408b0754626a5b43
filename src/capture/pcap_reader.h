/* The pcap format in all its variants, through libpcap. */
#ifndef CAPTURE_PCAP_READER_H
#define CAPTURE_PCAP_READER_H

#include "record.h"
#include "stream.h"

typedef struct {
    et_stream *stream; /* stands at the start of the record that libpcap is reading */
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

/* When these two return false, the stream says why. */
bool et_pcap_reader_open(et_pcap_reader *reader, et_stream *stream);
bool et_pcap_reader_next(et_pcap_reader *reader, et_record *record, et_frame *frame);

void et_pcap_reader_free(et_pcap_reader *reader);

#endif
