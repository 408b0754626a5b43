/*
 * Which copy brought each cell. A path mostly keeps order, so the ACKs come in the order of the
 * sends that drew them, and at each ACK there is a turn: the sends before it have arrived or are
 * lost, and those after it are still on their way.
 *
 * Looking back from later ACKs bounds the turn from above: while an original is still arriving in
 * order, no copy that passed after it has arrived. Going forward, each ACK with news was drawn by
 * the first copy of that news which is next in line. If all copies have had their turn, the last of
 * them was overtaken.
 */
#include "steps.h"

#define USUAL_ACK_DELAY (45 * ET_MILLISECOND)

enum {
    LOOK_AHEAD = 64,
    OUTVOTING = 3,  /* ACKs in a row */
    SPARE_ACKS = 1, /* may be window updates */
};

/* The first and the last copy of a cell that can have brought it, as they passed. */
typedef struct {
    et_index first;
    et_index last;
} choice;

/* An echo that names a copy counts for more than the time that it had. */
static bool may_have_brought(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                             const et_send *send)
{
    if (send->packet > ack->passed || send->is_damaged)
        return false;
    const bool had_time = ack->time - send->time >= stream->floor;
    if (cell->start != ack->una || ack->ack == ack->una || !et_ack_has_echo(stream, ack))
        return had_time;
    const uint32_t echo = et_ack_packet(stream, ack)->tsecr;
    const et_send *first = &stream->sends.items[stream->copies.items[cell->first_copy]];
    return !et_serial_before(echo, send->tsval) &&
           (had_time || (echo == send->tsval && echo != first->tsval));
}

static bool is_named(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                     const et_send *send)
{
    return cell->start == ack->una && ack->ack > ack->una && et_ack_has_echo(stream, ack) &&
           et_ack_packet(stream, ack)->tsecr == send->tsval;
}

static choice sift_copies(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                          et_index bound)
{
    const et_run copies = et_cell_copies(stream, cell);
    choice found = {ET_NONE, ET_NONE};
    bool has_name = false;
    for (const et_index *copy = copies.begin; copy < copies.end; copy++) {
        const et_send *send = &stream->sends.items[*copy];
        const bool is_its_echo = is_named(stream, ack, cell, send);
        if (!may_have_brought(stream, ack, cell, send) || (has_name && !is_its_echo))
            continue;
        if (is_its_echo && !has_name)
            found = (choice){ET_NONE, ET_NONE};
        has_name |= is_its_echo;
        if (*copy >= bound && found.first != ET_NONE)
            continue;
        found.first = (et_index)et_min(found.first, *copy);
        found.last = found.last == ET_NONE ? *copy : (et_index)et_max(found.last, *copy);
    }
    return found;
}

/* Of the sends before `bound`. Both are ET_NONE if there is none. */
static inline choice candidates(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                                et_index bound)
{
    if (cell->sole == ET_NONE)
        return sift_copies(stream, ack, cell, bound);
    const et_index sole =
        stream->sends.items[cell->sole].packet < ack->passed ? cell->sole : ET_NONE;
    return (choice){sole, sole};
}

/* The cell whose arrival drew an ACK with news; NULL if it has none. */
static et_seq_cell *lead_cell(const et_stream *stream, const et_ack *ack)
{
    const et_run news = et_ack_news(stream, ack);
    return news.begin < news.end &&
                   stream->cells.items[*news.begin].held == ack - stream->acks.items
               ? &stream->cells.items[*news.begin]
               : NULL;
}

/* Without SACK: whether the duplicate ACKs before it came from the segments that it jumps over. */
static inline bool releases_held(const et_stream *stream, const et_ack *ack)
{
    const uint32_t dupacks = ack > stream->acks.items ? ack[-1].dupacks : 0;
    return dupacks && !et_direction_trusts_sack(stream->direction) && ack->ack > ack->una &&
           et_segments(stream, ack->ack - ack->una) - 1U >= et_max(2, dupacks / 2);
}

/* Without SACK, each segment that waits beyond a hole has drawn a duplicate ACK. */
static void count_waiting(et_stream *stream)
{
    int64_t waiting = 0;
    for (et_ack *ack = stream->acks.items; ack < stream->acks.items + stream->acks.count; ack++) {
        const int64_t segments = et_segments(stream, ack->ack - ack->una);
        waiting += ack->missing + (ack->kind == ET_ACK_DUPLICATE);
        ack->may_release = waiting > 0;
        if (segments)
            waiting = et_max(0, waiting - (segments - 1));
    }
}

/* The cell by which an ACK bounds the turn. A delayed ACK is drawn by its second segment. */
static const et_seq_cell *witness(const et_stream *stream, const et_ack *ack)
{
    const et_seq_cell *lead = lead_cell(stream, ack);
    if (!lead || ack->may_release || lead->sole != ET_NONE ||
        et_direction_trusts_sack(stream->direction) ||
        et_segments(stream, ack->ack - ack->una) != 2)
        return lead;
    const et_seq_cell *second = &stream->cells.items[et_ack_news(stream, ack).end[-1]];
    return second->sole != ET_NONE ? second : lead;
}

/* Leaves in `turn` the least that it can be. */
static void bound_from_below(et_stream *stream)
{
    et_index least = 0;
    for (et_ack *ack = stream->acks.items; ack < stream->acks.items + stream->acks.count; ack++) {
        const et_run news = et_ack_news(stream, ack);
        for (const et_index *at = news.begin; at < news.end; at++) {
            const et_index first =
                candidates(stream, ack, &stream->cells.items[*at], ET_NONE).first;
            if (first != ET_NONE && first >= least)
                least = first + 1;
        }
        ack->turn = least;
    }
}

