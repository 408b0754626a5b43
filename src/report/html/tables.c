/* A cell of numbers holds its exact value too, which script.js sorts by. */
#include "sections.h"

#include "eifeltrace/packet/endpoint.h"
#include <inttypes.h>

static void put_headings(et_markup *out, const char *class, const char *const *names)
{
    for (; *names; names++)
        et_markup_put(out, "<th scope=\"col\" class=\"%s\">%s</th>", class, *names);
}

#define HEADINGS(out, class, ...) put_headings(out, class, (const char *const[]){__VA_ARGS__, NULL})

static void put_text(et_markup *out, const char *text)
{
    et_markup_put(out, "<td class=\"text\">");
    et_markup_text(out, text);
    et_markup_put(out, "</td>");
}

static void put_number(et_markup *out, bool is_known, uint64_t value, et_word text)
{
    if (is_known)
        et_markup_put(out, "<td data-value=\"%" PRIu64 "\">%s</td>", value, text.text);
    else
        et_markup_put(out, "<td>&ndash;</td>");
}

static void put_count(et_markup *out, uint64_t count)
{
    put_number(out, true, count, et_text_count(count));
}

static void put_time(et_markup *out, bool is_known, et_time span)
{
    put_number(out, is_known, (uint64_t)span, span > 0 ? et_text_duration(span) : (et_word){"0"});
}

#define TROUBLE_HEADINGS "Stalled", "Resent", "Spurious", "Genuine", "Unknown"

static void put_trouble(et_markup *out, bool has_time, et_time stalled,
                        const et_verdict_tally *tally)
{
    put_time(out, has_time, stalled);
    put_count(out, tally->total);
    put_count(out, tally->counts[ET_VERDICT_SPURIOUS]);
    put_count(out, tally->counts[ET_VERDICT_GENUINE]);
    put_count(out, tally->counts[ET_VERDICT_UNKNOWN]);
}

static const struct {
    const char *class;
    const char *name;
} budget_parts[] = {
    {"stalled", "stalled"}, {"window", "window-limited"}, {"sending", "sending"}, {"idle", "idle"}};

/* It sorts by the share that was stalled or window-limited. */
static void put_budget(et_markup *out, const et_direction_record *direction)
{
    const et_time_budget *time = &direction->time;
    const et_time parts[] = {time->stalled, time->window_limited, time->sending, time->idle};
    double whole = 0;
    for (size_t i = 0; i < ET_COUNT(parts); i++)
        whole += (double)parts[i];
    if (!direction->has_time || whole <= 0) {
        put_text(out, "");
        return;
    }
    et_markup_put(out, "<td data-value=\"%.6f\"><div class=\"budget\" role=\"img\" title=\"",
                  ((double)time->stalled + (double)time->window_limited) / whole);
    for (size_t i = 0; i < ET_COUNT(parts); i++)
        et_markup_put(out, "%s%s %s", i > 0 ? ", " : "",
                      parts[i] > 0 ? et_text_duration(parts[i]).text : "0", budget_parts[i].name);
    et_markup_put(out, "\">");
    for (size_t i = 0; i < ET_COUNT(parts); i++)
        if (parts[i] > 0)
            et_markup_put(out, "<i class=\"%s\" style=\"width:%.1f%%\"></i>", budget_parts[i].class,
                          100 * (double)parts[i] / whole);
    et_markup_put(out, "</div></td>");
}

static void put_sender(et_markup *out, const et_report *report, const et_sender *sender)
{
    const et_direction_record *direction = &sender->direction;
    et_markup_put(out, "<tr>");
    put_number(out, true, sender->flow, et_text_word("%" PRIu64, sender->flow));
    put_text(out, et_endpoint_text(&direction->facts.endpoint).text);
    put_text(out, et_endpoint_text(&sender->receiver).text);
    put_number(out, true, direction->facts.bytes, et_text_bytes(direction->facts.bytes));
    put_time(out, direction->has_rtt, direction->mean_rtt);
    put_trouble(out, direction->has_time, direction->time.stalled, &direction->tally);
    put_budget(out, direction);
    if (report->config.capture_count > 1)
        put_text(out, et_text_input_name(report->config.captures[sender->capture].files[0]));
    et_markup_put(out, "</tr>\n");
}

