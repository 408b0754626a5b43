#include "verdict.h"

#include "packets.h"

#include "eifeltrace/packet/endpoint.h"
#include <inttypes.h>

enum {
    EARLIER_COPIES_SHOWN = 3
};

typedef struct {
    const et_page *page;
    const et_view *view;
    const et_flow *flow;
    const et_stream *stream;
    const et_seq_cell *cell; /* the first that it resends */
    size_t index;
    const et_retransmission *resend;
    const et_judgement *judgement;
    const et_episode *episode;
} subject;

static void put_conclusion(const subject *self)
{
    static const char *const verdicts[] = {
        [ET_VERDICT_SPURIOUS] = "a spurious retransmission, as the data had not been lost",
        [ET_VERDICT_GENUINE] = "a genuine retransmission, as the data had been lost",
        [ET_VERDICT_UNKNOWN] = "a retransmission, but the capture cannot show if it was needed",
    };
    const et_judgement *judgement = self->judgement;
    const char *certainty = judgement->certainty == ET_CERTAINTY_PROVEN
                                ? " That is proven."
                                : " That is inferred, not proven.";
    et_page_style(self->page, ET_STYLE_BOLD);
    et_page_paragraph(self->page, "Frame %" PRIu64 " is %s: %s.%s", self->resend->frame,
                      verdicts[judgement->verdict], judgement->evidence[0].rule->meaning,
                      judgement->verdict == ET_VERDICT_UNKNOWN ? "" : certainty);
    et_page_style(self->page, ET_STYLE_PLAIN);
}

static void put_circumstances(const subject *self)
{
    static const char *const triggers[] = {
        [ET_TRIGGER_UNKNOWN] = "The capture does not show what set it off",
        [ET_TRIGGER_TIMEOUT] = "The sender's timer had expired",
        [ET_TRIGGER_FAST] = "The ACKs had suggested a loss (a fast retransmit)",
        [ET_TRIGGER_PROBE] = "It was a tail loss probe, sent when the ACKs fell silent",
        [ET_TRIGGER_RECOVERY] = "It was sent during a recovery that was already under way",
    };
    static const char *const causes[] = {
        [ET_CAUSE_UNKNOWN] = "",
        [ET_CAUSE_LOSS] = "",
        [ET_CAUSE_DELAY] = " The cause was delay: the data or its ACK was only late.",
        [ET_CAUSE_REORDERING] = " The cause was reordering: later data had overtaken the original.",
        [ET_CAUSE_DUPLICATION] = " The cause was duplicates, whose ACKs looked like a loss.",
        [ET_CAUSE_ACK_LOSS] = " The cause was the loss of ACKs: the data itself had arrived.",
        [ET_CAUSE_GO_BACK_N] = " It was swept up in the recovery of other data, which was lost.",
    };
    const et_retransmission *resend = self->resend;
    const et_direction *sender = &self->flow->directions[resend->from];
    const et_direction *receiver = &self->flow->directions[et_side_other((et_side)resend->from)];
    et_page_paragraph(self->page, "%s.%s", triggers[resend->trigger],
                      causes[self->judgement->cause]);
    fputc('\n', self->page->stream);
    et_page_paragraph(
        self->page, "Flow %" PRIu64 ", episode %" PRIu64 ": %s to %s, seen at: %s", self->flow->id,
        self->flow->episodes_before + resend->episode, et_endpoint_text(&sender->endpoint).text,
        et_endpoint_text(&receiver->endpoint).text, et_vantage_name((et_vantage)sender->vantage));
}

static void put_packets(const subject *self)
{
    const et_retransmission *resend = self->resend;
    et_cast cast = {.packets = &self->view->packets};
    et_cast_add(&cast, resend->frame, "this retransmission");
    et_cast_add(&cast, resend->original_frame, "the original");
    for (size_t i = 0; i < self->judgement->evidence_count; i++)
        et_cast_add(&cast, self->judgement->evidence[i].frame,
                    self->judgement->evidence[i].rule->caption);
    const et_run copies = et_cell_copies(self->stream, self->cell);
    for (const et_index *copy = copies.begin; copy < copies.end && *copy != resend->send; copy++) {
        const et_index packet = self->stream->sends.items[*copy].packet;
        if (copy - copies.begin <= EARLIER_COPIES_SHOWN)
            et_cast_add(&cast, self->view->packets.items[packet].frame,
                        "an earlier retransmission");
    }
    et_cast_add(&cast, et_ack_frame(self->stream, self->cell->held), "first reports the bytes");
    et_cast_add(&cast, self->episode->first_frame, "opened the episode");
    if (resend->trigger == ET_TRIGGER_FAST && self->episode->dupacks)
        et_cast_add(&cast, et_ack_frame(self->stream, resend->last_ack),
                    "the last ACK that its sender had");
    for (et_detector detector = 0; detector < ET_DETECTOR_COUNT; detector++)
        et_cast_add(&cast, et_detect_retransmission(detector, self->view, self->index, NULL).frame,
                    "decides a detector");
    fputs("\nThe packets that matter:\n", self->page->stream);
    et_cast_put(self->page, &cast);
}

