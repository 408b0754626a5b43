#include "story.h"

#include "walk.h"

#include <inttypes.h>

static void add_callout(et_figure *figure, const et_end *end, et_time time, et_seq seq,
                        et_phrase caption)
{
    et_point target = {et_end_x(end, time), (double)seq};
    const et_panel *panel = &figure->main;
    if (figure->callout_count < ET_MAX_CALLOUTS && et_interval_holds(panel->x, target.x) &&
        et_interval_holds(panel->y, target.y + et_panel_raise(panel, end->is_raised)))
        figure->callouts[figure->callout_count++] = (et_callout){target, end->is_raised, caption};
}

static et_phrase retransmission_caption(const et_retransmission *resent,
                                        const et_judgement *judgement, const et_packet *previous)
{
    static const char *const occasions[ET_TRIGGER_COUNT] = {
        [ET_TRIGGER_UNKNOWN] = "",
        [ET_TRIGGER_TIMEOUT] = " on a timeout",
        [ET_TRIGGER_FAST] = " by fast retransmit",
        [ET_TRIGGER_PROBE] = " as a tail loss probe",
        [ET_TRIGGER_RECOVERY] = " during recovery",
    };
    et_phrase caption =
        et_phrase_of("frame %" PRIu64 ": resent%s", resent->frame, occasions[resent->trigger]);
    if (previous != NULL && previous->time < resent->time)
        et_phrase_append(&caption, ", %s later",
                         et_text_duration(resent->time - previous->time).text);
    et_phrase_append(&caption, "; ");
    if (judgement->verdict == ET_VERDICT_UNKNOWN) {
        et_phrase_append(&caption, "verdict unknown, as %s", judgement->evidence[0].rule->meaning);
        return caption;
    }
    et_phrase_append(&caption, "%s, %s", et_verdict_name(judgement->verdict),
                     et_certainty_name(judgement->certainty));
    if (judgement->verdict == ET_VERDICT_SPURIOUS && judgement->cause != ET_CAUSE_UNKNOWN)
        et_phrase_append(&caption, "; cause: %s", et_cause_name(judgement->cause));
    return caption;
}

/* Of an ACK, the part that speaks of the resent bytes: a block of its own, or else its number. */
static et_seq point_of_interest(const et_packet *packet, const et_retransmission *resent)
{
    if (packet->from == resent->from)
        return packet->seq;
    for (size_t block = 0; block < packet->sack_count; block++) {
        et_range range = et_packet_sack(packet, block);
        if (range.start <= resent->seq && resent->seq < range.end)
            return packet->has_dsack && block == 0 ? range.start : resent->seq;
    }
    return packet->ack;
}

static const et_packet *first_covering_ack(const et_trace *trace, const et_retransmission *resent)
{
    for (size_t i = 0; i < trace->count; i++)
        if (et_packet_answers(&trace->items[i], resent->from) && trace->items[i].ack > resent->seq)
            return &trace->items[i];
    return NULL;
}

static void point_at(et_figure *figure, const et_ends *ends, const et_packet *packet,
                     const et_retransmission *resent, const char *caption)
{
    add_callout(figure, &ends->first, packet->time, point_of_interest(packet, resent),
                et_phrase_of("frame %" PRIu64 ": %s", packet->frame, caption));
}

static void point_at_evidence(et_figure *figure, const et_ends *ends,
                              const et_retransmission *resent, const et_judgement *judgement)
{
    for (size_t i = 0; i < judgement->evidence_count; i++) {
        const et_evidence *evidence = &judgement->evidence[i];
        const et_packet *cited = et_trace_find(ends->first.trace, evidence->frame);
        if (cited != NULL && cited->frame != resent->frame &&
            cited->frame != resent->original_frame && evidence->rule->caption[0] != '\0') {
            point_at(figure, ends, cited, resent, evidence->rule->caption);
            return;
        }
    }
    const et_packet *ack = first_covering_ack(ends->first.trace, resent);
    if (ack != NULL)
        point_at(figure, ends, ack, resent, "the first ACK that covers these bytes");
}