static void put_extent(et_markup *out, const et_digest *digest)
{
    const uint64_t shown = digest->sender_count;
    const uint64_t troubled =
        digest->troubled_senders > shown ? digest->troubled_senders - shown : 0;
    et_markup_put(out, "<p>A row for each direction that sent data, stalled or resent, the longest "
                       "stalled first. ");
    if (digest->busy_senders == shown)
        et_markup_put(out, "None is left out.</p>\n");
    else
        et_markup_put(out, "These are %s of %s. Left out: %s, of which %s stalled or resent.</p>\n",
                      et_text_count(shown).text, et_text_count(digest->busy_senders).text,
                      et_text_count(digest->busy_senders - shown).text,
                      troubled > 0 ? et_text_count(troubled).text : "none");
}

void et_html_put_flows(et_markup *out, const et_report *report)
{
    const et_digest *digest = &report->digest;
    if (digest->sender_count == 0) {
        et_markup_put(out, "<p>No flow sent data, stalled or resent.</p>\n");
        return;
    }
    put_extent(out, digest);
    et_markup_put(out, "<p class=\"note\">RTT is the mean, from the capture point to the receiver "
                       "and back. Time budget:");
    for (size_t i = 0; i < ET_COUNT(budget_parts); i++)
        et_markup_key(out, budget_parts[i].class, budget_parts[i].name);
    et_markup_put(out, "</p>\n<div class=\"scroll\"><table id=\"senders\">\n<thead><tr>");
    HEADINGS(out, "number", "Flow");
    HEADINGS(out, "text", "Sender", "Receiver");
    HEADINGS(out, "number", "Sent", "RTT", TROUBLE_HEADINGS);
    HEADINGS(out, "text ranked", "Time budget");
    if (report->config.capture_count > 1)
        HEADINGS(out, "text", "Capture");
    et_markup_put(out, "</tr></thead>\n<tbody>\n");
    for (size_t i = 0; i < digest->sender_count; i++)
        put_sender(out, report, &digest->senders[i]);
    et_markup_put(out, "</tbody></table></div>\n");
}

void et_html_put_groups(et_markup *out, const et_report *report)
{
    const size_t count = report->groups ? et_groups_count(report->groups) : 0;
    if (count == 0)
        return;
    const char *key = et_grouping_name(report->config.grouping);
    et_markup_put(out, "<h3>By %s</h3>\n", key);
    if (count > ET_HTML_ROWS)
        et_markup_put(out, "<p>These are the worst %d. Left out: %s%s.</p>\n", ET_HTML_ROWS,
                      et_groups_are_cut(report->groups) ? "over " : "",
                      et_text_count(count - ET_HTML_ROWS).text);
    et_markup_put(out, "<div class=\"scroll\"><table id=\"groups\">\n<thead><tr>");
    HEADINGS(out, "text", "Group");
    HEADINGS(out, "number", "Flows", "Sent", TROUBLE_HEADINGS);
    et_markup_put(out, "</tr></thead>\n<tbody>\n");
    for (size_t i = 0; i < count && i < ET_HTML_ROWS; i++) {
        const et_group_record group = et_groups_get(report->groups, i);
        et_markup_put(out, "<tr>");
        put_text(out, group.key);
        put_count(out, group.sums.flows);
        put_number(out, group.has_traffic, group.sums.bytes, et_text_bytes(group.sums.bytes));
        put_trouble(out, report->summary.is_diagnosed, group.sums.stalled, &group.sums.tally);
        et_markup_put(out, "</tr>\n");
    }
    et_markup_put(out, "</tbody></table></div>\n");
}
