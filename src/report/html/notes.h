/* What the page keeps of the flows that pass, beside the digest, and of the packets. */
#ifndef EIFELTRACE_REPORT_HTML_NOTES_H
#define EIFELTRACE_REPORT_HTML_NOTES_H

#include "eifeltrace/report/html.h"
#include "strip_bins.h"

/* Zero is empty. */
typedef struct {
    et_strip_bins strip;
    uint64_t vantages[ET_VANTAGE_RECEIVER + 1]; /* of the senders of payload */
    et_source_stats source;                     /* its numbers; the pointers do not last */
    et_illustration illustrations[ET_HTML_PLOTS];
} et_html_notes;

#endif
