#include "text.h"

#include "listing.h"

static const char *commonest_unknown_reason(const et_flow_totals *totals, uint64_t *count)
{
    const char *best = "";
    *count = 0;
    for (size_t i = 0; i < ET_MAX_REASONS && totals->unknown_reasons[i].text; i++) {
        const char *text = totals->unknown_reasons[i].text;
        uint64_t times = totals->unknown_reasons[i].count;
        if (times > *count || (times == *count && strcmp(text, best) < 0)) {
            best = text;
            *count = times;
        }
    }
    return best;
}

/* Most frequent first. One that is the whole needs no number. */
static void list_counts(et_listing *listing, const uint64_t *counts, const char *const *words,
                        size_t count, uint64_t whole)
{
    for (unsigned listed = 0;;) {
        size_t best = count;
        for (size_t i = 0; i < count; i++)
            if (words[i] && !(listed >> i & 1) && counts[i] > (best < count ? counts[best] : 0))
                best = i;
        if (best == count)
            return;
        listed |= 1U << best;
        et_word share = et_text_word(" (%s)", et_text_count(counts[best]).text);
        et_listing_add(
            listing,
            et_text_word("%s%s", words[best], counts[best] < whole ? share.text : "").text);
    }
}

static void explain_spurious(const et_summary *summary, et_cell *cell)
{
    static const char *const causes[ET_CAUSE_COUNT] = {
        [ET_CAUSE_DELAY] = "delay",
        [ET_CAUSE_REORDERING] = "reordering",
        [ET_CAUSE_DUPLICATION] = "duplication",
        [ET_CAUSE_ACK_LOSS] = "lost ACKs",
        [ET_CAUSE_GO_BACK_N] = "go-back-N",
    };
    et_listing why = {0};
    list_counts(&why, summary->totals.causes, causes, ET_CAUSE_COUNT,
                summary->tally.counts[ET_VERDICT_SPURIOUS]);
    et_cell_set(cell, "the data had arrived%s%s", why.count > 0 ? "; caused by " : "",
                et_listing_text(&why));
}

static void explain_genuine(const et_summary *summary, et_cell *cell)
{
    static const char *const alone[ET_LOST_COUNT] = {
        [ET_LOST_BEFORE] = "before the capture point",
        [ET_LOST_AFTER] = "after the capture point",
    };
    static const char *const paired[ET_LOST_COUNT] = {
        [ET_LOST_BEFORE] = "before the first capture point",
        [ET_LOST_BETWEEN] = "between the capture points",
        [ET_LOST_AFTER] = "after the last capture point",
    };
    const uint64_t *lost = summary->totals.lost;
    uint64_t genuine = summary->tally.counts[ET_VERDICT_GENUINE];
    bool is_paired = summary->captures[0].receiver || lost[ET_LOST_BETWEEN] > 0;
    et_listing where = {0};
    list_counts(&where, lost, is_paired ? paired : alone, ET_LOST_COUNT, genuine);
    et_cell_set(cell, "the data was lost %s", et_listing_text(&where));
}

static void explain_unknown(const et_summary *summary, et_cell *cell)
{
    uint64_t count;
    const char *reason = commonest_unknown_reason(&summary->totals, &count);
    bool is_only = count >= summary->tally.counts[ET_VERDICT_UNKNOWN];
    et_cell_set(cell, "%s%s", is_only ? "" : "mainly, ", reason);
}

static void put_verdict(const et_page *page, const et_summary *summary, et_verdict verdict,
                        void (*explain)(const et_summary *, et_cell *))
{
    const et_verdict_tally *tally = &summary->tally;
    bool is_all_unknown = tally->counts[ET_VERDICT_UNKNOWN] == tally->total;
    if (tally->counts[verdict] == 0 && (verdict == ET_VERDICT_UNKNOWN || is_all_unknown))
        return;
    et_cell meaning;
    if (tally->counts[verdict] > 0)
        explain(summary, &meaning);
    else
        et_cell_set(&meaning, "none was seen to be %s",
                    verdict == ET_VERDICT_GENUINE ? "needed" : "needless");
    et_word label = et_text_word(
        "  %-8s  %*s  %5s  ", et_verdict_name(verdict),
        (int)strlen(et_text_count(tally->total).text), et_text_count(tally->counts[verdict]).text,
        et_text_percent((double)tally->counts[verdict], (double)tally->total).text);
    et_page_styled_item(page, et_verdict_style(verdict), label.text, "%s", meaning.text);
}

