#include "eifeltrace/plot/excerpt.h"
#include "fixture.h"

#include <string.h>

enum {
    STRETCHES = 20,
    BEFORE = 4, /* segments before each stretch's timeout */
};

/* The same timeout over and over, each in a stretch of its own. Returns the packets in one. */
static size_t add_stretches(et_plot_excerpt *excerpt, fixture *stretch)
{
    et_flow *flow = &stretch->flow;
    const size_t packets = flow->trace.count;
    for (size_t round = 0; round < STRETCHES; round++) {
        ck_assert(et_plot_excerpt_add(excerpt, flow, &stretch->judgements));
        for (size_t i = 0; i < packets; i++) {
            flow->trace.items[i].frame += packets;
            flow->trace.items[i].time += 10 * ET_SECOND;
        }
        flow->retransmissions.items->frame += packets;
        flow->retransmissions.items->original_frame += packets;
        flow->retransmissions.items->time += 10 * ET_SECOND;
        flow->episodes.items->start_time += 10 * ET_SECOND;
        flow->episodes.items->end_time += 10 * ET_SECOND;
        stretch->judgements.retransmissions->evidence[0].frame += packets;
    }
    return packets;
}

TEST(a_flow_within_reach_stays_whole)
{
    fixture stretch;
    fixture_init_timeout(&stretch, BEFORE);
    et_plot_excerpt *excerpt = et_plot_excerpt_new(100, 10000);
    size_t packets = add_stretches(excerpt, &stretch);
    et_plot_subject subject = et_plot_excerpt_finish(excerpt, &stretch.flow);
    ck_assert(!subject.is_part);
    ck_assert_uint_eq(subject.flow->trace.count, STRETCHES * packets);
    ck_assert_uint_eq(subject.flow->episodes.count, STRETCHES);
    et_plot_excerpt_free(excerpt);
    fixture_free(&stretch);
}

TEST(a_long_flow_is_cut_around_the_frame_and_keeps_its_episodes_numbers)
{
    fixture stretch;
    fixture_init_timeout(&stretch, BEFORE);
    const size_t reach = 2 * stretch.flow.trace.count;
    const uint64_t frame =
        stretch.flow.retransmissions.items->frame + 11 * stretch.flow.trace.count;
    et_plot_excerpt *excerpt = et_plot_excerpt_new(frame, reach);
    add_stretches(excerpt, &stretch);
    et_plot_subject subject = et_plot_excerpt_finish(excerpt, &stretch.flow);
    const et_trace *trace = &subject.flow->trace;
    ck_assert(subject.is_part);
    ck_assert_uint_le(trace->count, 3 * reach);
    ck_assert(et_trace_find(trace, frame - reach) && et_trace_find(trace, frame + reach));

    subject.source = stretch.subject.source;
    et_figure *figure =
        et_plot_sequence(&subject, &(et_plot_options){.zoom.frame = frame}, &stretch.error);
    ck_assert_ptr_nonnull(figure);
    ck_assert_str_eq(figure->main.heading.text, "Episode 11: spurious timeout, 1 segment resent");
    ck_assert_ptr_nonnull(strstr(figure->overview.heading.text, "Part of the flow"));
    et_figure_free(figure);
    et_plot_excerpt_free(excerpt);
    fixture_free(&stretch);
}
