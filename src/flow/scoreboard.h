/* Which bytes have passed the capture point, in which frame first, and which were SACKed. */
#ifndef EIFELTRACE_FLOW_SCOREBOARD_H
#define EIFELTRACE_FLOW_SCOREBOARD_H

#include "stream.h"

enum {
    ET_MAX_OVERTAKERS = 2047
};

/*
 * Spans tile the sequence space up to SND.MAX. A hole is a span that no frame has carried: it has
 * the time, TSval and IP ID of the frame that revealed it.
 */
typedef struct {
    et_range range;
    uint64_t frame; /* 0 for a hole */
    et_time time;
    uint32_t tsval;
    uint32_t sacked_to;     /* low bits of a number up to which all is SACKed: lets walks skip */
    uint32_t covered_frame; /* low bits of the ACK that first covered it */
    uint16_t ip_id;
    uint16_t overtakers : 11;
    bool is_sacked : 1;
    bool is_resent : 1;
    bool is_late : 1;        /* its frame was overtaken on the way to the capture point */
    bool lacks_original : 1; /* its frame is a retransmission */
    bool is_foretold : 1;    /* a hole that an ACK revealed, not later data */
} et_span;

static inline bool et_span_is_hole(const et_span *span)
{
    return span->frame == 0;
}

static inline bool et_span_is_covered(const et_stream *stream, const et_span *span)
{
    return span->is_sacked || span->range.end <= stream->una;
}

/* Makes `packet` the span's first frame. */
void et_span_fill(et_span *span, const et_packet *packet);

/* Adds the packet's new bytes, after a hole if it skips some. NULL when memory has run out. */
et_span *et_scoreboard_append(et_stream *stream, const et_packet *packet);

/* Adds a hole up to `end`, for data that the receiver has reported and the capture lacks. */
bool et_scoreboard_foretell(et_stream *stream, const et_packet *ack, et_seq end);

/* Adds a hole down to `start`, for data that was outstanding when the capture began. */
bool et_scoreboard_reach_back(et_stream *stream, et_seq start, const et_packet *packet);

/* The next span of a SACK block that was not SACKed yet, now marked. Split the block off first. */
et_span *et_scoreboard_sack_next(et_stream *stream, et_range *block);

/* Forgets the acknowledged spans that no late frame is likely to need. */
void et_scoreboard_trim(et_stream *stream, et_time now);

/* Keeps only the last few spans: after the close, little but a FIN can come again. */
void et_scoreboard_close(et_stream *stream);

#endif
