/*
 * From a connection's log to what happened, with hindsight. Each direction is a stream: its sends,
 * the ACKs for them, and the sequence space cut into cells, each with the copies that carried it.
 * A retransmission is needless if an earlier copy of each of its cells was kept, so the steps below
 * work out which copies arrived. src/verdict then only reads that off.
 *
 * Order     Set aside what the capture doubled (flow/copies.c) and what fits nothing (gather.c).
 *           Put the ACKs (acks.c) and the sends (roles.c) in the order in which they were sent, by
 *           their numbers, TSvals and IP IDs (stamps.c). A send is a retransmission if higher bytes
 *           had been sent before it, which tail.c may show even where none of them was seen.
 *
 * Deduce    Replay the receiver from its own ACKs (receiver.c): for each cell, the first ACK that
 *           shows it held, and the D-SACKs that report it. With the echoes (echo.c), these rule
 *           copies in or out, and they are all that a proof may rest on. Replay the sender from the
 *           ACKs that can have reached it (sender.c, trigger.c): its episodes and their triggers.
 *
 * Weigh     Paths mostly keep order, so each ACK was drawn by a transmission that was next in line.
 *           turn.c finds it for the ACKs with news, within bounds.c's bounds, and dupacks.c for the
 *           rest. That says which copy most likely brought each cell, and which others arrived too.
 *
 * The view holds more than the stretch that it settles: before it the originals that were still
 * outstanding, and after it the time in which a last echo or D-SACK may come (settle.c).
 */
#include "steps.h"

#include "eifeltrace/flow/copies.h"

#include <stdlib.h>

bool et_ledger_add(et_ledger *ledger, et_log_part *part)
{
    et_log_join(&ledger->log, &part->log);
    if (part->end == ET_PART_LAST)
        return ledger->log.count > ledger->settled;
    /* What stays unsettled is looked at again only when there is as much again. */
    return part->end == ET_PART_IDLE || ledger->log.count >= 2 * ledger->tried;
}

void et_ledger_free(et_ledger *ledger)
{
    et_log_free(&ledger->log);
}

static void begin_stream(et_view *view, const et_ledger *ledger, et_side side)
{
    et_stream *stream = &view->streams[side];
    stream->flow = &view->stretch;
    stream->direction = &view->stretch.directions[side];
    stream->reverse = &view->streams[et_side_other(side)];
    stream->packets = view->packets.items;
    stream->packet_count = (et_index)view->packets.count;
    stream->first_new = (et_index)ledger->settled;
    stream->side = side;
    stream->origin = ledger->starts[side].has_top ? ledger->starts[side].top : INT64_MIN;
    stream->una = ledger->starts[side].una;
    stream->knows_una = ledger->starts[side].knows_una;
    stream->is_troubled = false;
    stream->first_dsack = ET_NONE;
    stream->had_dsack = stream->direction->uses_dsack;
    stream->stray_acks = stream->late_arrivals = 0;
    for (size_t anomaly = 0; anomaly < ET_ANOMALY_COUNT; anomaly++)
        stream->anomaly_at[anomaly] = ET_NONE;
    stream->sends.count = stream->acks.count = stream->cells.count = 0;
    stream->copies.count = stream->news.count = stream->dsacks.count = 0;
}

static void begin_view(et_view *view, const et_ledger *ledger, const et_connection *connection)
{
    et_flow *flow = &view->stretch;
    flow->doubts = ledger->doubts;
    flow->episodes_before = ledger->episodes;
    flow->retransmissions.count = flow->episodes.count = 0;
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++) {
        flow->directions[side] = ledger->directions[side];
        begin_stream(view, ledger, side);
    }
    et_flow_describe(flow, connection);
    et_read_handshake(flow, connection);
}

static bool mark_copies(et_view *view, et_ledger *ledger, const et_connection *connection)
{
    et_direction *directions = view->stretch.directions;
    et_copy_history history = {.settled = ledger->settled};
    for (size_t side = 0; side < 2; side++) {
        const et_stream *stream = &view->streams[side];
        history.start.top[side] = stream->origin;
        history.start.ack[!side] = stream->knows_una ? stream->una : INT64_MIN;
        if (!directions[side].capture_copies)
            ledger->copies.places[side] = 0;
    }
    if (!ledger->tried)
        ledger->copies.is_past_nat = et_is_past_nat(&view->packets, connection);
    if (!et_mark_capture_copies(&view->packets, &history, &ledger->copies))
        return false;
    for (size_t side = 0; side < 2; side++)
        directions[side].copy_places = ledger->copies.places[side];
    return true;
}

static bool fetch_fates(et_view *view, et_fate_source fates)
{
    view->fates.count = 0;
    if (!fates.of)
        return true;
    if (!ET_ARRAY_RESERVE(&view->fates, view->packets.count))
        return false;
    for (size_t i = 0; i < view->packets.count; i++) {
        const et_packet *packet = &view->packets.items[i];
        const et_fate fate = packet->role == ET_ROLE_ORIGINAL
                                 ? fates.of(fates.context, packet->frame)
                                 : (et_fate){0};
        view->fates.items[view->fates.count++] = fate;
        view->streams[packet->from].is_troubled |= fate.sending > ET_SENDING_FIRST;
    }
    return true;
}

static bool order_and_deduce(et_view *view, et_stream *stream)
{
    et_order_acks(stream, &view->skipped_ids);
    if (stream->is_troubled) {
        if (!et_cut_cells(view, stream))
            return false;
        et_assign_roles(view, stream);
        et_find_lost_tails(view, stream);
        if (!et_replay_receiver(stream))
            return false;
    }
    et_time_acks(stream);
    et_check_echoes(stream);
    return true;
}

bool et_infer(et_view *view, et_ledger *ledger, const et_log_part *part, et_fate_source fates)
{
    if (!et_unpack(view, ledger, &part->connection))
        return false;
    begin_view(view, ledger, &part->connection);
    if (!mark_copies(view, ledger, &part->connection) || !fetch_fates(view, fates) ||
        !et_gather(view))
        return false;
    et_measure_path(view);
    et_stream *streams = view->streams;
    if (!et_count_ids(view) || !order_and_deduce(view, &streams[ET_CLIENT]) ||
        !order_and_deduce(view, &streams[ET_SERVER]))
        return false;
    for (size_t side = 0; side < 2; side++)
        streams[side].direction->vantage = (uint8_t)et_vantage_of(&streams[side]);
    if (!et_replay_senders(view))
        return false;
    for (et_stream *stream = streams; stream < streams + 2; stream++) {
        if (!stream->is_troubled || view->stretch.retransmissions.count == 0)
            continue;
        if (!et_take_turns(view, stream))
            return false;
        et_explain_duplicate_acks(stream);
    }
    const et_index cut = et_choose_cut(view, ledger, part->end);
    et_add_totals(view, ledger, cut);
    et_trim_ledger(view, ledger, cut, part->end);
    return true;
}

void et_view_free(et_view *view)
{
    for (et_stream *stream = view->streams; stream < view->streams + 2; stream++) {
        free(stream->sends.items);
        free(stream->acks.items);
        free(stream->cells.items);
        free(stream->copies.items);
        free(stream->news.items);
        free(stream->dsacks.items);
    }
    for (size_t i = 0; i < ET_COUNT(view->edges); i++)
        free(view->edges[i].items);
    free(view->stretch.retransmissions.items);
    free(view->stretch.episodes.items);
    free(view->packets.items);
    free(view->fates.items);
    free(view->readers.items);
    free(view->places.items);
    free(view->skipped_ids.items);
    free(view->scratch.items);
    *view = (et_view){0};
}