/* Whether the receiver reported anything out of order while the send was long overdue. */
static bool may_be_overtaken(const et_stream *stream, const et_ack *ack, const et_send *send,
                             et_time usual)
{
    for (const et_ack *before = ack;
         before-- > stream->acks.items && before->time > send->time + usual;)
        if (ack - before > LOOK_AHEAD ||
            (before->kind != ET_ACK_OTHER && before->ack == before->una))
            return ack - before <= LOOK_AHEAD ||
                   et_direction_has(stream->direction, ET_ANOMALY_CAPTURE_GAP);
    return false;
}

/* Whether the send was overtaken, by the lower bound at the ACK before this one. */
static bool had_its_turn(const et_stream *stream, const et_ack *ack, et_index send)
{
    return ack > stream->acks.items && send + 1 < ack[-1].turn;
}

/*
 * If `send` came in order, the ACKs before its own may need originals that were overtaken. One
 * overtaken segment is likelier than a run of them.
 */
static bool is_outvoted(const et_stream *stream, const et_ack *ack, et_index send, et_index bound)
{
    int votes = 0;
    for (int left = LOOK_AHEAD; left && votes < OUTVOTING && ack-- > stream->acks.items; left--) {
        const et_seq_cell *lead = lead_cell(stream, ack);
        if (!lead)
            continue;
        const et_index within = candidates(stream, ack, lead, send).last;
        if (within >= send || !had_its_turn(stream, ack, within) ||
            candidates(stream, ack, lead, bound).last <= send)
            return false;
        votes++;
    }
    return votes == OUTVOTING;
}

/* Whether a later copy lost to it only by being a little quicker than the least RTT seen. */
static bool is_close_call(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                          et_index send, et_index bound)
{
    const et_index rival = et_cell_copies(stream, cell).end[-1];
    const et_time delay = ack->time - stream->sends.items[rival].time;
    return rival > send && rival < bound && delay < stream->floor &&
           delay > stream->floor * 3 / 4 && !et_ack_has_echo(stream, ack);
}

/* Without SACK, each duplicate ACK was drawn by one more segment that was still on its way. */
typedef struct {
    et_index bound;
    int drawn; /* by the last send before the bound */
} countdown;

static void count_down(countdown *self, const et_stream *stream, const et_ack *ack)
{
    if (ack->kind != ET_ACK_DUPLICATE || !et_ack_packet(stream, ack)->is_duplicate_ack ||
        self->bound == ET_NONE || self->bound <= ack->turn ||
        et_direction_trusts_sack(stream->direction) || stream->flow->doubts & ET_DOUBT_DUPLICATION)
        return;
    const et_send *last = &stream->sends.items[self->bound - 1];
    if (++self->drawn >= et_segments(stream, et_range_length(last->range)))
        *self = (countdown){self->bound - 1, 0};
}

/* A segment that took far longer than those after it may have been delayed, and bounds nothing. */
static void bound_from_above(const et_stream *stream, et_index *bounds)
{
    const et_ack *acks = stream->acks.items;
    et_index bound = ET_NONE;
    countdown counted = {ET_NONE, 0};
    et_time usual = et_usual_rtt(stream);
    et_index outlier = ET_NONE; /* the send looked at last; a second like it makes it usual */
    et_time outlying = 0;
    for (size_t at = stream->acks.count; at-- > 0;) {
        bounds[at] = counted.bound;
        count_down(&counted, stream, &acks[at]);
        const et_seq_cell *lead = witness(stream, &acks[at]);
        if (!lead || releases_held(stream, &acks[at]))
            continue;
        const et_index last = candidates(stream, &acks[at], lead, bound).last;
        if (last >= bound || had_its_turn(stream, &acks[at], last))
            continue;
        const et_send *send = &stream->sends.items[last];
        const et_time delay = acks[at].time - send->time;
        if ((stream->sends.items[last].role == ET_ROLE_RETRANSMISSION &&
             is_outvoted(stream, &acks[at], last, bound)) ||
            (is_close_call(stream, &acks[at], lead, last, bound)))
            continue;
        const bool hides_delay = et_direction_trusts_sack(stream->direction) ||
                                 stream->flow->doubts & ET_DOUBT_GAPS ||
                                 et_segments(stream, acks[at].ack - acks[at].una) > 2;
        const bool is_second =
            last != outlier && delay < outlying + outlying / 8 && delay > outlying - outlying / 8;
        outlier = last;
        outlying = delay;
        if (hides_delay && !is_second && delay > usual + usual / 4 &&
            may_be_overtaken(stream, &acks[at], send, usual))
            continue;
        usual = delay;
        bound = last + 1;
        counted = (countdown){bound, -SPARE_ACKS};
    }
}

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
                       choice range)
{
    const et_run copies = et_cell_copies(stream, cell);
    for (const et_index *copy = copies.end; copy-- > copies.begin + 1;)
        if (*copy >= range.first && *copy <= range.last &&
            stream->sends.items[*copy].top == ack->ack)
            return *copy;
    return range.last;
}

static et_index choose(const line *self, const et_ack *ack, const et_seq_cell *cell)
{
    const et_stream *stream = self->stream;
    const choice range = candidates(stream, ack, cell, self->bound);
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
    if (send->role != ET_ROLE_RETRANSMISSION && releases_held(stream, ack))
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
    return candidates(stream, ack, &stream->cells.items[news.end[-1]], self->bound).last + 1 <
           self->turn;
}

static void take_news(line *self, et_ack *ack)
{
    et_stream *stream = self->stream;
    et_seq_cell *lead = lead_cell(stream, ack);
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
        const choice range = candidates(stream, ack, cell, self->bound);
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
    if (!et_direction_trusts_sack(stream->direction))
        count_waiting(stream);
    bound_from_below(stream);
    bound_from_above(stream, view->scratch.items);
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
