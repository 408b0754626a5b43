/*
 * Which sends drew the ACKs without news. Between two ACKs that were drawn in order, the duplicate
 * ACKs go to the sends between those two, one each and in order: to copies of data that the
 * receiver had, and without SACK to segments beyond a hole. Where there are more such sends than
 * ACKs, the lost ones are those that would have waited longest, as in a queue that overflows. Where
 * there are more ACKs, an original has come late, after its resend had filled the hole.
 */
#include "steps.h"

enum {
    LOOK_BACK = 64
};

typedef struct {
    et_stream *stream;
    et_ack *acks;
    et_ack *acks_end;
    et_index first_send;
    et_index end_send;
} interval;

/* Without SACK. An ACK that later stops at the cell shows that it was not kept. */
static bool may_draw_for(const et_stream *stream, const et_send *send, const et_seq_cell *cell,
                         const et_ack *ack)
{
    if (cell->held <= et_ack_index(stream, ack) || cell->start < stream->acks.items[0].una)
        return et_send_index(stream, send) != cell->brought;
    return cell->start > ack->ack && !et_cell_was_at_edge(stream, cell);
}

/* The first SACK block holds the segment that drew the ACK, if any does (RFC 2018, section 4). */
static bool fits_first_block(const et_stream *stream, const et_send *send, const et_ack *ack)
{
    const et_packet *packet = et_ack_packet(stream, ack);
    return !packet->sack_count || !et_direction_trusts_sack(stream->direction) ||
           send->range.start < ack->ack ||
           et_range_overlaps(et_packet_sack(packet, 0), send->range);
}

/* How many ACKs like this one the send can have drawn. */
static uint32_t capacity(const et_stream *stream, const et_send *send, const et_ack *ack)
{
    const et_packet *packet = et_ack_packet(stream, ack);
    if (send->is_damaged || send->role == ET_ROLE_STRAY || !fits_first_block(stream, send, ack))
        return 0;
    if (packet->has_dsack)
        return send->drew == ET_NONE && et_range_overlaps(et_packet_sack(packet, 0), send->range);
    const uint32_t segments = et_segments(stream, et_range_length(send->range));
    if (et_direction_trusts_sack(stream->direction) || !et_carries_data(send))
        return send->drew == ET_NONE && et_is_duplicate(stream, send, ack)
                   ? (uint32_t)et_max(segments, 1)
                   : 0;
    const et_seq_cell *cell = &stream->cells.items[send->first_cell];
    if (segments <= 1)
        return send->drew == ET_NONE && may_draw_for(stream, send, cell, ack);
    uint32_t count = 0;
    for (; cell < &stream->cells.items[send->end_cell]; cell++)
        if (may_draw_for(stream, send, cell, ack))
            count += et_segments(stream, cell[1].start - cell->start);
    return (uint32_t)et_min(count, segments);
}

/* Whether it is the only copy that can have brought its bytes, as all later ones came too late. */
static bool surely_arrived(const et_stream *stream, const et_send *send)
{
    if (!et_carries_data(send))
        return false;
    const et_seq_cell *cell = &stream->cells.items[send->first_cell];
    if (cell->brought != ET_NONE || cell->held == ET_NONE)
        return et_send_index(stream, send) == cell->brought;
    const et_run copies = et_cell_copies(stream, cell);
    for (const et_index *copy = copies.begin; copy < copies.end; copy++) {
        const et_send *other = &stream->sends.items[*copy];
        const bool is_too_late = other->packet > stream->acks.items[cell->held].passed ||
                                 (other->drew != ET_NONE && other->drew > cell->held);
        if (other != send && !is_too_late)
            return false;
    }
    return true;
}

typedef struct {
    et_index next;
    uint32_t used; /* ACKs that it has drawn already */
    uint32_t most;
} cursor;

typedef struct {
    et_time longest;
    et_range alike; /* the limits that would have allowed and refused the same waits so far */
} wait_limit;

static wait_limit limit_of(et_time longest)
{
    return (wait_limit){longest, {INT64_MIN, INT64_MAX}};
}

static bool allows(wait_limit *limit, et_time wait)
{
    if (wait <= limit->longest)
        limit->alike.start = et_max(limit->alike.start, wait);
    else
        limit->alike.end = et_min(limit->alike.end, wait);
    return wait <= limit->longest;
}

/* Gives one ACK to the next send that would not have waited longer than the limit. */
static et_index match_one(const interval *self, const et_ack *ack, et_time time, cursor *line,
                          wait_limit *limit)
{
    const et_stream *stream = self->stream;
    for (et_index at = line->next; at < self->end_send; at++) {
        const et_send *send = &stream->sends.items[at];
        if (time < send->time + stream->floor || (time == ack->time && send->packet > ack->passed))
            return ET_NONE;
        const uint32_t used = at == line->next ? line->used : 0;
        const uint32_t most = used ? line->most : capacity(stream, send, ack);
        if (used < most &&
            (allows(limit, time - send->time) || (!used && surely_arrived(stream, send)))) {
            *line = used + 1 < most ? (cursor){at, used + 1, most} : (cursor){at + 1, 0, 0};
            return at;
        }
        if (!et_direction_trusts_sack(stream->direction) || at - line->next >= LOOK_BACK)
            *line = (cursor){at + 1, 0, 0};
    }
    return ET_NONE;
}

