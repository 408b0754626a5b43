#include "text.h"

#include "listing.h"

enum {
    RARE_ONE_IN = 100 /* real losses */
};

static const struct {
    const char *meaning;
    const char *activity; /* what the path is doing; NULL if the cause does not say */
} causes[ET_CAUSE_COUNT] = {
    [ET_CAUSE_UNKNOWN] = {"the capture does not show why", NULL},
    [ET_CAUSE_LOSS] = {NULL, "losing data"},
    [ET_CAUSE_DELAY] = {"the data or its ACK was only late", "delaying packets"},
    [ET_CAUSE_REORDERING] = {"the data was overtaken, which looked like a loss",
                             "reordering packets"},
    [ET_CAUSE_DUPLICATION] = {"other data arrived twice, and its ACKs looked like a loss",
                              "duplicating packets"},
    [ET_CAUSE_ACK_LOSS] = {"the data arrived, but its ACKs were lost", "losing ACKs"},
    [ET_CAUSE_GO_BACK_N] = {"resent along with other data that really was lost", NULL},
};

typedef struct {
    const et_summary *summary;
    const et_digest *digest;
    et_cause ranked_causes[ET_CAUSE_COUNT]; /* those that occur, most frequent first */
    size_t cause_count;
} answers;

static void rank_causes(answers *self)
{
    const uint64_t *counts = self->summary->causes;
    for (et_cause cause = 0; cause < ET_CAUSE_COUNT; cause++) {
        if (counts[cause] == 0)
            continue;
        size_t rank = self->cause_count++;
        for (; rank > 0 && counts[self->ranked_causes[rank - 1]] < counts[cause]; rank--)
            self->ranked_causes[rank] = self->ranked_causes[rank - 1];
        self->ranked_causes[rank] = cause;
    }
}

static void explain_verdict(const answers *self, et_verdict verdict, et_cell *cell)
{
    if (verdict == ET_VERDICT_SPURIOUS) {
        et_cell_set(cell, "needless: an earlier copy had got through");
    } else if (verdict == ET_VERDICT_GENUINE) {
        et_cell_set(cell, "needed: the data had been lost");
    } else {
        uint64_t count;
        const char *reason = et_digest_unknown_reason(self->digest, &count);
        bool is_only = count >= self->summary->tally.counts[ET_VERDICT_UNKNOWN];
        et_cell_set(cell, "%s%s", is_only ? "" : "mainly, ", reason ? reason : "");
    }
}

static void fill_verdict(const void *context, size_t row, et_cell *cells)
{
    static const et_verdict order[] = {ET_VERDICT_SPURIOUS, ET_VERDICT_GENUINE, ET_VERDICT_UNKNOWN};
    const answers *self = context;
    const et_tally *tally = &self->summary->tally;
    et_verdict verdict = order[row];
    uint64_t count = tally->counts[verdict];
    if (verdict == ET_VERDICT_UNKNOWN && count == 0)
        return;
    et_cell_set(&cells[0], "%s", et_verdict_name(verdict));
    cells[0].style = et_verdict_style(verdict);
    et_cell_set(&cells[1], "%s", et_text_count(count).text);
    et_cell_set(&cells[2], "%s", et_text_percent((double)count, (double)tally->total).text);
    et_cell_set(&cells[3], "%s", et_text_bytes(tally->bytes[verdict]).text);
    explain_verdict(self, verdict, &cells[4]);
}

static void put_verdicts(const et_page *page, const answers *self)
{
    static const et_column columns[] = {
        {0}, {.is_numeric = true}, {.is_numeric = true}, {.is_numeric = true}, {0}};
    const et_summary *summary = self->summary;
    et_page_style(page, ET_STYLE_BOLD);
    fputs(et_text_counted(summary->tally.total, "retransmission").text, page->stream);
    et_page_style(page, ET_STYLE_PLAIN);
    fprintf(page->stream, ", %s of %s\n",
            et_text_percent((double)summary->tally.total, (double)summary->segments).text,
            et_text_counted(summary->segments, "data segment").text);
    et_page_table(page, &(et_text_table){columns, ET_COUNT(columns), ET_VERDICT_COUNT, fill_verdict,
                                         self, 2});
}

/* NULL if the cause does not say, or says it too faintly. */
static const char *activity_behind(const answers *self, et_cause cause)
{
    const et_summary *summary = self->summary;
    /* A sender's own needless copies draw duplicate ACKs too. */
    bool may_be_own_copies =
        !self->digest->has_duplicating_path && summary->network_copies == 0 &&
        2 * summary->causes[cause] < summary->tally.counts[ET_VERDICT_SPURIOUS];
    if (cause == ET_CAUSE_DUPLICATION && may_be_own_copies)
        return NULL;
    bool is_rare = summary->causes[cause] * RARE_ONE_IN < summary->causes[ET_CAUSE_LOSS];
    return is_rare ? NULL : causes[cause].activity;
}

