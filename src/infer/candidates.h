/* Which copies of a cell can have drawn the ACK that first reports it, by time and by echo. */
#ifndef EIFELTRACE_INFER_CANDIDATES_H
#define EIFELTRACE_INFER_CANDIDATES_H

#include "steps.h"

/* The first and the last copy of a cell that can have brought it, as they passed. */
typedef struct {
    et_index first;
    et_index last;
} et_choice;

et_choice et_sift_copies(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                         et_index bound);

/* Of the sends before `bound`. Both are ET_NONE if there is none. */
static inline et_choice et_candidates(const et_stream *stream, const et_ack *ack,
                                      const et_seq_cell *cell, et_index bound)
{
    if (cell->sole == ET_NONE)
        return et_sift_copies(stream, ack, cell, bound);
    const et_index sole =
        stream->sends.items[cell->sole].packet < ack->passed ? cell->sole : ET_NONE;
    return (et_choice){sole, sole};
}

/* The cell whose arrival drew an ACK with news; NULL if it has none. */
static inline et_seq_cell *et_lead_cell(const et_stream *stream, const et_ack *ack)
{
    const et_run news = et_ack_news(stream, ack);
    return news.begin < news.end &&
                   stream->cells.items[*news.begin].held == et_ack_index(stream, ack)
               ? &stream->cells.items[*news.begin]
               : NULL;
}

/* Without SACK: whether the duplicate ACKs before it came from the segments that it jumps over. */
static inline bool et_releases_held(const et_stream *stream, const et_ack *ack)
{
    const uint32_t dupacks = ack > stream->acks.items ? ack[-1].dupacks : 0;
    return dupacks && !et_direction_trusts_sack(stream->direction) && ack->ack > ack->una &&
           et_segments(stream, ack->ack - ack->una) - 1U >= et_max(2, dupacks / 2);
}

#endif