static void note_drawn(et_stream *stream, et_index drawer, const et_ack *ack)
{
    et_send *send = &stream->sends.items[drawer];
    send->drew = et_ack_index(stream, ack);
    send->duplicate_acks = et_saturate16(send->duplicate_acks + 1);
}

/* Returns how many of the ACKs, the missing ones too, are left without a send. */
static size_t match(const interval *self, wait_limit *limit, bool is_final)
{
    et_stream *stream = self->stream;
    const bool has_sack = et_direction_trusts_sack(stream->direction);
    size_t left = 0;
    wait_limit none = limit_of(ET_TIME_MAX);
    cursor line = {.next = self->first_send};
    for (et_ack *ack = self->acks;
         ack <= self->acks_end && ack < stream->acks.items + stream->acks.count; ack++) {
        const int missing = ack > stream->acks.items && !has_sack ? ack->missing : 0;
        const et_time step = missing ? (ack->time - ack[-1].time) / (missing + 1) : 0;
        for (int back = missing; back > 0 && line.next < self->end_send; back--) {
            const et_index drawer = match_one(self, ack - 1, ack->time - back * step, &line,
                                              missing > 2 ? &none : limit);
            left += drawer == ET_NONE;
            if (drawer != ET_NONE && is_final)
                note_drawn(stream, drawer, ack - 1);
        }
        if (ack->kind != ET_ACK_DUPLICATE)
            continue;
        const et_index drawer = match_one(self, ack, ack->time, &line, limit);
        left += drawer == ET_NONE;
        if (drawer != ET_NONE && is_final)
            note_drawn(stream, ack->drawn_by = drawer, ack);
    }
    return left;
}

/* The least wait that leaves no more ACKs without a send than any wait does. */
static et_time longest_wait(const interval *self)
{
    const et_stream *stream = self->stream;
    const et_ack *before = self->acks > stream->acks.items ? self->acks - 1 : NULL;
    et_time low = stream->floor;
    if (before && before->drawn_by != ET_NONE)
        low = before->time - stream->sends.items[before->drawn_by].time;
    et_time high =
        self->acks_end[-(self->acks_end == stream->acks.items + stream->acks.count)].time -
        stream->sends.items[self->first_send].time;
    wait_limit enough = limit_of(high);
    wait_limit too_short = limit_of(low);
    const size_t least = match(self, &enough, false);
    if (low >= high || low >= enough.alike.start || match(self, &too_short, false) == least)
        return et_min(low, high);
    for (int steps = 0; steps < 16 && high - low > low / 4096; steps++) {
        const et_time middle = low + (high - low) / 2;
        wait_limit tried = limit_of(middle);
        if (middle >= too_short.alike.end && middle < enough.alike.start) {
            const bool is_enough = match(self, &tried, false) == least;
            *(is_enough ? &enough : &too_short) = tried;
        }
        *(middle >= enough.alike.start ? &high : &low) = middle;
    }
    return high;
}

/* The last original, of those whose resend filled a hole lately, that has not been heard of. */
static et_send *awaited_original(et_stream *stream, const et_ack *ack)
{
    const et_time round_trip = et_usual_rtt(stream) + et_upstream(stream);
    const et_time horizon = ack->time - (stream->rtt.samples ? 2 * round_trip : ET_SECOND);
    const et_ack *before = ack;
    for (int left = 4 * LOOK_BACK; left && before-- > stream->acks.items && before->time >= horizon;
         left--) {
        const et_run news = et_ack_news(stream, before);
        const et_seq_cell *cell = news.begin < news.end ? &stream->cells.items[*news.begin] : NULL;
        if (!cell || cell->brought == ET_NONE)
            continue;
        const et_run copies = et_cell_copies(stream, cell);
        for (const et_index *copy = copies.begin; copy < copies.end && *copy != cell->brought;
             copy++)
            if (stream->sends.items[*copy].drew == ET_NONE &&
                stream->sends.items[*copy].time >= horizon - (ack->time - horizon) &&
                !stream->sends.items[*copy].is_damaged &&
                fits_first_block(stream, &stream->sends.items[*copy], ack))
                return &stream->sends.items[*copy];
    }
    return NULL;
}

