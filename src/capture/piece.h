/* One open file of a capture: finds out its compression and format, and words its faults. */
#ifndef EIFELTRACE_CAPTURE_PIECE_H
#define EIFELTRACE_CAPTURE_PIECE_H

#include "file.h"
#include "gunzip.h"
#include "pcap_reader.h"
#include "pcapng_reader.h"
#include "unpack.h"

/* Zero is a closed piece. It points into itself, so it must not move while open. */
typedef struct {
    et_file *file;
    et_feed *feed; /* one of the next two */
    et_feed stored;
    et_feed unpacked;
    et_gunzip gunzip;
    et_unpacker unpacker;
    et_pcap_reader pcap;
    et_pcapng_reader pcapng;
} et_capture_piece;

/* ET_READ_END if the file ends before its header does. Sets the error for all but OK. */
et_read et_piece_open(et_capture_piece *piece, et_file *file, et_error *error);

static inline bool et_piece_next(et_capture_piece *piece, et_record *record, et_frame *frame)
{
    return piece->pcapng.feed ? et_pcapng_reader_next(&piece->pcapng, record, frame)
                              : et_pcap_reader_next(&piece->pcap, record, frame);
}

/* Why et_piece_next() gave no more, after `frames` frames of the whole capture. */
et_read et_piece_ending(const et_capture_piece *piece, uint64_t frames, et_error *error);

/* Whatever et_piece_open() returned. */
void et_piece_close(et_capture_piece *piece);

#endif
