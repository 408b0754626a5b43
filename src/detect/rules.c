#include "rules.h"

#include "eifeltrace/flow/fate.h"

typedef struct {
    const et_flow *flow;
    const et_direction *direction;
    const et_retransmission *resend;
    const et_answer *answer;
    const et_finding *previous; /* of the last retransmission of the same bytes, or NULL */
} subject;

typedef struct {
    bool holds;
    bool is_proof;
    et_frame_offset frame;
} outcome;

static bool trusts_echo(const subject *s)
{
    return s->resend->has_timestamps && s->answer->ack.has_echo &&
           !et_direction_has(s->direction, ET_ANOMALY_FORGED_ECHO);
}

static bool is_answered(const subject *s)
{
    return s->resend->unanswered == 0 && s->answer->kind != ET_ANSWER_BEFORE;
}

static outcome by_answer(const subject *s, bool holds)
{
    return (outcome){holds, false, s->answer->frame};
}

static outcome seen_delivered(const subject *s)
{
    return (outcome){s->resend->earlier == ET_DELIVERY_DELIVERED, !s->resend->is_earlier_likely, 0};
}

static outcome seen_lost(const subject *s)
{
    return (outcome){s->resend->earlier == ET_DELIVERY_LOST, !s->resend->is_earlier_likely, 0};
}

static outcome already_acked(const subject *s)
{
    return (outcome){s->answer->kind == ET_ANSWER_BEFORE, s->resend->is_newest_copy,
                     s->answer->frame};
}

static outcome older_echo(const subject *s)
{
    bool holds = is_answered(s) && trusts_echo(s) && s->answer->kind == ET_ANSWER_LEFT_EDGE &&
                 et_serial_before(s->answer->ack.tsecr, s->resend->tsval);
    return (outcome){holds, s->resend->length <= s->direction->segment_size, s->answer->frame};
}

static outcome dsack(const subject *s)
{
    bool holds =
        s->resend->unreported == 0 && !et_direction_has(s->direction, ET_ANOMALY_DUPLICATION);
    return (outcome){holds, true, s->resend->dsack_frame};
}

static outcome late_original(const subject *s)
{
    const et_retransmission *resend = s->resend;
    return (outcome){resend->original_frame > resend->frame, false,
                     et_frame_offset_to(resend->frame, resend->original_frame)};
}

static outcome earlier_needless(const subject *s)
{
    return (outcome){s->previous && s->previous->verdict == ET_VERDICT_SPURIOUS, false, 0};
}

static outcome original_missing(const subject *s)
{
    return (outcome){s->resend->fills_hole, false, 0};
}

static outcome too_soon(const subject *s)
{
    return by_answer(s, is_answered(s) && s->answer->delay_us * ET_MICROSECOND <
                                              et_rtt_floor(&s->direction->rtt));
}

static outcome own_echo(const subject *s)
{
    return by_answer(s, trusts_echo(s) && s->answer->kind == ET_ANSWER_LEFT_EDGE &&
                            s->resend->tsval != s->resend->original_tsval &&
                            !et_serial_before(s->answer->ack.tsecr, s->resend->tsval));
}

static outcome straggler(const subject *s)
{
    return (outcome){s->resend->straggler_frame != 0, false, s->resend->straggler_frame};
}

static outcome out_of_turn(const subject *s)
{
    return by_answer(s, is_answered(s) && s->answer->is_out_of_turn);
}

static outcome empty_ack(const subject *s)
{
    return (outcome){s->resend->is_surplus_in_turn && !s->direction->uses_dsack, false,
                     s->resend->surplus_frame};
}

static outcome late_empty_ack(const subject *s)
{
    return (outcome){s->resend->surplus_frame && !s->resend->is_surplus_in_turn &&
                         !s->direction->uses_dsack && s->direction->idle_acks < 3,
                     false, s->resend->surplus_frame};
}

static outcome jumped(const subject *s)
{
    return by_answer(s, is_answered(s) && s->answer->covers_originals &&
                            (s->answer->kind == ET_ANSWER_BEYOND ||
                             (s->answer->dupacks_before == 0 && !s->resend->has_sack_above &&
                              s->resend->trigger == ET_TRIGGER_TIMEOUT)));
}

