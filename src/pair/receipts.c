#include "receipts.h"

#include "eifeltrace/base/sort.h"

#include <stdlib.h>
#include <string.h>

/* Gives each cell the first ACK that covers it, and skips the cells that already have one. */
typedef struct {
    et_leg *leg;
    const et_seq *edges;
    size_t count;
    et_receipts *receipts;
    size_t *skips; /* from each cell, how far all have theirs */
    bool is_far;
    bool is_dsack;
    size_t reported_end; /* the cell after the highest that has one */
    size_t reneged_end;
} stamper;

static int compare_seqs(const void *a, const void *b)
{
    return ET_COMPARE(*(const et_seq *)a, *(const et_seq *)b);
}

static size_t first_cell_from(const stamper *stamp, et_seq seq)
{
    return et_rank(stamp->edges, stamp->count, sizeof seq, &seq, compare_seqs);
}

static const et_packet **slot_of(const stamper *stamp, size_t cell)
{
    et_receipts *receipts = &stamp->receipts[cell];
    if (stamp->is_far)
        return stamp->is_dsack ? &receipts->far_dsack : &receipts->far;
    return stamp->is_dsack ? &receipts->near_dsack : &receipts->near;
}

static size_t next_unstamped(const stamper *stamp, size_t cell)
{
    size_t *skips = stamp->skips;
    while (skips[cell] > 0) {
        skips[cell] += skips[cell + skips[cell]];
        cell += skips[cell];
    }
    return cell;
}

static void stamp_range(stamper *stamp, et_range range, const et_packet *ack)
{
    for (size_t i = next_unstamped(stamp, first_cell_from(stamp, range.start));
         i + 1 < stamp->count && stamp->edges[i + 1] <= range.end; i = next_unstamped(stamp, i)) {
        *slot_of(stamp, i) = ack;
        stamp->skips[i] = 1;
        if (i >= stamp->reported_end)
            stamp->reported_end = i + 1;
    }
}

static bool is_sacked_by(const et_packet *ack, et_seq seq)
{
    for (size_t block = 0; block < ack->sack_count; block++)
        if (et_range_covers(et_packet_sack(ack, block), (et_range){seq, seq + 1}))
            return true;
    return false;
}

/* An ACK that stops at SACKed bytes shows that the receiver emptied its out-of-order queue. */
static void check_reneging(stamper *stamp, const et_packet *ack)
{
    size_t cell = first_cell_from(stamp, ack->ack + 1);
    if (cell-- == 0 || cell < stamp->reneged_end)
        return;
    const et_packet *report = *slot_of(stamp, cell);
    if (!report || report->ack >= ack->ack)
        return;
    stamp->leg->receiver.has_reneged = true;
    for (; stamp->is_far && cell < stamp->reported_end; cell++)
        if (stamp->receipts[cell].far && !is_sacked_by(ack, stamp->edges[cell]))
            stamp->receipts[cell].reneging = ack;
    stamp->reneged_end = stamp->reported_end;
}

static bool is_taken_back(const et_leg *leg, const et_trace *trace, const et_packet *ack)
{
    for (const et_packet *next = ack + 1; next < trace->items + trace->count; next++)
        if (et_leg_is_ack(leg, next))
            return next->ack < ack->ack;
    return false;
}

static void stamp_acks(stamper stamp, bool is_far, bool is_dsack)
{
    const et_leg *leg = stamp.leg;
    const et_excerpt *excerpt = is_far ? leg->far : leg->near;
    const et_trace *trace = &excerpt->trace;
    const bool has_stray_sack = excerpt->has_stray_sack[leg->side];
    stamp.is_far = is_far;
    stamp.is_dsack = is_dsack;
    memset(stamp.skips, 0, stamp.count * sizeof *stamp.skips);
    et_seq sent = INT64_MIN;
    for (size_t i = 0; i < trace->count; i++) {
        const et_packet *packet = &trace->items[i];
        if (packet->from == leg->side && et_packet_is_pairable(packet))
            sent = et_max(sent, et_packet_range(packet).end);
        /* An ACK of unseen data shows a gap in the capture, or else is a stray. */
        if (!et_leg_is_ack(leg, packet) ||
            (packet->ack > sent && is_taken_back(leg, trace, packet)))
            continue;
        if (!is_dsack) {
            check_reneging(&stamp, packet);
            stamp_range(&stamp, (et_range){INT64_MIN, packet->ack}, packet);
        }
        size_t blocks = is_dsack ? packet->has_dsack : packet->sack_count;
        for (size_t block = 0; !has_stray_sack && block < blocks; block++)
            stamp_range(&stamp, et_packet_sack(packet, block), packet);
    }
}

/* A SYN that drew any answer arrived, be it a reset or a challenge ACK. */
static void stamp_answer_to_syn(const stamper *stamp)
{
    const et_leg *leg = stamp->leg;
    const et_packet *syn = leg->arrivals.count > 0 ? leg->arrivals.items[0].packet : NULL;
    if (!syn || (syn->flags & (ET_TCP_SYN | ET_TCP_ACK)) != ET_TCP_SYN)
        return;
    const et_trace *trace = &leg->far->trace;
    const et_packet **slot = &stamp->receipts[first_cell_from(stamp, syn->seq)].far;
    for (const et_packet *next = syn; next < (*slot ? *slot : trace->items + trace->count); next++)
        if (next->from != leg->side && next->flags & (ET_TCP_ACK | ET_TCP_RST))
            *slot = next;
}

et_receipts *et_receipts_find(et_leg *leg, const et_seq *edges, size_t count)
{
    stamper stamp = {.leg = leg,
                     .edges = edges,
                     .count = count,
                     .receipts = et_array_zeroed(count, sizeof(et_receipts)),
                     .skips = et_array_zeroed(count, sizeof(size_t))};
    if (stamp.receipts && stamp.skips) {
        for (int is_far = 0; is_far < 2; is_far++) {
            stamp_acks(stamp, is_far, false);
            stamp_acks(stamp, is_far, true);
        }
        stamp_answer_to_syn(&stamp);
    } else {
        free(stamp.receipts);
        stamp.receipts = NULL;
    }
    free(stamp.skips);
    return stamp.receipts;
}
