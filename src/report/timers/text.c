/* The timers report for people: the totals, the worst senders, and the very worst in full. */
#include "format.h"

#include "eifeltrace/packet/endpoint.h"
#include <inttypes.h>

enum {
    FEWEST_FOR_USUALLY = 5
};

static const size_t row_timers[] = {ET_TIMER_CAPTURED, ET_TIMER_RFC6298, ET_TIMER_WB_RTO};

static const char *timer_title(size_t timer)
{
    return timer == ET_TIMER_CAPTURED ? "captured" : et_timer_title((et_timer_kind)timer);
}

static bool is_worse(const et_sender_timing *a, const et_sender_timing *b)
{
    const et_sender_timing *senders[] = {a, b};
    uint64_t keys[2][3];
    for (size_t i = 0; i < 2; i++) {
        const et_timer_result *timers = senders[i]->timers;
        keys[i][0] = timers[ET_TIMER_CAPTURED].needless_timeouts +
                     timers[ET_TIMER_RFC6298].needless_timeouts;
        keys[i][1] = timers[ET_TIMER_CAPTURED].timeouts;
        keys[i][2] = senders[i]->direction.bytes;
    }
    for (size_t key = 0; key < ET_COUNT(keys[0]); key++)
        if (keys[0][key] != keys[1][key])
            return keys[0][key] > keys[1][key];
    return a->flow_id < b->flow_id;
}

void et_worst_senders_add(et_worst_senders *worst, const et_sender_timing *sender)
{
    size_t place = worst->count;
    if (worst->count < ET_COUNT(worst->items))
        worst->count++;
    for (; place > 0 && is_worse(sender, &worst->items[place - 1]); place--)
        if (place < worst->count)
            worst->items[place] = worst->items[place - 1];
    if (place < worst->count)
        worst->items[place] = *sender;
}

static uint64_t count_senders(const et_survey *survey)
{
    uint64_t count = 0;
    for (size_t view = 0; view < ET_VIEW_COUNT; view++)
        count += survey->senders[view] - survey->asides[view];
    return count;
}

static uint64_t count_replayed(const et_survey *survey)
{
    return survey->senders[ET_VIEW_FULL] + survey->senders[ET_VIEW_PARTIAL];
}

static void put_heading(const et_page *page, const et_survey *survey)
{
    et_page_style(page, ET_STYLE_BOLD);
    fprintf(page->stream, "%s, %s", et_text_counted(survey->flows, "TCP flow").text,
            et_text_counted(count_senders(survey), "sender").text);
    et_page_style(page, ET_STYLE_PLAIN);
    /* The total is of each flow's heavier direction, which need not be the one shown in full. */
    if (survey->goodput.flows > 0 && (survey->flows > 1 || count_senders(survey) == 1))
        fprintf(page->stream, ", goodput %s", et_text_rate((double)survey->goodput.rate).text);
    if (survey->goodput.flows > 1)
        fprintf(page->stream, ", Jain's fairness index %.3f", survey->goodput.fairness);
    fputc('\n', page->stream);
}

/* A lone sender is named, so that the caveat is not taken for one about its peer. */
static void put_caveat(const et_page *page, const et_survey *survey, const et_worst_senders *worst,
                       et_timer_view view)
{
    uint64_t count = survey->senders[view] - survey->asides[view];
    if (count == 0 || !et_timer_view_caveat(view))
        return;
    et_word whom = et_text_counted(count, "sender");
    for (size_t i = 0; count == 1 && i < worst->count; i++)
        if (worst->items[i].view == view)
            whom = et_text_word("%s", et_endpoint_text(&worst->items[i].direction.endpoint).text);
    et_page_paragraph(page, "%s for the data from %s: %s.",
                      et_timer_view_allows_replay(view) ? "Only a rough replay" : "No replay",
                      whom.text, et_timer_view_caveat(view));
}

