/*
 * How much of the view is settled, and how much of that the rest still needs. A packet is settled
 * once its last echo or D-SACK is overdue and no episode reaches across it. What never settles is
 * cut.
 */
#include "steps.h"

enum {
    MOST_IN_VIEW = 1 << 21,
    LEAST_HISTORY = 16,
    LATEST_ROUND_TRIPS = 4, /* after which nothing more is heard of a segment */
};

static et_time horizon(const et_view *view)
{
    et_time round_trip = 0;
    for (const et_stream *stream = view->streams; stream < view->streams + 2; stream++)
        round_trip = et_max(round_trip, et_usual_rtt(stream) + et_upstream(stream));
    return et_max(LATEST_ROUND_TRIPS * round_trip, ET_LEAST_TIMEOUT);
}

/* Whether all data in view passes as it is sent, so that none can pass late. */
static bool is_at_senders(const et_view *view)
{
    for (const et_stream *stream = view->streams; stream < view->streams + 2; stream++)
        if (stream->sends.count > 2 &&
            (stream->direction->vantage != ET_VANTAGE_SENDER || stream->direction->has_holes))
            return false;
    return true;
}

/* The first packet of those before `end` that passed within `span` of the last of them. */
static et_index back_by(const et_view *view, et_index end, et_time span)
{
    const et_packet *packets = view->packets.items;
    et_index at = end;
    while (at > 0 && packets[end - 1].time - packets[at - 1].time < span &&
           packets[at - 1].time <= packets[end - 1].time + span)
        at--;
    return at;
}

/* The last packet that can tell anything of an episode; ET_NONE if that is still to come. */
static et_index last_word(const et_view *view, const et_episode *episode, et_part_end end)
{
    const et_stream *stream = &view->streams[episode->from];
    const et_retransmission *resends = view->stretch.retransmissions.items;
    const et_send *last = &stream->sends.items[resends[episode->last].send];
    if (stream->acks.count == 0 && !stream->knows_una)
        return last->packet;
    const et_seq_cell *top =
        &stream->cells.items[et_cell_at(stream, last->top - 1, last->first_cell)];
    if (top->acked != ET_NONE)
        return (et_index)et_max(last->packet, stream->acks.items[top->acked].passed);
    const bool was_acked_before = stream->knows_una && last->top <= stream->una;
    return was_acked_before || (end == ET_PART_IDLE && episode->is_complete) ? last->packet
                                                                             : ET_NONE;
}

static et_index first_packet(const et_view *view, const et_episode *episode)
{
    const et_retransmission *opener = &view->stretch.retransmissions.items[episode->opener];
    return view->streams[episode->from].sends.items[opener->send].packet;
}

/* Moves the cut back until no episode reaches across it, and all before it are done with. */
static et_index keep_episodes_whole(const et_view *view, et_index cut, et_part_end end)
{
    const et_flow *flow = &view->stretch;
    const et_index overdue = cut;
    for (size_t i = flow->episodes.count; i-- > 0;) {
        const et_episode *episode = &flow->episodes.items[i];
        const et_retransmission *last = &flow->retransmissions.items[episode->last];
        if (first_packet(view, episode) < cut &&
            (view->streams[episode->from].sends.items[last->send].packet >= cut ||
             last_word(view, episode, end) >= overdue)) {
            cut = first_packet(view, episode);
        }
    }
    return cut;
}

/* Where the directions were merged by time, the log can be cut only where both orders agree. */
static et_index agree_with_log(const et_view *view, et_index cut)
{
    et_index agreed = view->places.count ? 0 : cut;
    for (et_index at = 0, highest = 0; at < cut && view->places.count; at++) {
        highest = (et_index)et_max(highest, view->places.items[at]);
        if (highest == at)
            agreed = at + 1;
    }
    return agreed;
}

et_index et_choose_cut(const et_view *view, const et_ledger *ledger, et_part_end end)
{
    const et_index count = (et_index)view->packets.count;
    if (end == ET_PART_LAST)
        return count;
    const bool is_plain = is_at_senders(view) && !view->streams[ET_CLIENT].is_troubled &&
                          !view->streams[ET_SERVER].is_troubled;
    et_index cut = end == ET_PART_IDLE || is_plain ? count : back_by(view, count, horizon(view));
    for (et_index before = ET_NONE; cut != before && cut > ledger->settled;) {
        before = cut;
        cut = agree_with_log(view, keep_episodes_whole(view, cut, end));
        if (!view->places.count)
            break;
    }
    cut = (et_index)et_max(cut, (int64_t)ledger->settled);
    return count - cut > MOST_IN_VIEW / 2 && count >= MOST_IN_VIEW ? count : cut;
}

/* The packet with the oldest byte that was outstanding at `at`. */
static et_index oldest_outstanding(const et_stream *stream, et_index at)
{
    const et_index acks = at ? et_ack_after(stream, at - 1) : 0;
    if (acks == 0 && !stream->knows_una)
        return stream->acks.count ? 0 : at;
    const et_seq una = acks ? stream->acks.items[acks - 1].ack : stream->una;
    const et_index oldest = et_send_above(stream, una);
    return oldest < stream->sends.count ? (et_index)et_min(at, stream->sends.items[oldest].packet)
                                        : at;
}

static void note_start(const et_stream *stream, et_ledger *ledger, et_index start)
{
    const et_index sends = et_send_after(stream, start - 1);
    const et_index acks = et_ack_after(stream, start - 1);
    if (sends && stream->direction->segments) {
        ledger->starts[stream->side].top = stream->sends.items[sends - 1].top;
        ledger->starts[stream->side].has_top = true;
    }
    if (acks) {
        ledger->starts[stream->side].una = stream->acks.items[acks - 1].ack;
        ledger->starts[stream->side].knows_una = true;
    }
}

void et_trim_ledger(const et_view *view, et_ledger *ledger, et_index cut, et_part_end end)
{
    if (end == ET_PART_LAST)
        return;
    /* Away from the sender, a copy passes as late as a round trip after the ACK for its bytes. */
    et_index needed =
        end == ET_PART_IDLE || is_at_senders(view) ? cut : back_by(view, cut, horizon(view) / 2);
    needed = (et_index)et_max(0, et_min(needed, (int64_t)cut - LEAST_HISTORY));
    needed = (et_index)et_min(oldest_outstanding(&view->streams[ET_CLIENT], needed),
                              oldest_outstanding(&view->streams[ET_SERVER], needed));
    needed = agree_with_log(view, (et_index)et_max(needed, (int64_t)cut - MOST_IN_VIEW / 4));
    et_index dropped = 0;
    size_t chunks = 0;
    for (; ledger->log.first->next && dropped + ledger->log.first->count <= needed; chunks++) {
        dropped += ledger->log.first->count;
        et_log_drop_first_chunk(&ledger->log);
    }
    if (dropped) {
        ledger->reader = view->readers.items[chunks];
        note_start(&view->streams[ET_CLIENT], ledger, dropped);
        note_start(&view->streams[ET_SERVER], ledger, dropped);
    }
    ledger->settled = cut - dropped;
    ledger->tried = ledger->log.count;
}
