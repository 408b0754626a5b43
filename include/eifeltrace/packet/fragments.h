/* Which frames belong together, for a copy of some of a capture's packets. */
#ifndef EIFELTRACE_PACKET_FRAGMENTS_H
#define EIFELTRACE_PACKET_FRAGMENTS_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/capture/reader.h"
#include "eifeltrace/packet/decode.h"

typedef ET_ARRAY(uint64_t) et_frame_numbers;

/* Sorts them, and drops those that repeat. */
void et_frame_numbers_sort(et_frame_numbers *frames);

/* How many sorted frames come before this one; their count if it is not among them. */
size_t et_frame_numbers_find(const et_frame_numbers *frames, uint64_t frame);

/* Reads a fresh or rewound capture, and adds the frames that hold these frames' other fragments. */
bool et_add_other_fragments(et_frame_numbers *frames, et_reader *reader,
                            const et_decode_options *options, et_error *error);

#endif