static void fill_totals(const void *context, size_t row, et_cell *cells)
{
    const et_timer_totals *totals = &((const et_survey *)context)->timers[row_timers[row]];
    et_cell_set(&cells[0], "%s", timer_title(row_timers[row]));
    et_cell_set(&cells[1], "%s", et_text_count(totals->timeouts).text);
    et_cell_set(&cells[2], "%s", et_text_count(totals->needless_timeouts).text);
    et_cell_set(&cells[3], "%s", et_text_count(totals->synchronized_timeouts).text);
    if (totals->losses > 0) {
        et_cell_set(&cells[4], "%s", et_text_duration(totals->mean_loss_wait).text);
        et_cell_set(&cells[5], "%s", et_text_duration(totals->max_loss_wait).text);
    }
    if (totals->has_slack)
        et_cell_set(&cells[6], "%s", et_text_duration(totals->min_slack).text);
}

static void put_totals(const et_page *page, const et_survey *survey)
{
    static const et_column columns[] = {
        {"TIMER", false},    {"TIMEOUTS", true}, {"NEEDLESS", true},  {"SYNCHRONIZED", true},
        {"MEAN WAIT", true}, {"MAX WAIT", true}, {"MIN SLACK", true},
    };
    size_t rows = count_replayed(survey) > 0 ? ET_COUNT(row_timers) : 1;
    fputc('\n', page->stream);
    et_page_table(page, &(et_text_table){columns, ET_COUNT(columns), rows, fill_totals, survey, 0});
}

static void fill_sender(const void *context, size_t row, et_cell *cells)
{
    const et_sender_timing *sender = &((const et_worst_senders *)context)->items[row];
    et_cell_set(&cells[0], "%" PRIu64, sender->flow_id);
    et_cell_set(&cells[1], "%s", et_endpoint_text(&sender->direction.endpoint).text);
    et_cell_set(&cells[2], "%s", et_vantage_name(sender->direction.vantage));
    et_cell_set(&cells[3], "%s",
                sender->has_goodput ? et_text_rate((double)sender->goodput).text : "-");
    for (size_t i = 0; i < ET_COUNT(row_timers); i++) {
        const et_timer_result *result = &sender->timers[row_timers[i]];
        if (sender->is_replayed || row_timers[i] == ET_TIMER_CAPTURED)
            et_cell_set(&cells[4 + i], "%s/%s", et_text_count(result->needless_timeouts).text,
                        et_text_count(result->timeouts).text);
    }
}

static void put_senders(const et_page *page, const et_survey *survey, const et_worst_senders *worst)
{
    static const et_column columns[] = {
        {"FLOW", true},     {"SENDER", false},  {"SEEN AT", false}, {"GOODPUT", true},
        {"CAPTURED", true}, {"RFC 6298", true}, {"WB-RTO", true},
    };
    fputs("\nNeedless/all timeouts by sender:\n", page->stream);
    et_page_table(
        page, &(et_text_table){columns, ET_COUNT(columns), worst->count, fill_sender, worst, 0});
    uint64_t others = count_senders(survey) - worst->count;
    if (others > 0)
        fprintf(page->stream, "... and %s; --json lists them all\n",
                et_text_counted(others, "more sender").text);
}

static void set_spread(et_cell *cell, const et_spread *spread)
{
    if (spread->count > 0)
        et_cell_set(cell, "%s / %s / %s", et_text_duration(spread->min).text,
                    et_text_duration(spread->median).text, et_text_duration(spread->max).text);
}

static void fill_timer(const void *context, size_t row, et_cell *cells)
{
    const et_timer_result *result = &((const et_sender_timing *)context)->timers[row_timers[row]];
    et_cell_set(&cells[0], "%s", timer_title(row_timers[row]));
    et_cell_set(&cells[1], "%s", et_text_count(result->timeouts).text);
    et_cell_set(&cells[2], "%s", et_text_count(result->needless_timeouts).text);
    if (result->needless_timeouts > 0)
        et_cell_set(&cells[3], "%s", et_text_duration(result->first_needless).text);
    set_spread(&cells[4], &result->slack);
}

static void fill_wait(const void *context, size_t row, et_cell *cells)
{
    et_cell_set(&cells[0], "%s", timer_title(row_timers[row]));
    set_spread(&cells[1], &((const et_sender_timing *)context)->timers[row_timers[row]].loss_wait);
}

