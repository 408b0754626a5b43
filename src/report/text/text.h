/* The sections of the text report. Each but the first begins with an empty line, or is left out. */
#ifndef EIFELTRACE_REPORT_TEXT_H
#define EIFELTRACE_REPORT_TEXT_H

#include "../format.h"
#include "eifeltrace/report/layout.h"

/* The next four, which the HTML page opens with too. */
void et_put_conclusion(const et_page *page, const et_report *report);

/* Which capture it is, and what part of it the report covers. */
void et_put_heading(const et_page *page, const et_summary *summary);

/* What went wrong, or that nothing did and where the time went. */
void et_put_findings(const et_page *page, const et_report *report);

/* The verdicts, their causes and cost, and what was set aside. */
void et_put_counts(const et_page *page, const et_summary *summary, const et_digest *digest);

void et_put_no_tcp(const et_page *page, const et_traffic *traffic);

/* The worst senders, with commands that look closer. */
void et_put_senders(const et_page *page, const et_report *report);

void et_put_groups(const et_page *page, const et_report *report);

/* One flow's directions, stalls, episodes and retransmissions. */
void et_put_details(const et_page *page, const et_flow_record *flow,
                    const et_capture_record *capture);

/* A part of "2025-05-15 08:35:50.123456", in UTC. */
typedef enum {
    ET_CLOCK_DATE,  /* "2025-05-15 08:35:50" */
    ET_CLOCK_EXACT, /* "08:35:50.123456" */
} et_clock_form;

static inline et_word et_clock_text(et_time since_1970, et_clock_form form)
{
    et_word date = et_text_date(since_1970);
    const char *time = strchr(date.text, 'T') + 1;
    return form == ET_CLOCK_DATE ? et_text_word("%.10s %.8s", date.text, time)
                                 : et_text_word("%.15s", time);
}

static inline et_text_style et_verdict_style(et_verdict verdict)
{
    if (verdict == ET_VERDICT_UNKNOWN)
        return ET_STYLE_PLAIN;
    return verdict == ET_VERDICT_SPURIOUS ? ET_STYLE_SPURIOUS : ET_STYLE_GENUINE;
}

#endif
