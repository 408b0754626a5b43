/*
 * One direction of a flow, for as long as it is in view: what was sent, what the receiver said, and
 * what it held when. src/infer/inference.c tells how it is worked out.
 */
#ifndef EIFELTRACE_INFER_STREAM_H
#define EIFELTRACE_INFER_STREAM_H

#include "eifeltrace/flow/fate.h"
#include "eifeltrace/infer/flow.h"

/* A place in one of the arrays below. ET_NONE lies after all of them. */
typedef uint32_t et_index;
#define ET_NONE UINT32_MAX

/* No retransmission timer in common use is shorter, and few delayed ACKs are longer. */
#define ET_LEAST_TIMEOUT (200 * ET_MILLISECOND)

/* RFC 1122, section 4.2.3.2. */
#define ET_LONGEST_ACK_DELAY (500 * ET_MILLISECOND)

/* A packet that can draw an ACK. They stand in the order in which they passed. */
typedef struct {
    et_range range;
    et_time time;
    et_seq top;      /* the highest byte that had passed with it or before, plus one */
    et_seq new_from; /* its bytes from here on had not been sent before */
    et_index packet;
    et_index revealer; /* an earlier packet without data that showed its bytes to be sent */
    et_index first_cell;
    et_index end_cell;
    et_index repeated_at; /* the first packet that had any of its bytes again */
    et_index drew;        /* the ACK that it most likely drew, or that covered it in its place */
    et_index record;      /* among the flow's retransmissions */
    uint32_t tsval;
    uint32_t skipped_ids;    /* IP IDs of its side that the capture lacks, in all up to it */
    uint16_t duplicate_acks; /* that it drew, one for each packet of an offloaded frame */
    uint16_t overtakers;     /* segments sent later that arrived before it */
    uint8_t role;            /* et_role */
    bool is_damaged;         /* it cannot have been kept */
    bool is_seen_first;      /* a second capture shows that it repeats nothing */
} et_send;

/* Bytes that were only ever sent and reported together. Cells tile the sequence space. */
typedef struct {
    et_seq start;        /* it ends where the next begins */
    et_index first_copy; /* its copies end where the next cell's begin */
    et_index held;       /* the first ACK to show it held; reneging takes that back */
    et_index acked;      /* the first cumulative ACK for it */
    et_index first_dsack;
    et_index brought; /* the send that the receiver most likely got it from */
    et_index sole;    /* its original, if that is its only copy; else ET_NONE */
    et_index next_unheld;
    bool was_reneged;
} et_seq_cell;

/* One D-SACK's report of one cell. */
typedef struct {
    et_index ack;
    et_index next; /* of the same cell */
} et_dsack_report;

typedef enum {
    ET_ACK_OTHER, /* a window update, data with an old ACK number, or the network's copy */
    ET_ACK_NEWS,
    ET_ACK_DUPLICATE, /* no news, yet something that arrived must have drawn it */
} et_ack_kind;

/* They stand in the order in which they were sent. */
typedef struct {
    et_seq ack;
    et_seq una;      /* the ACK number before it */
    et_seq sack_top; /* the highest byte reported with it or before, plus one */
    et_time time;    /* when it passed, or else the first ACK to overtake it */
    et_index packet;
    et_index passed;         /* likewise, the packet */
    et_index first_news;     /* its news ends where the next ACK's begins */
    et_index progress;       /* the last ACK that advanced, up to and with it */
    et_index turn;           /* how many sends had had their turn to arrive by then */
    et_index drawn_by;       /* the send that most likely drew it */
    uint32_t dupacks;        /* that its sender had counted since `progress` */
    uint16_t missing;        /* ACKs just before it that the capture lacks, by their IP IDs */
    uint8_t kind;            /* et_ack_kind */
    bool has_stale_echo : 1; /* older than the segment that moved the left edge */
    bool opens_window : 1;   /* by a segment or more, so it may be a mere window update */
    bool may_release : 1;    /* without SACK: segments may have been waiting beyond a hole */
    bool follows_probe : 1;  /* a keep-alive or window probe was the last thing sent */
} et_ack;

typedef ET_ARRAY(et_index) et_indices;

typedef struct et_stream {
    et_flow *flow;
    et_direction *direction;
    struct et_stream *reverse;
    et_packet *packets; /* of both sides, as they passed */
    et_index packet_count;
    et_index first_new; /* the packets before it were settled with an earlier stretch */
    et_side side;

    et_seq origin; /* the bytes below it were sent before the view begins */
    et_seq una;    /* as the view begins; needs `knows_una` */
    bool knows_una;
    bool is_troubled;     /* else all is in order, and there are no cells */
    bool has_counter;     /* its IP IDs count up */
    bool owns_counter;    /* and for this connection alone */
    et_rtt rtt;           /* so far, and in view */
    et_time floor;        /* no ACK is expected sooner after its segment */
    et_time resend_delay; /* no resend fills a hole sooner while the path is busy; 0 if not known */
    et_index first_dsack; /* among the ACKs */
    bool had_dsack;       /* in an earlier stretch */
    uint32_t late_arrivals;                /* duplicate ACKs that a late original explains */
    uint32_t stray_acks;                   /* duplicate ACKs that no send explains */
    et_index anomaly_at[ET_ANOMALY_COUNT]; /* the first packet to show each */

    ET_ARRAY(et_send) sends;
    ET_ARRAY(et_ack) acks;       /* past the last lies one with only `first_news` */
    ET_ARRAY(et_seq_cell) cells; /* past the last lies one with only `start` and `first_copy` */
    et_indices copies;           /* sends; those of a cell in the order in which they were sent */
    et_indices news;             /* cells */
    ET_ARRAY(et_dsack_report) dsacks;
} et_stream;

