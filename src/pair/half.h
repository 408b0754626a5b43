/* One capture's half of a connection: the parts of its log that pairing still needs. */
#ifndef EIFELTRACE_PAIR_HALF_H
#define EIFELTRACE_PAIR_HALF_H

#include "eifeltrace/flow/tracker.h"

typedef struct {
    et_log log;
    et_log_reader reader; /* at its start */
    et_range spans[2];    /* of each side's segments; from INT64_MAX to INT64_MIN without any */
    et_time end_time;
} et_half_part;

/* How its sides and sequence numbers become the first capture's. Zero changes nothing. */
typedef struct {
    bool is_flipped;  /* the captures disagree on which side is the client */
    et_seq shifts[2]; /* the first's numbers less its own, by the first's side */
} et_lineup;

typedef struct {
    et_connection connection;
    ET_ARRAY(et_half_part) parts;
    et_log_reader reader; /* after the last part */
    size_t packets;       /* in the parts */
    et_seq dropped[2];    /* the end of the segments in the parts that are gone */
    et_lineup lineup;
    bool has_ended;
    struct et_couple *couple; /* NULL while it waits for its other half */
} et_half;

/* NULL when memory has run out. */
et_half *et_half_new(void);

/* Takes over the part's log, even if it fails for lack of memory. */
bool et_half_add(et_half *half, et_log_part *part);

/* All below are in the first capture's sides and numbers. */

static inline et_side et_half_own_side(const et_half *half, et_side side)
{
    return half->lineup.is_flipped ? et_side_other(side) : side;
}

/* Unpacks a part into room for its `log.count` packets, which is at most ET_PART_PACKETS. */
void et_half_read(const et_half *half, size_t part, et_packet *packets);

/* What a side's segments span in the parts from `start` up to `end`. */
et_range et_half_span(const et_half *half, et_side side, size_t start, size_t end);

/* From this byte on, the parts hold every segment that the capture has shown so far. */
et_seq et_half_whole_from(const et_half *half, et_side side);

/* Frees the first parts. */
void et_half_drop(et_half *half, size_t count);

void et_half_free(et_half *half);

#endif