static outcome in_time(const subject *s)
{
    return by_answer(s, s->answer->kind != ET_ANSWER_NONE);
}

static outcome no_answer(const subject *s)
{
    return by_answer(s, true);
}

static const struct {
    et_rule rule;
    et_verdict verdict;
    outcome (*test)(const subject *s);
} rules[] = {
    {{"seen-delivered", "the other capture shows that an earlier copy arrived", ""},
     ET_VERDICT_SPURIOUS,
     seen_delivered},
    {{"seen-lost", "the other capture shows that no earlier copy arrived", ""},
     ET_VERDICT_GENUINE,
     seen_lost},
    {{"already-acked", "the receiver had reported the bytes before this copy passed",
      "this ACK came before the copy"},
     ET_VERDICT_SPURIOUS,
     already_acked},
    {{"older-echo", "the ACK echoes a timestamp from before this copy was sent",
      "this ACK echoes the original"},
     ET_VERDICT_SPURIOUS,
     older_echo},
    {{"dsack", "the receiver reported that it got the bytes twice",
      "this D-SACK reports the duplicate"},
     ET_VERDICT_SPURIOUS,
     dsack},
    {{"late-original", "the original turned up after this copy", "the original arrives late"},
     ET_VERDICT_SPURIOUS,
     late_original},
    {{"earlier-needless", "an earlier retransmission of the bytes was needless already", ""},
     ET_VERDICT_SPURIOUS,
     earlier_needless},
    {{"original-missing", "no earlier copy got as far as the capture point", ""},
     ET_VERDICT_GENUINE,
     original_missing},
    {{"late-empty-ack", "", ""}, ET_VERDICT_SPURIOUS, late_empty_ack},
    {{"own-echo", "the ACK echoes this copy or a later one", "this ACK echoes the retransmission"},
     ET_VERDICT_GENUINE,
     own_echo},
    {{"too-soon", "the ACK came sooner than a round trip after this copy",
      "this ACK is too soon for the copy"},
     ET_VERDICT_SPURIOUS,
     too_soon},
    {{"straggler", "packets sent before this copy were still arriving after its ACK",
      "this ACK answers an older packet"},
     ET_VERDICT_SPURIOUS,
     straggler},
    {{"out-of-turn", "", ""}, ET_VERDICT_SPURIOUS, out_of_turn},
    {{"empty-ack", "", ""}, ET_VERDICT_SPURIOUS, empty_ack},
    {{"jumped", "the ACK jumped over the bytes, so the receiver had them already",
      "this ACK jumps past the copy"},
     ET_VERDICT_SPURIOUS,
     jumped},
    {{"in-time", "the ACK came a round trip after this copy, and nothing shows a duplicate",
      "this ACK follows a round trip later"},
     ET_VERDICT_GENUINE,
     in_time},
    {{"no-answer", "the capture holds no ACK for the bytes", ""}, ET_VERDICT_UNKNOWN, no_answer},
};

void et_rules_judge(const et_flow *flow, et_finding *findings, size_t index)
{
    const et_retransmission *resend = &flow->retransmissions.items[index];
    const subject s = {flow, &flow->directions[resend->from], resend, &resend->answer,
                       resend->previous ? &findings[resend->previous - 1] : NULL};
    et_finding *finding = &findings[index];
    for (size_t i = 0; i < ET_COUNT(rules) && finding->evidence_count < ET_MAX_EVIDENCE; i++) {
        if (finding->evidence_count && rules[i].verdict != finding->verdict)
            continue;
        const outcome found = rules[i].test(&s);
        if (!found.holds)
            continue;
        finding->verdict = rules[i].verdict;
        if (found.is_proof)
            finding->certainty = ET_CERTAINTY_PROVEN;
        finding->evidence[finding->evidence_count++] =
            (et_evidence){&rules[i].rule, et_frame_at(resend->frame, found.frame)};
    }
}
