/* What the HTML page needs beyond the records, and only a pass over the packets can give. */
#ifndef EIFELTRACE_REPORT_HTML_H
#define EIFELTRACE_REPORT_HTML_H

#include "eifeltrace/report/record.h"

/* These keep the page under 5 MB. */
enum {
    ET_HTML_PLOTS = 5,
    ET_HTML_PLOT_BYTES = 500000,
    ET_HTML_CAPTIONS = 4,
};

/* The plot of a finding. Zero is none. The report frees all its pointers. */
typedef struct {
    char *png;
    size_t size;
    char *captions[ET_HTML_CAPTIONS]; /* of its arrows; the unused are NULL */
} et_illustration;

/* Draws at most ET_HTML_PLOTS findings. It may leave any without a plot. */
typedef bool et_illustrator(void *context, const et_finding_record *findings, size_t count,
                            et_illustration *illustrations, et_error *error);

/* `analyze` sets the first three, and `merge` the rest. */
typedef struct {
    et_illustrator *illustrate;
    void *context;
    const et_source_stats *source; /* read at the finish, before the illustrator runs */
    const char *const *reports;
    size_t report_count;
} et_html_config;

#endif
