#include "story.h"

#include "sequence_marks.h"

#include <inttypes.h>

static void add_callout(et_figure *figure, const et_end *end, et_time time, et_seq seq,
                        et_phrase caption)
{
    et_point target = {et_end_x(end, time), (double)seq};
    const et_panel *panel = &figure->main;
    if (figure->callout_count < ET_MAX_CALLOUTS && et_span_holds(panel->x, target.x) &&
        et_span_holds(panel->y, target.y + et_panel_raise(panel, end->is_raised)))
        figure->callouts[figure->callout_count++] = (et_callout){target, end->is_raised, caption};
}

static et_phrase retransmission_caption(const et_retransmission *resent, const et_finding *finding,
                                        const et_packet *original)
{
    static const char *const occasions[ET_TRIGGER_COUNT] = {
        [ET_TRIGGER_UNKNOWN] = "",
        [ET_TRIGGER_TIMEOUT] = " on a timeout",
        [ET_TRIGGER_FAST] = " by fast retransmit",
        [ET_TRIGGER_PROBE] = " as a tail loss probe",
        [ET_TRIGGER_RECOVERY] = " during recovery",
    };
    et_phrase caption = et_phrase_of("resent%s", occasions[resent->trigger]);
    if (original != NULL && original->time < resent->time)
        et_phrase_append(&caption, ", %s later",
                         et_text_duration(resent->time - original->time).text);
    et_phrase_append(&caption, " (frame %" PRIu64 "): ", resent->frame);
    if (finding->verdict == ET_VERDICT_UNKNOWN) {
        et_phrase_append(&caption, "verdict unknown, as %s", finding->evidence[0].rule->meaning);
        return caption;
    }
    et_phrase_append(&caption, "%s, %s", et_verdict_name(finding->verdict),
                     et_certainty_name(finding->certainty));
    if (finding->verdict == ET_VERDICT_SPURIOUS && finding->cause != ET_CAUSE_UNKNOWN)
        et_phrase_append(&caption, "; cause: %s", et_cause_name(finding->cause));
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
                et_phrase_of("%s (frame %" PRIu64 ")", caption, packet->frame));
}

static void point_at_evidence(et_figure *figure, const et_ends *ends,
                              const et_retransmission *resent, const et_finding *finding)
{
    for (size_t i = 0; i < finding->evidence_count; i++) {
        const et_evidence *evidence = &finding->evidence[i];
        const et_packet *cited = et_trace_find(ends->first.trace, evidence->frame);
        if (cited != NULL && cited->frame != resent->frame &&
            cited->frame != resent->original_frame && evidence->rule->caption != NULL) {
            point_at(figure, ends, cited, resent, evidence->rule->caption);
            return;
        }
    }
    const et_packet *ack = first_covering_ack(ends->first.trace, resent);
    if (ack != NULL)
        point_at(figure, ends, ack, resent, "the first ACK that covers these bytes");
}

void et_tell_story(et_figure *figure, const et_ends *ends, size_t retransmission)
{
    const et_retransmission *resent = &ends->subject->flow->retransmissions.items[retransmission];
    const et_finding *finding = &ends->subject->findings->retransmissions[retransmission];
    const et_packet *original = et_trace_find(ends->first.trace, resent->original_frame);
    if (original != NULL)
        add_callout(figure, &ends->first, original->time, resent->seq,
                    et_phrase_of("the original (frame %" PRIu64 ")%s", original->frame,
                                 et_ends_is_lost(ends, original->frame) ? ", which was lost" : ""));
    add_callout(figure, &ends->first, resent->time, resent->seq,
                retransmission_caption(resent, finding, original));
    point_at_evidence(figure, ends, resent, finding);

    const et_packet *arrival = et_ends_counterpart(ends, resent->original_frame);
    if (arrival != NULL && ends->other.is_raised && !et_ends_is_lost(ends, resent->original_frame))
        add_callout(figure, &ends->other, arrival->time, resent->seq,
                    et_phrase_of("the original reaches the receiver (frame %" PRIu64
                                 " of its capture)",
                                 arrival->frame));
}