/* Without SACK, an ACK to spare may as well come from a delayed segment beyond a hole. */
static bool is_amid_holes(const interval *self, const et_ack *ack)
{
    const et_stream *stream = self->stream;
    if (et_direction_trusts_sack(stream->direction) ||
        et_ack_packet(stream, ack)->flags & ET_TCP_SYN)
        return false;
    const et_index edge = et_cell_at(stream, ack->ack, 0);
    if (edge == stream->cells.count)
        return false;
    const et_seq_cell *cell = &stream->cells.items[edge];
    const et_run copies = et_cell_copies(stream, cell);
    if (copies.begin == copies.end)
        return true;
    const et_send *first = &stream->sends.items[*copies.begin];
    if (first->packet > ack->passed || ack->time - first->time < stream->floor)
        return false;
    if (cell->brought != *copies.begin || first->overtakers)
        return true;
    /* The segment after it was due, and one ACK covers both. */
    const et_send *next = first + 1;
    return next < stream->sends.items + stream->sends.count &&
           ack->time - next->time >= stream->floor && next->packet < ack->passed &&
           stream->acks.items[cell->held].ack >= next->range.end && next->range.start > ack->ack;
}

static void credit_late_originals(const interval *self)
{
    et_stream *stream = self->stream;
    for (et_ack *ack = self->acks; ack < self->acks_end; ack++) {
        if (ack->kind != ET_ACK_DUPLICATE || ack->drawn_by != ET_NONE ||
            et_ack_packet(stream, ack)->has_dsack || is_amid_holes(self, ack) ||
            (ack->opens_window && !stream->direction->is_reordered))
            continue;
        et_send *original = awaited_original(stream, ack);
        if (original) {
            original->drew = et_ack_index(stream, ack);
            ack->drawn_by = et_send_index(stream, original);
            stream->late_arrivals++;
        } else if (!ack->opens_window) {
            stream->stray_acks++;
        }
    }
}

/* Of an offloaded frame, the first packets get through. */
static bool has_drawn_for(const et_stream *stream, const et_send *send, const et_seq_cell *cell)
{
    int64_t before = 0;
    for (const et_seq_cell *other = &stream->cells.items[send->first_cell]; other < cell; other++)
        if (!et_cell_was_at_edge(stream, other))
            before += other[1].start - other->start;
    return et_segments(stream, before + 1) <= et_max(send->duplicate_acks, 1);
}

/*
 * A cell that was jumped over came with its first copy that drew an ACK. If none did, it came with
 * the last that can have, which may be the second of two segments that one ACK answers.
 */
static void settle_jumped(et_stream *stream)
{
    for (et_seq_cell *cell = stream->cells.items; cell < stream->cells.items + stream->cells.count;
         cell++) {
        if (cell->brought != ET_NONE || cell->held == ET_NONE)
            continue;
        const et_ack *ack = &stream->acks.items[cell->held];
        const et_run copies = et_cell_copies(stream, cell);
        const bool may_be_paired = et_segments(stream, cell->start - ack->una) <= 1 + ack->missing;
        for (const et_index *copy = copies.begin; copy < copies.end; copy++) {
            const et_send *send = &stream->sends.items[*copy];
            if (*copy >= ack->turn + (may_be_paired ? 1U + ack->missing : 0) ||
                send->packet > ack->passed || send->is_damaged ||
                ack->time - send->time < stream->floor ||
                (send->drew != ET_NONE && send->drew > cell->held &&
                 send->duplicate_acks >= et_segments(stream, et_range_length(send->range))))
                continue;
            cell->brought = *copy;
            if (send->drew < cell->held && has_drawn_for(stream, send, cell))
                break;
        }
    }
}

static bool was_drawn_in_order(const et_stream *stream, const et_ack *ack)
{
    return ack->kind == ET_ACK_NEWS && ack->drawn_by != ET_NONE &&
           ack->turn > (ack > stream->acks.items ? ack[-1].turn : 0);
}

/* From the last interval to the first, as a copy that proves a duplicate speaks for an earlier one.
 */
void et_explain_duplicate_acks(et_stream *stream)
{
    interval self = {.stream = stream,
                     .acks_end = stream->acks.items + stream->acks.count,
                     .end_send = (et_index)stream->sends.count};
    bool has_duplicates = false;
    for (size_t at = stream->acks.count + 1; at-- > 0;) {
        et_ack *ack = at ? &stream->acks.items[at - 1] : NULL;
        if (ack && !was_drawn_in_order(stream, ack)) {
            has_duplicates |= ack->kind == ET_ACK_DUPLICATE || ack->missing;
            continue;
        }
        self.acks = stream->acks.items + at;
        self.first_send = ack ? ack->turn : 0;
        if (has_duplicates && self.first_send < self.end_send) {
            wait_limit limit = limit_of(longest_wait(&self));
            match(&self, &limit, true);
        }
        has_duplicates = ack && ack->missing;
        self.acks_end = ack;
        self.end_send = self.first_send;
    }
    settle_jumped(stream);
    credit_late_originals(
        &(interval){stream, stream->acks.items, stream->acks.items + stream->acks.count, 0, 0});
}
