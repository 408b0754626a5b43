#include "text.h"

#include "eifeltrace/packet/endpoint.h"
#include "suggest.h"
#include <inttypes.h>
#include <stdlib.h>

enum {
    SHOWN_GROUPS = 20
};

/* Of a name that is too long, the end. */
static void set_capture(et_cell *cell, const et_capture_record *capture)
{
    char *name = et_text_printable(capture->files[0]);
    const char *shown = name ? name : "";
    while (strlen(shown) >= sizeof cell->text || (*shown & 0xc0) == 0x80)
        shown++;
    et_cell_set(cell, "%s", shown);
    free(name);
}

static void set_stalled(et_cell *cell, et_time stalled)
{
    if (stalled > 0)
        et_cell_set(cell, "%s", et_text_duration(stalled).text);
}

static void fill_sender(const void *context, size_t row, et_cell *cells)
{
    const et_report *report = context;
    const et_sender *sender = &report->digest.senders[row];
    const et_direction *facts = &sender->direction.facts;
    const et_verdict_tally *tally = &sender->direction.tally;
    et_cell_set(&cells[0], "%" PRIu64, sender->flow);
    et_cell_set(&cells[1], "%s", et_endpoint_text(&facts->endpoint).text);
    et_cell_set(&cells[2], "%s", et_endpoint_text(&sender->receiver).text);
    if (report->digest.troubled_senders == 0)
        et_cell_set(&cells[3], "%s", et_text_bytes(facts->bytes).text);
    set_stalled(&cells[4], sender->direction.time.stalled);
    if (report->summary.tally.total > 0) {
        et_cell_set(&cells[5], "%s", et_text_count(tally->total).text);
        et_cell_set(&cells[6], "%s", et_text_count(tally->counts[ET_VERDICT_SPURIOUS]).text);
    }
    if (report->summary.capture_count > 1)
        set_capture(&cells[7], &report->summary.captures[sender->capture]);
}

/* A stall in which nothing was resent is known by its first frame, which has no verdict. */
static const et_finding *first_to_explain(const et_report *report)
{
    for (size_t i = 0; i < report->finding_count; i++) {
        const et_finding *finding = &report->findings[i].facts;
        const et_instance *worst = &finding->worst;
        if (finding->retransmissions > 0 &&
            (worst->duration == 0 || worst->frame != worst->first_frame))
            return finding;
    }
    return NULL;
}

static void put_commands(FILE *stream, const et_report *report)
{
    const et_sender *worst = &report->digest.senders[0];
    const et_capture_record *capture = &report->summary.captures[worst->capture];
    fputs("To look closer:\n  ", stream);
    /* A shard numbers its flows by itself. Of the two ports, the higher is seldom shared. */
    const et_endpoint *own = &worst->direction.facts.endpoint;
    const et_endpoint *end = own->port > worst->receiver.port ? own : &worst->receiver;
    if (capture->has_shard)
        et_put_command(stream, capture, "--flow '%s'", et_endpoint_text(end).text);
    else
        et_put_command(stream, capture, "--flow %" PRIu64, worst->flow - capture->first_flow);
    fputc('\n', stream);
    const et_finding *first = first_to_explain(report);
    if (!first)
        return;
    fputs("  ", stream);
    et_put_command(stream, &report->summary.captures[first->flow.capture],
                   "explain --frame %" PRIu64, first->worst.frame);
    fputc('\n', stream);
}

/* Those that stalled or resent; if none did, those that sent the most. */
void et_put_senders(const et_page *page, const et_report *report)
{
    static const et_column columns[] = {
        {"FLOW", true},    {"SENDER", false}, {"RECEIVER", false}, {"SENT", true},
        {"STALLED", true}, {"RESENT", true},  {"SPURIOUS", true},  {"CAPTURE", false},
    };
    const et_digest *digest = &report->digest;
    uint64_t count = digest->troubled_senders ? digest->troubled_senders : digest->busy_senders;
    size_t shown = count < digest->sender_count ? (size_t)count : digest->sender_count;
    if (shown == 0)
        return;
    fputc('\n', page->stream);
    et_page_table(page,
                  &(et_text_table){columns, ET_COUNT(columns), shown, fill_sender, report, 0});
    if (count > shown)
        fprintf(page->stream, "... and %s; --by sums them up, and --format jsonl lists all\n",
                et_text_counted(count - shown, "more sender").text);
    if (digest->troubled_senders > 0)
        put_commands(page->stream, report);
}

static void fill_group(const void *context, size_t row, et_cell *cells)
{
    et_group_record group = et_groups_get(context, row);
    const et_group_sums *sums = &group.sums;
    if (group.has_duration && sums->stalled == 0 && sums->tally.total == 0)
        return;
    if (group.has_duration) /* as the heading writes dates */
        et_cell_set(&cells[0], "%.10s %.*s", group.key, (int)strlen(group.key) - 12,
                    group.key + 11);
    else
        et_cell_set(&cells[0], "%s", group.key);
    et_cell_set(&cells[1], "%s", et_text_count(sums->flows).text);
    if (group.has_traffic)
        et_cell_set(&cells[2], "%s", et_text_bytes(sums->bytes).text);
    set_stalled(&cells[3], sums->stalled);
    et_cell_set(&cells[4], "%s", et_text_count(sums->tally.total).text);
    if (sums->tally.total > 0 && group.has_traffic)
        et_cell_set(&cells[5], "%s",
                    et_text_percent((double)sums->tally.total, (double)sums->segments).text);
    et_cell_set(&cells[6], "%s", et_text_count(sums->tally.counts[ET_VERDICT_SPURIOUS]).text);
    et_cell_set(&cells[7], "%s", et_text_count(sums->tally.counts[ET_VERDICT_GENUINE]).text);
}

void et_put_groups(const et_page *page, const et_report *report)
{
    static const char *const keys[] = {
        [ET_BY_CLIENT] = "CLIENT",    [ET_BY_SERVER] = "SERVER",   [ET_BY_PAIR] = "HOSTS",
        [ET_BY_PORT] = "SERVER PORT", [ET_BY_TIME] = "FROM (UTC)",
    };
    const et_column columns[] = {
        {keys[report->config.grouping], false},
        {"FLOWS", true},
        {"SENT", true},
        {"STALLED", true},
        {"RESENT", true},
        {"SHARE", true},
        {"SPURIOUS", true},
        {"GENUINE", true},
    };
    bool is_by_time = report->config.grouping == ET_BY_TIME;
    size_t count = et_groups_count(report->groups);
    size_t shown = is_by_time || count < SHOWN_GROUPS ? count : SHOWN_GROUPS;
    if (count == 0)
        return;
    fputc('\n', page->stream);
    et_page_table(
        page, &(et_text_table){columns, ET_COUNT(columns), shown, fill_group, report->groups, 0});
    if (is_by_time)
        et_page_paragraph(page, "By time, in steps of %s; those without trouble are left out.",
                          et_text_duration(et_groups_get(report->groups, 0).duration).text);
    else if (et_groups_are_cut(report->groups))
        et_page_paragraph(page, "... and over %s more. The table was cut, so totals may be low.",
                          et_text_count(ET_MAX_GROUPS - shown).text);
    else if (count > shown)
        et_page_paragraph(page, "... and %s more; --format csv lists all.",
                          et_text_count(count - shown).text);
}
