/*
 * The figures that can be made of flows. Each function that returns one returns NULL on failure,
 * and keeps no pointer to its arguments. Write and free the figure with page.h.
 */
#ifndef EIFELTRACE_PLOT_FIGURES_H
#define EIFELTRACE_PLOT_FIGURES_H

#include "eifeltrace/base/text.h"
#include "eifeltrace/diagnose/findings.h"
#include "eifeltrace/pair/pairing.h"
#include "eifeltrace/plot/page.h"
#include "eifeltrace/timing/history.h"

/* Where the data came from, for the subtitle. The paths may hold any bytes. */
typedef struct {
    const char *path;
    size_t more_files;         /* further pieces of the same capture */
    const char *receiver_path; /* or NULL */
    et_time start;             /* of the capture, since 1970 */
} et_plot_source;

/* The data that `sender` sends in a flow that has its trace. */
typedef struct {
    et_plot_source source;
    const et_flow *flow;
    const et_judgements *judgements;
    et_side sender;
    const et_pairing *pairing;     /* NULL unless it holds this flow */
    et_trace other_trace;          /* with a pairing */
    const et_diagnosis *diagnosis; /* NULL to show no stalls */
    const et_finding *finding;     /* that the plot is about, or NULL */
    bool is_part;                  /* the flow holds only some of its stretches */
} et_plot_subject;

/* The stall of that side which the frame is part of, or NULL. */
const et_stall *et_plot_stall_at(const et_plot_subject *subject, et_side side, uint64_t frame);

/* Zero shows everything. Times are those of the figure's axis, and override an episode's. */
typedef struct {
    uint64_t episode;
    uint64_t frame; /* zooms in on its stall, or else its episode, or else its neighbours */
    et_time from;
    et_time to;
    bool has_episode;
    bool has_from;
    bool has_to;
    bool is_from_by_clock; /* so it counts from the capture's start, wherever the axis begins */
    bool is_to_by_clock;
} et_plot_zoom;

typedef enum {
    ET_ALIGN_SYN, /* or by the clock, if the captures share no SYN */
    ET_ALIGN_CLOCK,
} et_alignment;

/* How the receiver's trace is laid over the sender's. Zero holds the defaults. */
typedef struct {
    et_alignment alignment;
    uint64_t offset; /* bytes */
    bool has_offset;
} et_plot_overlay;

typedef enum {
    ET_PANEL_SEQUENCE,
    ET_PANEL_RTT,
    ET_PANEL_FLIGHT,
    ET_PANEL_GOODPUT,
    ET_PANEL_COUNT,
} et_panel_kind;

const char *et_panel_name(et_panel_kind kind);

enum {
    ET_MAX_MARK_NAME = 24 /* bytes */
};

/* A span of the axis that the user names. The segments sent in it get a mark of their own. */
typedef struct {
    et_time from;
    et_time to;
    et_word name; /* printable UTF-8; empty for no span */
} et_plot_mark;

/* Zero holds the defaults. Each kind of figure reads what applies to it. */
typedef struct {
    et_plot_zoom zoom;
    et_plot_overlay overlay;
    et_plot_mark mark;
    unsigned panels; /* bits 1 << et_panel_kind; 0 for the sequence alone */
    bool is_single;  /* a dense flow gets no second panel on its worst part */
    bool is_time_of_day;
} et_plot_options;

/* Fails if the zoom is on no episode or frame of the sender's, or on a time without packets. */
et_figure *et_plot_sequence(const et_plot_subject *subject, const et_plot_options *options,
                            et_error *error);

/* Fails likewise, and if the capture allows no replay of the timer. */
et_figure *et_plot_timer(const et_plot_subject *subject, const et_plot_options *options,
                         const et_timer_options *timer, et_error *error);

/* A timeline takes flows in any order, without traces, and must be finished before it is written.
 */
et_figure *et_plot_timeline(et_error *error);
void et_timeline_add(et_figure *timeline, const et_flow *flow, const et_judgements *judgements);

/* Fails if there is no flow, or none in the zoom's time. */
bool et_timeline_finish(et_figure *timeline, const et_plot_source *source,
                        const et_plot_options *options, et_error *error);

#endif
