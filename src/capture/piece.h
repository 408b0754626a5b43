/* One open file of a capture: finds out its compression and format, and words its faults. */
#ifndef EIFELTRACE_CAPTURE_PIECE_H
#define EIFELTRACE_CAPTURE_PIECE_H

#include "compression.h"
#include "file.h"
#include "pcap_reader.h"
#include "pcapng_reader.h"

/* Zero is a closed piece. It points into itself, so it must not move while open. */
typedef struct {
    et_file *file;
    et_feed *feed; /* of its plain bytes */
    et_feed stored;
    et_decompressor decompressor;
    uint64_t format_offset; /* where the present header stood, as files may have been joined */
    uint64_t earlier_drops; /* before that */
    et_pcap_reader pcap;
    et_pcapng_reader pcapng;
} et_capture_piece;

/* ET_READ_END if the file ends before its header does. Sets the error for all but OK. */
et_read et_piece_open(et_capture_piece *piece, et_file *file, et_error *error);

bool et_piece_next(et_capture_piece *piece, et_record *record, et_frame *frame);

/* Takes as many ordinary frames as are at hand, and reads nothing. */
size_t et_piece_take(et_capture_piece *piece, et_frame *frames, size_t room);

/* Why et_piece_next() gave no more, after `frames` frames of the whole capture. */
et_read et_piece_ending(const et_capture_piece *piece, uint64_t frames, et_error *error);

/* Whatever et_piece_open() returned. */
void et_piece_close(et_capture_piece *piece);

#endif
