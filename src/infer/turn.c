/*
 * Which copy brought each cell. A path mostly keeps order, so the ACKs come in the order of the
 * sends that drew them, and at each ACK there is a turn: the sends before it have arrived or are
 * lost, and those after it are still on their way.
 *
 * Within the bounds that bounds.c sets, each ACK with news was drawn by the first copy of that news
 * which is next in line. If all copies have had their turn, the last of them was overtaken.
 */
#include "candidates.h"

#define USUAL_ACK_DELAY (45 * ET_MILLISECOND)

enum {
    LOOK_AHEAD = 64
};

typedef struct {
    et_stream *stream;
    et_index turn;
    et_index bound;
    et_index passed; /* sends */
    et_seq held_top; /* without SACK: duplicate ACKs show that the receiver holds data below it */
    bool is_passed;  /* a duplicate ACK has come since the last that advanced */
} line;

/* A sender has a reason of its own to give up the earlier copies, unless the ACK belies it. */
static bool supersedes(const line *self, const et_ack *ack, const et_send *copy)
{
    const et_stream *stream = self->stream;
    if (copy->record == ET_NONE)
        return false;
    const et_retransmission *resend = &stream->flow->retransmissions.items[copy->record];
    const et_ack *prompt =
        resend->last_ack == ET_NONE ? NULL : &stream->acks.items[resend->last_ack];
    if (prompt && prompt->sack_top > et_max(prompt->ack, resend->seq))
        return true;
    /* Had segments beyond it drawn the duplicate ACKs, it would not be next in line. */
    if (resend->trigger != ET_TRIGGER_TIMEOUT && resend->trigger != ET_TRIGGER_PROBE)
        return false;
    /* A timer's copy meets empty queues. An ACK far later shows a delay that the original met too.
     */
    return !stream->rtt.samples ||
           ack->time - copy->time <= et_usual_rtt(stream) * 3 / 2 + USUAL_ACK_DELAY;
}

/* A probe is sent on no word of a loss. If its own ACK never came, ACKs are what the path lost. */
static bool is_idle_probe(const line *self, const et_ack *ack, const et_send *copy)
{
    return copy->record != ET_NONE &&
           self->stream->flow->retransmissions.items[copy->record].trigger == ET_TRIGGER_PROBE &&
           !supersedes(self, ack, copy);
}

/* By a D-SACK. One right behind the ACK may be for the network's copy of the later one. */
static bool have_both_arrived(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell)
{
    if (cell->first_dsack == ET_NONE || cell[1].first_copy - cell->first_copy != 2)
        return false;
    const et_ack *report = &stream->acks.items[stream->dsacks.items[cell->first_dsack].ack];
    return !(stream->flow->doubts & ET_DOUBT_DUPLICATION) || report->first_news > ack[1].first_news;
}

/* Of several resends for one hole, that which left when just the acknowledged bytes had been sent.
 */
static et_index filler(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                       et_choice range)
{
    const et_run copies = et_cell_copies(stream, cell);
    if (ack == stream->acks.items || ack->time - ack[-1].time > ET_LEAST_TIMEOUT)
        return range.last;
    for (const et_index *copy = copies.end; copy-- > copies.begin + 1;)
        if (*copy >= range.first && *copy <= range.last &&
            stream->sends.items[*copy].top == ack->ack)
            return *copy;
    return range.last;
}

static et_index choose(const line *self, const et_ack *ack, const et_seq_cell *cell)
{
    const et_stream *stream = self->stream;
    const et_choice range = et_candidates(stream, ack, cell, self->bound);
    if (range.first == range.last)
        return range.last;
    if (self->is_passed)
        return filler(stream, ack, cell, range);
    if (range.last < self->turn)
        return is_idle_probe(self, ack, &stream->sends.items[range.last]) ? range.first
                                                                          : range.last;
    if (have_both_arrived(stream, ack, cell))
        return range.first;
    const et_run copies = et_cell_copies(stream, cell);
    et_index chosen = range.last;
    for (const et_index *copy = copies.end; copy-- > copies.begin;) {
        if (*copy >= chosen || *copy < range.first || *copy + 1 < self->turn ||
            stream->sends.items[*copy].is_damaged)
            continue;
        if (supersedes(self, ack, &stream->sends.items[chosen]))
            break;
        /* An offloaded frame keeps its turn for all of its packets. */
        if (*copy >= self->turn || stream->sends.items[*copy].drew != ET_NONE)
            chosen = *copy;
    }
    return chosen;
}

static void bring(line *self, et_ack *ack, et_seq_cell *cell, et_index chosen)
{
    et_stream *stream = self->stream;
    cell->brought = chosen;
    if (chosen == ET_NONE)
        return;
    et_send *send = &stream->sends.items[chosen];
    if (send->drew == ET_NONE)
        send->drew = (et_index)(ack - stream->acks.items);
    if (chosen >= self->turn)
        self->turn = chosen + 1;
    ack->drawn_by = chosen;
}

