/* What the figures of flows have in common: titles, episodes, and the part that is shown. */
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

/* `zero` is the capture's time at which the axis starts, here and below. */
void et_subject_shade_episodes(const et_plot_subject *subject, et_time zero, et_figure *figure);

/* The episode that the zoom names; else the one that wasted most, of those that begin in `x`. */
const et_episode *et_subject_episode(const et_plot_subject *subject, const et_plot_zoom *zoom,
                                     et_time zero, et_interval x);

/* As et_frame_time(), on the zoom's episode. Fails too if the sender has no such episode. */
bool et_subject_frame_time(const et_plot_subject *subject, const et_plot_zoom *zoom, et_time zero,
                           et_figure *figure, et_error *error);

/* The retransmission that tells the episode's story: its first spurious one, or else its first. */
size_t et_subject_protagonist(const et_plot_subject *subject, const et_episode *episode);

/* From the originals that it resends to the last evidence about them, with a margin. */
et_interval et_subject_episode_span(const et_plot_subject *subject, const et_episode *episode,
                                    et_time zero);

/* "Episode 3: spurious timeout, 12 resent" */
et_phrase et_subject_episode_phrase(const et_plot_subject *subject, const et_episode *episode);

#endif
