/*
 * Each resent cell is put to the rules. The first that holds decides, and those after it that agree
 * are cited too and may prove it. A retransmission is genuine if any of its cells was needed.
 */
#include "rules.h"

static const et_rule paired_delivery = {
    "paired-delivery", "the capture at the other end shows that an earlier copy arrived", ""};
static const et_rule paired_loss = {
    "paired-loss", "the capture at the other end shows that no earlier copy was kept", ""};

static const char older_echo[] =
    "the ACK for these bytes echoes a timestamp from before the copy was sent";

static bool is_echo_of_original(const et_subject *subject)
{
    const et_stream *stream = subject->stream;
    return subject->answer && et_cell_has_original(stream, subject->cell) &&
           et_subject_copy(subject, subject->earlier.begin)->tsval ==
               et_ack_packet(stream, subject->answer)->tsecr;
}

static et_sign echoes_original(const et_subject *subject)
{
    return is_echo_of_original(subject) ? et_sign_older_echo(subject) : (et_sign){0};
}

static et_sign echoes_other(const et_subject *subject)
{
    return is_echo_of_original(subject) ? (et_sign){0} : et_sign_older_echo(subject);
}

static const struct {
    et_verdict verdict;
    et_sign (*test)(const et_subject *subject);
    et_rule rule;
} rules[] = {
    {ET_VERDICT_SPURIOUS,
     et_sign_already_acked,
     {"already-acked", "the receiver had reported these bytes before the copy passed",
      "this ACK came before the copy"}},
    {ET_VERDICT_SPURIOUS,
     echoes_original,
     {"older-echo", older_echo, "this ACK echoes the original"}},
    {ET_VERDICT_SPURIOUS,
     echoes_other,
     {"older-echo", older_echo, "this ACK echoes an older packet, not the original"}},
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
     et_sign_refused,
     {"refused", "an earlier SYN drew an answer, so it had arrived",
      "this answers the earlier SYN"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_repeated,
     {"repeated", "the last retransmission of these bytes was needless already",
      "this copy was needless already"}},
    {ET_VERDICT_GENUINE,
     et_sign_discarded,
     {"discarded", "the earlier copies were damaged, or the receiver took back its SACK for them",
      "this copy was not kept"}},
    {ET_VERDICT_SPURIOUS,
     et_sign_seen_arriving,
     {"seen-arriving", "an earlier copy passed the capture point on its way into the receiver",
      "an earlier copy passes"}},
    {ET_VERDICT_GENUINE,
     et_sign_never_passed,
     {"never-passed", "no earlier copy got as far as the capture point", ""}},
    {ET_VERDICT_SPURIOUS,
     et_sign_empty_ack,
     {"empty-ack", "a duplicate ACK followed, as a second arrival of the bytes would draw",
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
     {"too-soon", "the ACK for these bytes came less than an RTT after the copy",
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
     {"in-time", "the ACK came an RTT after the copy, and nothing shows a duplicate",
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

static void cite(et_judgement *judgement, const et_rule *rule, uint64_t frame)
{
    if (judgement->evidence_count < ET_MAX_EVIDENCE)
        judgement->evidence[judgement->evidence_count++] = (et_evidence){rule, frame};
}

static et_judgement judge_cell(const et_subject *subject)
{
    et_judgement judgement = {0};
    for (size_t i = 0; i < ET_COUNT(rules); i++) {
        if (judgement.evidence_count && (rules[i].verdict != judgement.verdict))
            continue;
        if (judgement.evidence_count && judgement.verdict == ET_VERDICT_UNKNOWN)
            break;
        const et_sign sign = rules[i].test(subject);
        if (!sign.holds)
            continue;
        judgement.verdict = rules[i].verdict;
        judgement.was_discarded |= rules[i].test == et_sign_discarded;
        /* Of two proofs, the one that assumes less lasts longer. */
        if (sign.is_proof && et_judgement_is_proven(sign.assumes, subject->stream->flow) &&
            (judgement.certainty != ET_CERTAINTY_PROVEN ||
             (sign.assumes & ~judgement.assumes) == 0)) {
            judgement.certainty = ET_CERTAINTY_PROVEN;
            judgement.assumes = sign.assumes;
        }
        cite(&judgement, &rules[i].rule, sign.frame);
    }
    return judgement;
}

static void turn_to(et_subject *subject, const et_seq_cell *cell)
{
    const et_stream *stream = subject->stream;
    const et_run copies = et_cell_copies(stream, cell);
    const et_index *own = copies.begin;
    while (own < copies.end && *own != subject->resend->send)
        own++;
    subject->cell = cell;
    subject->earlier = (et_run){copies.begin, own};
    subject->later = (et_run){own + (own < copies.end), copies.end};
    subject->answer = cell->held == ET_NONE ? NULL : &stream->acks.items[cell->held];
}

static int weight(const et_judgement *judgement)
{
    static const int weights[] = {
        [ET_VERDICT_SPURIOUS] = 1, [ET_VERDICT_UNKNOWN] = 2, [ET_VERDICT_GENUINE] = 3};
    return weights[judgement->verdict] - (judgement->certainty == ET_CERTAINTY_PROVEN);
}

/* Leaves the subject at the cell that decides. */
static et_judgement judge_cells(et_subject *subject)
{
    const et_seq_cell *first = &subject->stream->cells.items[subject->send->first_cell];
    const et_seq_cell *deciding = first;
    turn_to(subject, first);
    et_judgement judgement = judge_cell(subject);
    for (const et_seq_cell *cell = first + 1;
         cell->start < subject->send->new_from && judgement.verdict != ET_VERDICT_GENUINE; cell++) {
        turn_to(subject, cell);
        const et_judgement next = judge_cell(subject);
        judgement.assumes |= next.assumes;
        if (weight(&next) > weight(&judgement)) {
            judgement = next;
            deciding = cell;
        }
    }
    if (subject->cell != deciding)
        turn_to(subject, deciding);
    return judgement;
}

/* A packet seen arriving has not therefore been kept, so the receiver's own proof comes first. */
static et_judgement heed_fate(et_judgement alone, et_fate fate)
{
    const bool has_arrived = fate.earlier == ET_DELIVERY_DELIVERED;
    if (fate.is_sending_likely)
        alone.certainty = ET_CERTAINTY_INFERRED;
    if (fate.earlier == ET_DELIVERY_UNKNOWN ||
        (alone.certainty == ET_CERTAINTY_PROVEN && fate.earlier == ET_DELIVERY_DISCARDED))
        return alone;
    et_judgement both = {.verdict = has_arrived ? ET_VERDICT_SPURIOUS : ET_VERDICT_GENUINE,
                         .was_discarded = fate.earlier == ET_DELIVERY_DISCARDED};
    const bool is_contested =
        alone.certainty == ET_CERTAINTY_PROVEN && alone.verdict != both.verdict;
    if (is_contested) {
        alone.certainty = ET_CERTAINTY_INFERRED;
        return alone;
    }
    if (!fate.is_earlier_likely && !fate.is_sending_likely) {
        both.certainty = ET_CERTAINTY_PROVEN;
    } else if (alone.verdict == both.verdict) {
        both.certainty = alone.certainty;
        both.assumes = alone.assumes;
    }
    cite(&both, has_arrived ? &paired_delivery : &paired_loss, 0);
    for (size_t i = 0; alone.verdict == both.verdict && i < alone.evidence_count; i++)
        cite(&both, alone.evidence[i].rule, alone.evidence[i].frame);
    return both;
}

et_judgement et_rules_judge(et_subject *subject)
{
    et_judgement alone = judge_cells(subject);
    /* Whether the bytes past the highest seen were sent before, only the sender's side shows. */
    const et_direction *direction = subject->stream->direction;
    if (subject->send->new_from < subject->send->range.end) {
        alone.assumes |= ET_DOUBT_GAPS;
        if (direction->vantage != ET_VANTAGE_SENDER || direction->has_holes ||
            !et_judgement_is_proven(alone.assumes, subject->stream->flow))
            alone.certainty = ET_CERTAINTY_INFERRED;
    }
    const et_view *view = subject->view;
    return view->fates.count ? heed_fate(alone, view->fates.items[subject->send->packet]) : alone;
}