/* A run of indices. */
typedef struct {
    const et_index *begin;
    const et_index *end;
} et_run;

static inline et_run et_cell_copies(const et_stream *stream, const et_seq_cell *cell)
{
    const et_index *copies = stream->copies.items;
    return (et_run){copies + cell[0].first_copy, copies + cell[1].first_copy};
}

static inline et_run et_ack_news(const et_stream *stream, const et_ack *ack)
{
    const et_index *news = stream->news.items;
    return (et_run){news + ack[0].first_news, news + ack[1].first_news};
}

static inline et_index et_ack_index(const et_stream *stream, const et_ack *ack)
{
    return (et_index)(ack - stream->acks.items);
}

static inline et_index et_send_index(const et_stream *stream, const et_send *send)
{
    return (et_index)(send - stream->sends.items);
}

static inline const et_packet *et_ack_packet(const et_stream *stream, const et_ack *ack)
{
    return &stream->packets[ack->packet];
}

/* 0 for ET_NONE. */
static inline uint64_t et_ack_frame(const et_stream *stream, et_index ack)
{
    return ack == ET_NONE ? 0 : stream->packets[stream->acks.items[ack].packet].frame;
}

/* Whether the ACK before the one that covered the cell had asked for just these bytes. */
static inline bool et_cell_was_at_edge(const et_stream *stream, const et_seq_cell *cell)
{
    return cell->held != ET_NONE && cell->held == cell->acked &&
           stream->acks.items[cell->held].una == cell->start;
}

static inline bool et_cell_was_held_before(const et_stream *stream, const et_seq_cell *cell,
                                           const et_send *send)
{
    if (cell->held != ET_NONE)
        return stream->acks.items[cell->held].passed < send->packet;
    if (stream->knows_una)
        return cell->start < stream->una;
    return stream->acks.count && cell->start < stream->acks.items[0].una &&
           stream->acks.items[0].passed < send->packet;
}

/* Whether the capture holds the first transmission of its bytes. */
static inline bool et_cell_has_original(const et_stream *stream, const et_seq_cell *cell)
{
    if (cell[0].first_copy == cell[1].first_copy)
        return false;
    const et_send *first = &stream->sends.items[stream->copies.items[cell->first_copy]];
    return cell->start >= first->new_from;
}

/* How many packets on the path `bytes` make. */
static inline uint16_t et_segments(const et_stream *stream, int64_t bytes)
{
    const int64_t size = et_max(stream->direction->segment_size, 1);
    if (bytes <= 2 * size)
        return bytes <= size ? bytes > 0 : 2;
    return et_saturate16((bytes + size - 1) / size);
}

/* The least time in which the sender can react to an ACK that passes; 0 if not known. */
static inline et_time et_upstream(const et_stream *stream)
{
    return stream->reverse->direction->downstream;
}

/* The usual time from the capture point to the receiver and back. */
static inline et_time et_usual_rtt(const et_stream *stream)
{
    const et_rtt *rtt = &stream->rtt;
    return rtt->samples ? rtt->sum / (et_time)rtt->samples : stream->direction->downstream;
}

/* Whether the ACK's TSecr can be believed. */
static inline bool et_ack_has_echo(const et_stream *stream, const et_ack *ack)
{
    return et_ack_packet(stream, ack)->has_timestamps && !ack->has_stale_echo &&
           !et_direction_has(stream->direction, ET_ANOMALY_FORGED_ECHO);
}

/* The first ACK or send to pass after a packet; their count if there is none. */
et_index et_ack_after(const et_stream *stream, et_index packet);
et_index et_send_after(const et_stream *stream, et_index packet);

/* The first send to reach past a byte; their count if there is none. */
et_index et_send_above(const et_stream *stream, et_seq seq);

/* SND.MAX as the capture showed it when the ACK passed. */
et_seq et_top_at(const et_stream *stream, const et_ack *ack);

et_index et_seek_cell(const et_stream *stream, et_seq seq, et_index near);

/* The cell that holds a byte, sought from `near`. The byte must lie in one, or at their end. */
static inline et_index et_cell_at(const et_stream *stream, et_seq seq, et_index near)
{
    return stream->cells.items[near].start == seq ? near : et_seek_cell(stream, seq, near);
}

typedef enum {
    ET_SENT_UNKNOWN,
    ET_SENT_EARLIER,
    ET_SENT_SAME, /* the very same transmission, by its IP ID */
    ET_SENT_LATER,
} et_sent;

/* When one of the side's packets was sent, against another, by their TSval and IP ID. */
et_sent et_sent_order(const et_stream *stream, const et_packet *packet, const et_packet *other);

/* Notes an anomaly that a packet shows, unless that was settled before. */
void et_stream_flag(et_stream *stream, et_anomaly anomaly, et_index packet);

#endif