static const char *way_to_proof(const et_summary *summary, const et_digest *digest)
{
    if (summary->captures[0].receiver)
        return "";
    /* Every capture is the receiver's of some request, which is no reason to swap. */
    if (digest->senders[0].direction.facts.vantage == ET_VANTAGE_RECEIVER &&
        digest->largest.direction.facts.vantage == ET_VANTAGE_RECEIVER)
        return " For proof, analyze a capture from the sender with this one as --receiver.";
    return " For proof, add a capture from the other end with --receiver.";
}

static void put_certainty(const et_page *page, const et_summary *summary, const et_digest *digest)
{
    uint64_t proven = summary->totals.proven;
    uint64_t judged = summary->tally.total - summary->tally.counts[ET_VERDICT_UNKNOWN];
    const char *these = judged == 1 ? "this verdict" : "these verdicts";
    if (judged > 0 && proven >= judged)
        et_page_paragraph(page, "The packets prove %s.", these);
    else if (judged > 0 && proven == 0)
        et_page_paragraph(page, "This is inferred.%s", way_to_proof(summary, digest));
    else if (judged > 0)
        et_page_paragraph(page, "The packets prove %s of %s; the rest is inferred.%s",
                          et_text_count(proven).text, these, way_to_proof(summary, digest));
}

static void put_cost(const et_page *page, const et_summary *summary)
{
    const uint64_t *cost = summary->cost.values;
    if (cost[ET_COST_WASTED_BYTES] == 0 && summary->lost_share < 0.001)
        return;
    et_listing harm = {0};
    et_cell item;
    et_cell_set(&item, "wasted %s", et_text_bytes(cost[ET_COST_WASTED_BYTES]).text);
    et_listing_add(&harm, item.text);
    et_cell_set(&item, "cost an estimated %s of the throughput",
                et_text_percent(summary->lost_share, 1).text);
    if (summary->lost_share >= 0.001)
        et_listing_add(&harm, item.text);
    et_cell_set(&item, " The Eifel response would have spared %s.",
                et_text_counted(cost[ET_COST_GO_BACK_N_AVOIDED], "retransmission").text);
    et_page_paragraph(page, "%s spurious %s %s.%s", et_text_count(cost[ET_COST_EPISODES]).text,
                      cost[ET_COST_EPISODES] == 1 ? "recovery" : "recoveries",
                      et_listing_text(&harm), cost[ET_COST_GO_BACK_N_AVOIDED] > 0 ? item.text : "");
}

static void put_retransmissions(const et_page *page, const et_summary *summary,
                                const et_digest *digest)
{
    et_page_style(page, ET_STYLE_BOLD);
    fputs(et_text_counted(summary->tally.total, "retransmission").text, page->stream);
    et_page_style(page, ET_STYLE_PLAIN);
    fprintf(page->stream, ", %s of %s",
            et_text_percent((double)summary->tally.total, (double)summary->segments).text,
            et_text_counted(summary->segments, "data segment").text);
    /* The findings count them so. */
    if (digest->resent_on_wire > summary->tally.total)
        fprintf(page->stream, " (TSO or GRO: %s on the wire)",
                et_text_count(digest->resent_on_wire).text);
    fputc('\n', page->stream);
    put_verdict(page, summary, ET_VERDICT_SPURIOUS, explain_spurious);
    put_verdict(page, summary, ET_VERDICT_GENUINE, explain_genuine);
    put_verdict(page, summary, ET_VERDICT_UNKNOWN, explain_unknown);
    put_certainty(page, summary, digest);
    put_cost(page, summary);
}

void et_put_no_tcp(const et_page *page, const et_traffic *traffic)
{
    et_listing held = {0};
    et_listing_add_skipped(&held, traffic);
    fputc('\n', page->stream);
    if (traffic->packets == 0)
        et_page_paragraph(page, "There are no packets to analyze.");
    else if (traffic->skipped[ET_SKIP_FILTERED] == traffic->packets)
        et_page_paragraph(page, "No packet matches the filter.");
    else
        et_page_paragraph(page, "There is no TCP to analyze. The packets are: %s.",
                          et_listing_text(&held));
}

void et_put_counts(const et_page *page, const et_summary *summary, const et_digest *digest)
{
    et_listing alike = {0};
    et_listing_add_look_alikes(&alike, summary);
    et_listing skipped = {0};
    et_listing_add_skipped(&skipped, &summary->traffic);
    if (summary->tally.total + alike.count + skipped.count > 0)
        fputc('\n', page->stream);
    if (summary->tally.total > 0)
        put_retransmissions(page, summary, digest);
    if (alike.count > 0)
        et_page_paragraph(page, "Set aside as look-alikes, which Wireshark may flag: %s.",
                          et_listing_text(&alike));
    if (skipped.count > 0)
        et_page_paragraph(page, "Packets skipped: %s.", et_listing_text(&skipped));
}
