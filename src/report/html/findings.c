#include "../text/suggest.h"
#include "../text/text.h"
#include "sections.h"

#include "eifeltrace/packet/endpoint.h"
#include <inttypes.h>

static void put_evidence(et_markup *out, const et_finding *finding,
                         const et_capture_record *capture)
{
    const et_instance *worst = &finding->worst;
    const et_endpoint *ends = finding->flow.endpoints;
    et_markup_put(out, "<dt>Worst instance</dt><dd>Flow %" PRIu64 ", %s &rarr; %s, at %.12s UTC",
                  finding->flow.id, et_endpoint_text(&ends[finding->from]).text,
                  et_endpoint_text(&ends[et_side_other(finding->from)]).text,
                  et_clock_text(et_capture_date(capture, worst->time), ET_CLOCK_EXACT).text);
    if (worst->duration > 0)
        et_markup_put(out, ", stalled for %s", et_text_duration(worst->duration).text);
    et_markup_put(out, "</dd>\n<dt>Evidence</dt><dd>");
    if (worst->first_frame < worst->last_frame)
        et_markup_put(out, "Frames %" PRIu64 " to %" PRIu64, worst->first_frame, worst->last_frame);
    else
        et_markup_put(out, "Frame %" PRIu64, worst->frame);
    et_markup_put(out, "</dd>\n");
}

static void put_filter(et_markup *out, const et_report *report, const et_finding_record *finding)
{
    et_markup_put(out, "<dt>Wireshark filter</dt><dd><code>");
    et_markup_text(out, finding->wireshark_filter);
    et_markup_put(out, "</code>");
    if (finding->file &&
        (report->config.capture_count > 1 || report->config.captures->file_count > 1)) {
        et_markup_put(out, " in ");
        et_markup_text(out, finding->file);
    }
    et_markup_put(out, "</dd>\n");
}

static void put_plot_command(et_markup *out, const et_finding *finding,
                             const et_capture_record *capture)
{
    et_draft draft;
    if (!et_draft_open(&draft, out))
        return;
    et_put_command(draft.stream, capture, "plot --frame %" PRIu64 " -o %s.png",
                   finding->worst.frame, et_trouble_name(finding->kind));
    et_markup_put(out, "<dt>To plot it</dt><dd><code>");
    et_draft_close(&draft, out, et_markup_text);
    et_markup_put(out, "</code></dd>\n");
}

static void put_plot(et_markup *out, const et_illustration *plot, uint64_t frame)
{
    et_markup_put(out,
                  "<figure><img alt=\"Sequence numbers over time around "
                  "frame %" PRIu64 "\" src=\"data:image/png;base64,",
                  frame);
    et_markup_base64(out, plot->png, plot->size);
    et_markup_put(out, "\">\n<figcaption><ol>");
    for (size_t i = 0; i < ET_HTML_CAPTIONS && plot->captions[i]; i++) {
        et_markup_put(out, "<li>");
        et_markup_text(out, plot->captions[i]);
        et_markup_put(out, "</li>");
    }
    et_markup_put(out, "</ol></figcaption></figure>\n");
}

static void put_finding(et_markup *out, const et_report *report, size_t index)
{
    const et_finding *finding = &report->findings[index].facts;
    const et_capture_record *capture = &report->config.captures[finding->flow.capture];
    const et_illustration plot =
        index < ET_HTML_PLOTS ? report->html.illustrations[index] : (et_illustration){0};
    const bool has_plot = plot.png && plot.size <= ET_HTML_PLOT_BYTES;
    const char *severity = finding->is_major ? "major" : "minor";
    /* The text opens with its kind. */
    const int title = (int)strcspn(finding->text, ":");
    et_markup_put(out, "<article id=\"finding-%zu\">\n<h3>%zu. ", index + 1, index + 1);
    et_markup_text(out, et_text_word("%.*s", title, finding->text).text);
    et_markup_put(out, " <span class=\"badge %s\">%s</span></h3>\n<p>", severity, severity);
    et_markup_text(out, finding->text + title + strspn(finding->text + title, ": "));
    et_markup_put(out, "</p>\n");
    if (has_plot)
        put_plot(out, &plot, finding->worst.frame);
    et_markup_put(out, "<dl>\n");
    put_evidence(out, finding, capture);
    put_filter(out, report, &report->findings[index]);
    if (!has_plot)
        put_plot_command(out, finding, capture);
    if (finding->next[0])
        et_markup_define(out, "Next step", finding->next);
    et_markup_put(out, "</dl>\n</article>\n");
}

void et_html_put_findings(et_markup *out, const et_report *report)
{
    if (report->finding_count == 0)
        et_markup_put(out, "<p>None.</p>\n");
    for (size_t i = 0; i < report->finding_count; i++)
        put_finding(out, report, i);
}
