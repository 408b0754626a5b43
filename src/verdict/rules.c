/* The first rule that holds decides. Those after it that agree are cited too, and may prove it. */
#include "rules.h"

#include "evidence.h"

/* The rules at the top that need a second capture. */
enum {
    PAIRED_RULES = 2
};

static const struct {
    et_verdict verdict;
    et_sign (*test)(const et_subject *subject);
    et_rule rule;
} rules[] = {
    {ET_VERDICT_SPURIOUS,
     et_sign_paired_delivery,
     {"paired-delivery", "the capture at the other end shows that an earlier copy arrived", ""}},
    {ET_VERDICT_GENUINE,
     et_sign_paired_loss,
     {"paired-loss", "the capture at the other end shows that no earlier copy arrived", ""}},
    {ET_VERDICT_SPURIOUS,
     et_sign_already_acked,
     {"already-acked", "the receiver had reported these bytes before the copy passed",
      "this ACK came before the copy"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_older_echo,
     {"older-echo", "the ACK for these bytes echoes a timestamp from before the copy was sent",
      "this ACK echoes the original"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_dsack,
     {"dsack", "the receiver reported by D-SACK that it got these bytes twice",
      "this D-SACK reports the duplicate"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_late_echo,
     {"late-echo", "the copy's timestamp was first echoed after its bytes had been acknowledged",
      "this later ACK echoes the copy"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_no_xmit_echo,
     {"no-xmit-echo", "the ACK for these bytes lacks the Xmit-Echo flag that the copy would draw",
      "this ACK lacks Xmit-Echo"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_repeated,
     {"repeated", "the last retransmission of these bytes was needless already",
      "this copy was needless already"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_seen_arriving,
     {"seen-arriving", "an earlier copy passed the capture point on its way into the receiver",
      "an earlier copy passes"}},
    {ET_VERDICT_GENUINE,
     et_sign_never_passed,
     {"never-passed", "no earlier copy got as far as the capture point", ""}},
    {ET_VERDICT_SPURIOUS,
     et_sign_empty_ack,
     {"empty-ack", "an ACK with no news followed, as a duplicate arrival would draw",
      "this ACK says nothing new"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_missing_ack,
     {"missing-ack",
      "the receiver's IP IDs show a lost ACK, which only an earlier copy can have drawn",
      "an ACK before this one was lost"}},
    {ET_VERDICT_GENUINE,
     et_sign_own_echo,
     {"own-echo", "the ACK for these bytes echoes the copy, so no earlier one had arrived",
      "this ACK echoes the retransmission"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_too_soon,
     {"too-soon", "the ACK for these bytes came sooner than the copy could make a round trip",
      "this ACK is too soon for the copy"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_out_of_turn,
     {"out-of-turn", "the bytes were acknowledged while packets sent before the copy were arriving",
      "this ACK answers an older packet"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_jump,
     {"jump", "the ACK jumped over these bytes, so the receiver had them already",
      "this ACK jumps past the copy"}},
    {ET_VERDICT_GENUINE,
     et_sign_in_time,
     {"in-time", "the ACK came a round trip after the copy, and nothing shows a duplicate",
      "this ACK follows the retransmission"}},
    {ET_VERDICT_GENUINE,
     et_sign_reported_missing,
     {"reported-missing", "the receiver reported these bytes missing, and never as received", ""}},
    {ET_VERDICT_UNKNOWN,
     et_sign_one_way,
     {"one-way", "the capture holds no packet from the receiver", ""}},
    {ET_VERDICT_UNKNOWN, et_sign_reset, {"reset", "the connection is reset before the ACK", ""}},
    {ET_VERDICT_UNKNOWN, et_sign_no_answer, {"no-answer", "the capture ends before the ACK", ""}},
};

static void weigh(const et_subject *subject, et_judgement *judgement, size_t first_rule)
{
    *judgement = (et_judgement){0};
    for (size_t i = first_rule; i < ET_COUNT(rules); i++) {
        const bool is_decided = judgement->evidence_count > 0;
        if (is_decided &&
            (rules[i].verdict != judgement->verdict || judgement->verdict == ET_VERDICT_UNKNOWN ||
             judgement->evidence_count == ET_MAX_EVIDENCE))
            continue;
        const et_sign sign = rules[i].test(subject);
        if (!sign.holds)
            continue;
        judgement->verdict = rules[i].verdict;
        if (sign.is_proof && !subject->resend->is_only_likely)
            judgement->certainty = ET_CERTAINTY_PROVEN;
        judgement->evidence[judgement->evidence_count++] =
            (et_evidence){&rules[i].rule, et_frame_at(subject->resend->frame, sign.frame)};
    }
}

void et_rules_judge(const et_flow *flow, et_judgement *judgements, size_t index)
{
    const et_retransmission *resend = &flow->retransmissions.items[index];
    const et_subject subject = {
        .flow = flow,
        .direction = &flow->directions[resend->from],
        .resend = resend,
        .answer = &resend->answer,
        .previous = resend->previous ? &judgements[resend->previous - 1] : NULL,
        .follows_needless = index > 0 && resend[-1].episode == resend->episode &&
                            judgements[index - 1].verdict == ET_VERDICT_SPURIOUS,
    };
    et_judgement *judgement = &judgements[index];
    weigh(&subject, judgement, 0);
    if (!resend->is_earlier_likely || judgement->certainty == ET_CERTAINTY_PROVEN)
        return;
    /* A proof from this capture alone beats a mere likelihood from both. */
    et_judgement alone;
    weigh(&subject, &alone, PAIRED_RULES);
    if (alone.certainty == ET_CERTAINTY_PROVEN)
        *judgement = alone;
}
