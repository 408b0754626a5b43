/* One side's retransmissions by the bytes that they carry, and its state of recovery. */
#ifndef EIFELTRACE_FLOW_RESENDS_H
#define EIFELTRACE_FLOW_RESENDS_H

#include "stream.h"

/* Bytes that the same retransmissions carried. */
typedef struct {
    et_range range;
    uint32_t newest;  /* 1 + an index into the links */
    uint16_t pending; /* how many of the newest copies await their answer */
    uint8_t open;     /* how many of the newest copies no D-SACK had counted against */
    uint8_t reports;  /* D-SACKs since the newest copy */
} et_piece;

typedef struct {
    uint32_t resend; /* index into the flow's retransmissions */
    uint32_t older;  /* as et_piece.newest; 0 ends the chain */
} et_link;

typedef ET_ARRAY(uint32_t) et_indices;

struct et_recovery {
    et_range_map pieces;
    ET_ARRAY(et_link) links;
    et_seq forgotten_to;  /* the pieces below it have been dropped */
    et_seq resent_high;   /* the end of the highest piece */
    et_indices fresh;     /* the retransmissions that the last ACK with news answered */
    et_indices answered;  /* those answered before, which a straggler may yet speak for */
    uint64_t fresh_frame; /* of that last ACK */
    uint64_t turn;        /* the frame that most likely drew the last ACK */
    uint64_t xmit_echoes;
    uint32_t next_in_turn; /* the first retransmission after `turn`, when that was last asked */
    uint32_t xmit_cursor;  /* the first retransmission that no Xmit-Echo has followed */
    et_seq sent_high;      /* SND.MAX at the last retransmission */
    /* The last episode. */
    uint32_t episode;
    bool has_episode;
    bool is_watching_flight; /* in the round trip after its end */
    et_seq recover;          /* it ends when this is acknowledged */
    et_seq flight_mark;      /* SND.MAX at its end */
    et_seq frto_resend_end;
    et_seq frto_recover;
};

/* Creates it if need be. NULL when memory has run out. */
et_recovery *et_stream_recovery(et_stream *stream);

void et_recovery_free(et_recovery *recovery);

/* Files the flow's retransmission number `index`, and sets its `previous`. */
bool et_resends_add(et_stream *stream, uint32_t index);

/* Once the ACKs have passed them all: keeps only the last few, for reports that come late. */
void et_resends_forget(et_recovery *recovery);

/* The piece that holds `seq`, or NULL. */
et_piece *et_resends_at(et_stream *stream, et_seq seq);

/* The last retransmission that held `seq`, or NULL. */
et_retransmission *et_resends_newest(et_stream *stream, et_seq seq);

/* Walks a piece's copies from the newest. Start with `*link = piece->newest`; NULL ends it. */
et_retransmission *et_resends_older(const et_stream *stream, uint32_t *link);

static inline uint32_t et_resends_index(const et_stream *stream, const et_retransmission *resend)
{
    return (uint32_t)(resend - stream->flow->retransmissions.items);
}

#endif