static void put_evidence(const subject *self)
{
    FILE *stream = self->page->stream;
    const et_retransmission *resend = self->resend;
    const et_rtt *rtt = &self->flow->directions[resend->from].rtt;
    fputs("\nThe evidence (the first rule decides):\n", stream);
    for (size_t i = 0; i < self->judgement->evidence_count; i++) {
        const et_evidence *evidence = &self->judgement->evidence[i];
        fprintf(stream, "  %s", evidence->rule->name);
        if (evidence->frame)
            fprintf(stream, ", frame %" PRIu64, evidence->frame);
        fputc('\n', stream);
        et_page_item(self->page, "    ", "%s", evidence->rule->meaning);
    }
    const et_ack *answer =
        self->cell->held == ET_NONE ? NULL : &self->stream->acks.items[self->cell->held];
    if (answer && answer->time >= resend->time && rtt->samples)
        et_page_item(self->page, "  ", "Its bytes were reported after %s; the least RTT is %s.",
                     et_text_duration(answer->time - resend->time).text,
                     et_text_duration(rtt->min).text);
    if (self->judgement->reorder_length)
        fprintf(stream, "  %s overtook the original.\n",
                et_text_counted(self->judgement->reorder_length, "segment").text);
}

static const char *result_words(et_result result)
{
    static const char *const words[] = {
        [ET_RESULT_NOT_APPLICABLE] = "not applicable",
        [ET_RESULT_UNDECIDED] = "undecided",
        [ET_RESULT_NOT_SPURIOUS] = "not spurious",
        [ET_RESULT_SPURIOUS] = "spurious",
    };
    return words[result];
}

static void put_detectors(const subject *self)
{
    FILE *stream = self->page->stream;
    bool differs = false;
    fputs("\nThe published detectors, step by step on this copy:\n", stream);
    for (et_detector detector = 0; detector < ET_DETECTOR_COUNT; detector++) {
        et_steps steps;
        const et_result result =
            et_detect_retransmission(detector, self->view, self->index, &steps).result;
        const et_result whole =
            et_detect_episode(detector, self->view, self->resend->episode, NULL).result;
        fprintf(stream, "  %s: %s", et_detector_title(detector), result_words(result));
        if (whole != result)
            fprintf(stream, " (on the episode: %s)", result_words(whole));
        fputc('\n', stream);
        for (size_t i = 0; i < steps.count; i++) {
            et_word label =
                et_text_word("    %-6s", steps.lines[i].step ? steps.lines[i].step : "");
            et_page_item(self->page, label.text, "%s", steps.lines[i].text);
        }
        differs |= self->judgement->verdict == ET_VERDICT_SPURIOUS
                       ? result == ET_RESULT_NOT_SPURIOUS
                       : result == ET_RESULT_SPURIOUS;
    }
    if (!differs)
        return;
    fputc('\n', stream);
    et_page_paragraph(self->page,
                      "A detector can differ from the verdict: it follows its specification to the "
                      "letter, and sees less than the whole capture. See eifeltrace-verdicts(7).");
}

void et_explain_verdict(const et_page *page, const et_view *view, const et_judgement *judgement,
                        size_t retransmission)
{
    const et_flow *flow = &view->stretch;
    const et_retransmission *resend = &flow->retransmissions.items[retransmission];
    const et_stream *stream = &view->streams[resend->from];
    const subject self = {
        .page = page,
        .view = view,
        .flow = flow,
        .stream = stream,
        .cell = &stream->cells.items[stream->sends.items[resend->send].first_cell],
        .index = retransmission,
        .resend = resend,
        .judgement = judgement,
        .episode = &flow->episodes.items[resend->episode],
    };
    put_conclusion(&self);
    put_circumstances(&self);
    put_packets(&self);
    put_evidence(&self);
    put_detectors(&self);
}
