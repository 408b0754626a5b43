/* What the two file formats yield: frames, and the pcapng blocks between them. */
#ifndef EIFELTRACE_CAPTURE_RECORD_H
#define EIFELTRACE_CAPTURE_RECORD_H

#include "eifeltrace/capture/bytes.h"
#include "eifeltrace/capture/reader.h"

/* Besides the frame, what a copy of the capture needs. All lasts until the next record. */
typedef struct {
    bool is_frame;
    bool is_big_endian;
    et_bytes block;   /* the whole pcapng block; empty for pcap */
    et_bytes options; /* of a pcapng packet block */
} et_record;

/* As et_reader_next(), but `frame` is set only if the record is one. */
et_read et_reader_next_record(et_reader *reader, et_record *record, et_frame *frame,
                              et_error *error);

#endif
