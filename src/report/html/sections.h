/* The parts of the page, each for a place in page.html. */
#ifndef EIFELTRACE_REPORT_HTML_SECTIONS_H
#define EIFELTRACE_REPORT_HTML_SECTIONS_H

#include "../format.h"
#include "markup.h"

enum {
    ET_HTML_ROWS = ET_DIGEST_SENDERS
};

void et_html_put_strip(et_markup *out, const et_report *report);
void et_html_put_findings(et_markup *out, const et_report *report);
void et_html_put_flows(et_markup *out, const et_report *report);
void et_html_put_groups(et_markup *out, const et_report *report);
void et_html_put_quality(et_markup *out, const et_report *report, const et_warnings *warnings);

#endif