/* The activities go by how many retransmissions each caused. */
static void put_diagnosis(const et_page *page, const answers *self)
{
    const char *first = NULL;
    et_listing all = {0};
    et_listing others = {0};
    for (size_t i = 0; i < self->cause_count; i++) {
        const char *activity = activity_behind(self, self->ranked_causes[i]);
        if (!activity)
            continue;
        et_listing_add(&all, activity);
        if (first)
            et_listing_add(&others, activity);
        else
            first = activity;
    }
    const et_summary *summary = self->summary;
    const uint64_t *counts = summary->tally.counts;
    bool shows_no_loss = counts[ET_VERDICT_GENUINE] == 0 && !summary->causes[ET_CAUSE_GO_BACK_N];
    if (counts[ET_VERDICT_UNKNOWN] == summary->tally.total)
        et_page_paragraph(page, "The capture cannot show whether the path is losing data.");
    else if (shows_no_loss && first)
        et_page_paragraph(page, "There is no sign of lost data: the path is %s%s.",
                          counts[ET_VERDICT_UNKNOWN] == 0 ? "only " : "", et_listing_text(&all));
    else if (shows_no_loss)
        et_page_paragraph(page, "There is no sign of lost data.");
    else if (others.count > 0)
        et_page_paragraph(page, "Above all the path is %s; it is also %s.", first,
                          et_listing_text(&others));
    else if (first)
        et_page_paragraph(page, "The path is %s.", first);
}

static const char *way_to_proof(const answers *self)
{
    if (self->summary->captures[0].receiver)
        return "";
    if (self->digest->senders[0].direction.facts.vantage == ET_VANTAGE_RECEIVER)
        return " For proof, analyze a capture from the sender with this one as --receiver.";
    return " For proof, add a capture from the other end with --receiver.";
}

static void put_certainty(const et_page *page, const answers *self)
{
    const et_summary *summary = self->summary;
    uint64_t judged = summary->tally.total - summary->tally.counts[ET_VERDICT_UNKNOWN];
    if (summary->proven >= judged) {
        if (judged > 0)
            et_page_paragraph(page, "The packets prove %s.",
                              judged == 1 ? "this verdict" : "these verdicts");
        return;
    }
    const char *advice = way_to_proof(self);
    if (summary->proven == 0)
        et_page_paragraph(page, "This is inferred from the packets, not proven.%s", advice);
    else
        et_page_paragraph(page, "The packets prove %s of these verdicts; the rest is inferred.%s",
                          et_text_count(summary->proven).text, advice);
}

static void fill_cause(const void *context, size_t row, et_cell *cells)
{
    const answers *self = context;
    et_cause cause = self->ranked_causes[row];
    if (cause == ET_CAUSE_LOSS)
        return;
    et_cell_set(&cells[0], "%s", et_cause_name(cause));
    et_cell_set(&cells[1], "%s", et_text_count(self->summary->causes[cause]).text);
    et_cell_set(&cells[2], "%s", causes[cause].meaning);
}

static void put_causes(const et_page *page, const answers *self)
{
    static const et_column columns[] = {{0}, {.is_numeric = true}, {0}};
    uint64_t spurious = self->summary->tally.counts[ET_VERDICT_SPURIOUS];
    if (spurious == 0)
        return;
    fprintf(page->stream, "\nWhy the spurious %s sent:\n", spurious == 1 ? "one was" : "ones were");
    et_page_table(
        page, &(et_text_table){columns, ET_COUNT(columns), self->cause_count, fill_cause, self, 2});
}

static void put_slowdown(const et_page *page, const et_summary *summary, et_cost_total outcome,
                         const char *what)
{
    const uint64_t *cost = summary->cost.values;
    if (cost[outcome] == 0)
        return;
    et_word which = {0};
    if (cost[ET_COST_EPISODES] > 1)
        which = et_text_word("after %s of them ", et_text_count(cost[outcome]).text);
    fprintf(page->stream, "  %sthe sender %s\n", which.text, what);
}

static void put_cost(const et_page *page, const et_summary *summary)
{
    const uint64_t *cost = summary->cost.values;
    if (cost[ET_COST_EPISODES] == 0)
        return;
    fprintf(page->stream, "\nA sender that suspects a loss slows down. The cost of %s:\n",
            et_text_counted(cost[ET_COST_EPISODES], "false alarm").text);
    fprintf(page->stream, "  %s resent for nothing\n",
            et_text_bytes(cost[ET_COST_WASTED_BYTES]).text);
    put_slowdown(page, summary, ET_COST_NOT_UNDONE, "seems to have stayed slow");
    put_slowdown(page, summary, ET_COST_UNDONE, "seems to have regained its speed at once");
    if (cost[ET_COST_LOST_BYTES] > 0)
        fprintf(page->stream, "  throughput lost by slowing down, as an estimate: %s (%s)\n",
                et_text_percent(summary->lost_share, 1).text,
                et_text_bytes(cost[ET_COST_LOST_BYTES]).text);
    if (cost[ET_COST_GO_BACK_N_AVOIDED] > 0)
        fprintf(page->stream, "  a sender that detects false alarms would have spared %s\n",
                et_text_counted(cost[ET_COST_GO_BACK_N_AVOIDED], "retransmission").text);
}

void et_put_answers(const et_page *page, const et_summary *summary, const et_digest *digest)
{
    fputc('\n', page->stream);
    if (summary->tally.total == 0) {
        et_page_paragraph(page, "No retransmissions in %s of data.",
                          et_text_bytes(summary->bytes).text);
        return;
    }
    answers self = {.summary = summary, .digest = digest};
    rank_causes(&self);
    put_verdicts(page, &self);
    fputc('\n', page->stream);
    put_diagnosis(page, &self);
    put_certainty(page, &self);
    put_causes(page, &self);
    put_cost(page, summary);
}