static void note_overtaken(const line *self, const et_ack *ack, const et_seq_cell *lead)
{
    et_stream *stream = self->stream;
    if (lead->brought == ET_NONE || ack == stream->acks.items)
        return;
    et_send *send = &stream->sends.items[lead->brought];
    uint32_t overtakers = 0;
    if (lead->brought + 1 < self->turn)
        overtakers = et_direction_trusts_sack(stream->direction)
                         ? et_segments(stream, ack[-1].sack_top - send->range.end)
                         : self->turn - lead->brought - 1;
    if (send->role != ET_ROLE_RETRANSMISSION && et_releases_held(stream, ack))
        overtakers =
            (uint32_t)et_min(ack[-1].dupacks, et_segments(stream, ack->ack - send->range.end));
    send->overtakers = et_saturate16(et_max(send->overtakers, overtakers));
    stream->direction->is_reordered |= overtakers > 0;
}

/* Whether the ACK jumps over data that the receiver had, and is no delayed ACK. */
static bool jumps(const line *self, const et_ack *ack, et_run news)
{
    const et_stream *stream = self->stream;
    if (news.end - news.begin < 2)
        return false;
    const bool precedes_duplicate =
        ack + 1 < stream->acks.items + stream->acks.count && ack[1].kind == ET_ACK_DUPLICATE;
    /* With SACK, only where the ACKs that had reported it were lost. */
    if (et_direction_trusts_sack(stream->direction))
        return precedes_duplicate && !stream->direction->uses_dsack;
    if ((ack->una < self->held_top && ack->may_release) || precedes_duplicate)
        return true;
    return et_candidates(stream, ack, &stream->cells.items[news.end[-1]], self->bound).last + 1 <
           self->turn;
}

static void take_news(line *self, et_ack *ack)
{
    et_stream *stream = self->stream;
    et_seq_cell *lead = et_lead_cell(stream, ack);
    if (!lead)
        return;
    const et_index chosen = lead->brought = choose(self, ack, lead);
    note_overtaken(self, ack, lead);
    if (chosen != ET_NONE && chosen + 1 >= self->turn &&
        et_segments(stream, ack->ack - ack->una) <= 2 &&
        stream->sends.items[chosen].role == ET_ROLE_ORIGINAL)
        self->held_top = INT64_MIN;
    bring(self, ack, lead, chosen);
    self->is_passed = false;
    const et_run news = et_ack_news(stream, ack);
    const bool is_jump = jumps(self, ack, news);
    for (const et_index *at = news.begin + 1; at < news.end; at++) {
        et_seq_cell *cell = &stream->cells.items[*at];
        const et_choice range = et_candidates(stream, ack, cell, self->bound);
        if (!is_jump || range.first >= self->turn)
            bring(self, ack, cell, choose(self, ack, cell));
        else if (range.first == range.last)
            cell->brought = range.first;
    }
}

/* The next send in line, if the receiver had its bytes already. ET_NONE if that is no such one. */
static et_index next_duplicate(const line *self, const et_ack *ack)
{
    const et_stream *stream = self->stream;
    const et_packet *packet = et_ack_packet(stream, ack);
    const et_index end = (et_index)et_min(et_min(self->bound, (int64_t)stream->sends.count),
                                          self->turn + LOOK_AHEAD);
    for (et_index at = self->turn; at < end; at++) {
        const et_send *send = &stream->sends.items[at];
        if (send->packet > ack->passed || ack->time - send->time < stream->floor)
            break;
        if (packet->has_dsack ? et_range_overlaps(et_packet_sack(packet, 0), send->range) &&
                                    send->role != ET_ROLE_ORIGINAL
                              : et_is_duplicate(stream, send, ack))
            return at;
        /* Without SACK, whatever lands beyond a hole draws such an ACK too. */
        if (!et_direction_trusts_sack(stream->direction) && send->range.start > ack->ack)
            break;
    }
    return ET_NONE;
}

static void take_duplicate(line *self, et_ack *ack)
{
    const et_stream *stream = self->stream;
    const et_index next = next_duplicate(self, ack);
    if (next != ET_NONE) {
        self->turn = next + 1;
        return;
    }
    if (ack->kind != ET_ACK_DUPLICATE || et_direction_trusts_sack(stream->direction))
        return;
    while (self->passed < stream->sends.count &&
           stream->sends.items[self->passed].packet < ack->passed)
        self->passed++;
    const et_seq top = self->passed ? stream->sends.items[self->passed - 1].top : ack->ack;
    if (ack->ack >= top)
        return;

    self->held_top = top;
    self->is_passed = true;
}

bool et_take_turns(et_view *view, et_stream *stream)
{
    if (!ET_ARRAY_RESERVE(&view->scratch, stream->acks.count + 1))
        return false;
    et_bound_turns(stream, view->scratch.items);
    line self = {.stream = stream, .held_top = INT64_MIN};
    et_index turn = 0; /* by the news alone */
    for (size_t at = 0; at < stream->acks.count; at++) {
        et_ack *ack = &stream->acks.items[at];
        const et_index before = self.turn;
        self.bound = view->scratch.items[at];
        if (ack->kind == ET_ACK_NEWS)
            take_news(&self, ack);
        ack->turn = ack->kind == ET_ACK_NEWS && self.turn > before ? self.turn : turn;
        turn = ack->turn;
        if (ack->kind == ET_ACK_DUPLICATE || et_ack_packet(stream, ack)->has_dsack)
            take_duplicate(&self, ack);
    }
    return true;
}
