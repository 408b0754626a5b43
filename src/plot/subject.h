/* What the figures of flows have in common: titles and shaded spans. */
#ifndef EIFELTRACE_PLOT_SUBJECT_H
#define EIFELTRACE_PLOT_SUBJECT_H

#include "eifeltrace/plot/figures.h"
#include "figure.h"

#define ET_CAPTURE_TIME_TITLE "Time since the capture began"

/* "upload.pcap and 2 more files" */
et_phrase et_source_phrase(const et_plot_source *source);

/* "192.0.2.1:40000 → 192.0.2.2:80", or with another arrow. */
et_phrase et_flow_phrase(const et_flow *flow, et_side sender, const char *arrow);

/* Counts the marks into the subtitle: "5 retransmissions: 3 spurious, 2 genuine." */
void et_append_verdict_counts(et_figure *figure, const char *noun);

/* Sets the title, and begins the subtitle with where the flow was captured. */
void et_subject_name(const et_plot_subject *subject, et_figure *figure);

/* "outage, 8.8 s" */
et_word et_stall_name(const et_plot_subject *subject, const et_stall *stall);

et_interval et_stall_span(const et_stall *stall, et_time zero);

static inline size_t et_subject_stall_count(const et_plot_subject *subject)
{
    return subject->diagnosis != NULL ? subject->diagnosis->stalls.count : 0;
}

/* Shades the sender's episodes and stalls. `zero` is the capture's time at which the axis starts.
 */
void et_subject_shade(const et_plot_subject *subject, et_time zero, et_figure *figure);

/* Call it once the figure is framed, so that the span stretches no axis. */
void et_shade_mark(et_figure *figure, const et_plot_mark *mark);

/* A mark as high as the duration, which a logarithmic axis can show. */
void et_add_duration(et_figure *figure, et_layer layer, et_time time, et_time duration);

#endif