/* The latest earlier retransmission of its first byte, or NULL. */
static const et_packet *earlier_copy(const et_flow *flow, size_t retransmission)
{
    const et_retransmission *resent = &flow->retransmissions.items[retransmission];
    for (size_t i = retransmission; i-- > 0;) {
        const et_retransmission *earlier = &flow->retransmissions.items[i];
        if (earlier->from == resent->from && earlier->seq <= resent->seq &&
            resent->seq < earlier->seq + et_max(earlier->length, 1))
            return et_trace_find(&flow->trace, earlier->frame);
    }
    return NULL;
}

static void point_at_copy(et_figure *figure, const et_ends *ends, const et_packet *copy, et_seq seq,
                          const char *name)
{
    add_callout(figure, &ends->first, copy->time, seq,
                et_phrase_of("frame %" PRIu64 ": %s%s", copy->frame, name,
                             et_ends_is_lost(ends, copy->frame) ? ", which was lost" : ""));
}

static void follow(et_figure *figure, const et_ends *ends, size_t retransmission)
{
    const et_retransmission *resent = &ends->subject->flow->retransmissions.items[retransmission];
    const et_judgement *judgement = &ends->subject->judgements->retransmissions[retransmission];
    const et_packet *original = et_trace_find(ends->first.trace, resent->original_frame);
    const et_packet *earlier = earlier_copy(ends->subject->flow, retransmission);
    if (original != NULL)
        point_at_copy(figure, ends, original, resent->seq,
                      original->frame > resent->frame ? "the original, overtaken" : "the original");
    if (earlier != NULL)
        point_at_copy(figure, ends, earlier, resent->seq, "an earlier retransmission");
    add_callout(figure, &ends->first, resent->time, resent->seq,
                retransmission_caption(resent, judgement, earlier != NULL ? earlier : original));
    point_at_evidence(figure, ends, resent, judgement);

    const et_packet *arrival = et_ends_counterpart(ends, resent->original_frame);
    if (arrival != NULL && ends->other.is_raised && !et_ends_is_lost(ends, resent->original_frame))
        add_callout(
            figure, &ends->other, arrival->time, resent->seq,
            et_phrase_of("the receiver's frame %" PRIu64 ": the original arrives", arrival->frame));
}

/* A reset's mark stands on the ACK line, whatever its numbers. */
static et_seq height_of(const et_ends *ends, const et_packet *packet)
{
    if ((packet->flags & ET_TCP_RST) == 0)
        return packet->from == ends->subject->sender ? packet->seq : packet->ack;
    et_trace_walk walk = et_walk_of(ends->first.trace, ends->subject->sender);
    while (walk.packet != packet && et_walk_next(&walk))
        continue;
    return walk.acked;
}

static void point_at_frame(et_figure *figure, const et_ends *ends, uint64_t frame, const char *note)
{
    const et_packet *packet = et_trace_find(ends->first.trace, frame);
    if (packet != NULL)
        add_callout(figure, &ends->first, packet->time, height_of(ends, packet),
                    et_phrase_of("frame %" PRIu64 "%s", frame,
                                 packet->flags & ET_TCP_RST ? ": a reset" : note));
}

static const char *stall_note(const et_ends *ends, const et_stall *stall, bool is_last)
{
    const et_packet *packet =
        et_trace_find(ends->first.trace, is_last ? stall->last_frame : stall->first_frame);
    if (packet != NULL && stall->kind == ET_TROUBLE_ZERO_WINDOW &&
        et_packet_answers(packet, stall->from)) {
        if (packet->window == 0)
            return is_last ? ": the receive window is still closed" : ": the receive window closes";
        if (is_last)
            return ": the receive window opens";
    }
    return is_last ? ": the stall's last packet" : ": the stall's first packet";
}

void et_tell_story(et_figure *figure, const et_ends *ends, const et_focus *focus)
{
    const et_stall *stall = focus->stall;
    if (focus->protagonist != NULL) {
        follow(figure, ends,
               (size_t)(focus->protagonist - ends->subject->flow->retransmissions.items));
    } else if (stall != NULL) {
        point_at_frame(figure, ends, stall->first_frame, stall_note(ends, stall, false));
        if (stall->last_frame != stall->first_frame)
            point_at_frame(figure, ends, stall->last_frame, stall_note(ends, stall, true));
    } else {
        point_at_frame(figure, ends, focus->frame, "");
    }
}
