/* The report as one web page: page.html, with a section in the place of each {{name}}. */
#include "../text/text.h"
#include "sections.h"

#include <stdlib.h>

/* The files beside this one, by way of embed.sh. */
extern const char et_html_page[];
extern const char et_html_style[];
extern const char et_html_script[];

static void add(et_report *report, const et_flow_record *flow)
{
    et_digest_add(&report->digest, flow, ET_HTML_ROWS);
    et_strip_bins_add(&report->html.strip, flow, &report->config.captures[flow->capture]);
    for (size_t side = 0; side < 2; side++)
        report->html.vantages[flow->directions[side].facts.vantage] +=
            flow->directions[side].facts.bytes > 0;
}

static bool illustrate(et_report *report, et_error *error)
{
    const et_html_config *config = &report->config.html;
    if (config->source)
        report->html.source = *config->source;
    size_t count = (size_t)et_min((int64_t)report->finding_count, ET_HTML_PLOTS);
    return !config->illustrate || count == 0 ||
           config->illustrate(config->context, report->findings, count, report->html.illustrations,
                              error);
}

static void release(et_report *report)
{
    for (size_t i = 0; i < ET_HTML_PLOTS; i++) {
        et_illustration *plot = &report->html.illustrations[i];
        free(plot->png);
        for (size_t j = 0; j < ET_HTML_CAPTIONS; j++)
            free(plot->captions[j]);
    }
}

static void put_name(et_markup *out, const et_report *report)
{
    const et_capture_record *capture = report->config.captures;
    const char *slash = strrchr(capture->files[0], '/');
    if (report->config.capture_count > 1)
        et_markup_text(out, et_text_counted(report->config.capture_count, "capture").text);
    else
        et_markup_text(out, slash ? slash + 1 : et_text_input_name(capture->files[0]));
    if (report->config.capture_count == 1 && capture->file_count > 1)
        et_markup_put(out, " and %s", et_text_counted(capture->file_count - 1, "more file").text);
}

static void put_status(et_markup *out, const et_report *report)
{
    size_t major = 0;
    for (size_t i = 0; i < report->finding_count; i++)
        major += report->findings[i].facts.is_major;
    if (major > 0)
        et_markup_put(out, "<span class=\"badge major\">%s</span>",
                      et_text_counted(major, "major finding").text);
    else if (report->summary.flows > 0 && report->summary.undiagnosed_flows == 0)
        et_markup_put(out, "<span class=\"badge\">no major finding</span>");
}

static bool begins(const char *text, const char *with)
{
    return strncmp(text, with, strlen(with)) == 0;
}

/* An item's number or indent hangs in the margin, and is still there when the text is copied. */
static void put_line(et_markup *out, const char *line)
{
    const size_t digits = strspn(line, "0123456789");
    const bool is_item = digits > 0 && begins(line + digits, ". ");
    const size_t lead = is_item ? digits + strlen(". ") : strspn(line, " ");
    const char *words = line + lead;
    const bool is_fixed =
        begins(words, "eifeltrace ") || begins(words, "Wireshark") || strstr(words, "  ");
    if (lead > 0)
        et_markup_put(out, "<div class=\"hang %s%s\"><span>%.*s</span>", is_item ? "item" : "sub",
                      is_fixed ? " fixed" : "", (int)lead, line);
    else
        et_markup_put(out, "<div>");
    const size_t title = is_item && !is_fixed ? strcspn(words, ":") : 0;
    if (title > 0 && title < sizeof(et_word)) {
        et_markup_put(out, "<b>");
        et_markup_text(out, et_text_word("%.*s", (int)title, words).text);
        et_markup_put(out, "</b>");
        words += title;
    }
    et_markup_text(out, words);
    et_markup_put(out, "%s</div>\n", *line ? "" : "<br>");
}

/* The words of the text report, in lines that the browser or the ticket will wrap. */
static void put_conclusion(et_markup *out, const et_report *report)
{
    et_draft draft;
    if (!et_draft_open(&draft, out))
        return;
    et_put_conclusion(&(et_page){.stream = draft.stream, .is_unwrapped = true}, report);
    et_draft_close(&draft, out, put_line);
}

static void put_section(et_markup *out, const char *name, const et_report *report,
                        const et_warnings *warnings)
{
    static const struct {
        const char *name;
        void (*put)(et_markup *out, const et_report *report);
    } sections[] = {
        {"name", put_name},
        {"status", put_status},
        {"conclusion", put_conclusion},
        {"strip", et_html_put_strip},
        {"findings", et_html_put_findings},
        {"flows", et_html_put_flows},
        {"groups", et_html_put_groups},
    };
    if (strcmp(name, "style") == 0)
        fputs(et_html_style, out->stream);
    if (strcmp(name, "script") == 0)
        fputs(et_html_script, out->stream);
    if (strcmp(name, "quality") == 0)
        et_html_put_quality(out, report, warnings);
    for (size_t i = 0; i < ET_COUNT(sections); i++)
        if (strcmp(name, sections[i].name) == 0)
            sections[i].put(out, report);
}

static void finish(et_report *report, const et_warnings *warnings)
{
    et_markup out = {.stream = report->config.output->stream};
    const char *rest = et_html_page;
    for (const char *place; (place = strstr(rest, "{{"));) {
        et_markup_put(&out, "%.*s", (int)(place - rest), rest);
        const char *name = place + strlen("{{");
        int length = (int)strcspn(name, "}");
        put_section(&out, et_text_word("%.*s", length, name).text, report, warnings);
        rest = name + length + strlen("}}");
    }
    fputs(rest, out.stream);
    report->sink.is_out_of_memory |= out.is_out_of_memory;
}

const et_format_writer et_html_writer = {
    .add = add, .prepare = illustrate, .finish = finish, .release = release};
