/* A set of frame numbers, a bit each, that can tell how many of them lie below a given one. */
#ifndef EIFELTRACE_REPORT_FRAME_SET_H
#define EIFELTRACE_REPORT_FRAME_SET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    struct et_frame_block *blocks;
    uint64_t last_frame;
} et_frame_set;

/* For frames from 1 to `last_frame`. False when memory has run out. */
bool et_frame_set_init(et_frame_set *set, uint64_t last_frame);

/* False if the frame is out of range, or there already. */
bool et_frame_set_add(et_frame_set *set, uint64_t frame);

/* Call after the last et_frame_set_add(). */
void et_frame_set_seal(et_frame_set *set);

/* How many smaller ones there are. False if the frame is not in the set. */
bool et_frame_set_rank(const et_frame_set *set, uint64_t frame, uint64_t *rank);

void et_frame_set_free(et_frame_set *set);

#endif