static void put_margin(const et_page *page, const et_spread *slack)
{
    if (slack->count < FEWEST_FOR_USUALLY || slack->median <= 0)
        return;
    et_word worst =
        slack->min < 0
            ? et_text_word("one ACK came %s too late", et_text_duration(-slack->min).text)
            : et_text_word("at the worst moment, %s", et_text_duration(slack->min).text);
    fputc('\n', page->stream);
    et_page_paragraph(page, "Under RFC 6298 this flow can usually take a sudden delay of %s; %s.",
                      et_text_duration(slack->median).text, worst.text);
}

static void put_details(const et_page *page, const et_sender_timing *sender)
{
    static const et_column timer_columns[] = {
        {"TIMER", false},
        {"TIMEOUTS", true},
        {"NEEDLESS", true},
        {"THE FIRST AT", true},
        {"SLACK: MIN / MEDIAN / MAX", false},
    };
    static const et_column wait_columns[] = {{"TIMER", false}, {"WAIT: MIN / MEDIAN / MAX", false}};
    const et_direction *direction = &sender->direction;
    fputc('\n', page->stream);
    et_page_paragraph(
        page, "Flow %" PRIu64 ", %s to %s, RTT %s to %s", sender->flow_id,
        et_endpoint_text(&direction->endpoint).text, et_endpoint_text(&sender->receiver).text,
        et_text_duration(direction->rtt.min).text, et_text_duration(direction->rtt.max).text);
    et_page_table(page, &(et_text_table){timer_columns, ET_COUNT(timer_columns),
                                         ET_COUNT(row_timers), fill_timer, sender, 2});
    uint64_t losses = sender->timers[ET_TIMER_CAPTURED].loss_wait.count;
    if (losses > 0) {
        fprintf(page->stream, "\nReal losses that held it up: %s\n", et_text_count(losses).text);
        et_page_table(page, &(et_text_table){wait_columns, ET_COUNT(wait_columns),
                                             ET_COUNT(row_timers), fill_wait, sender, 2});
    }
    put_margin(page, &sender->timers[ET_TIMER_RFC6298].slack);
}

static void put_key(const et_page *page, const et_survey *survey)
{
    fputc('\n', page->stream);
    fputs("Captured: what the sender's own timer did.\n", page->stream);
    if (count_replayed(survey) > 0) {
        et_page_paragraph(page,
                          "RFC 6298 (the standard timer; minimum %s, granularity %s) and WB-RTO (a "
                          "randomized one; seed %" PRIu64 ") are estimates: each is run over the "
                          "captured ACKs.",
                          et_text_duration(survey->options.min_rto).text,
                          et_text_duration(survey->options.granularity).text, survey->options.seed);
        fputs("Slack: the time left on the timer when an ACK came.\n", page->stream);
    }
    if (survey->timers[ET_TIMER_CAPTURED].losses > 0)
        fputs("Wait: from a real loss to the resend that repaired it; for a replayed timer,\n"
              "  as if there were no fast retransmit.\n",
              page->stream);
    if (survey->flows > 1)
        fprintf(page->stream, "Synchronized: within %s of another flow's timeout.\n",
                et_text_duration(survey->sync_window).text);
    fputs("Needless: the ACK was on its way.", page->stream);
    uint64_t unknown = survey->timers[ET_TIMER_CAPTURED].unknown_timeouts;
    if (unknown > 0)
        fprintf(page->stream, " Not known for %s.",
                et_text_counted(unknown, "captured timeout").text);
    fputc('\n', page->stream);
}

void et_timers_put_text(const et_page *page, const et_survey *survey, const et_worst_senders *worst)
{
    put_heading(page, survey);
    for (et_timer_view view = 0; view < ET_VIEW_COUNT; view++)
        put_caveat(page, survey, worst, view);
    if (worst->count == 0) {
        fputs("No TCP data was sent, so there is no timer to replay.\n", page->stream);
        return;
    }
    if (survey->flows > 1)
        put_totals(page, survey);
    if (worst->count > 1 || !worst->items[0].is_replayed)
        put_senders(page, survey, worst);
    size_t detailed = survey->flows > 1 ? 1 : worst->count;
    for (size_t i = 0; i < detailed; i++)
        if (worst->items[i].is_replayed)
            put_details(page, &worst->items[i]);
    put_key(page, survey);
}
