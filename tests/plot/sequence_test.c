#include "fixture.h"

#include <string.h>

TEST(arrows_lead_from_the_original_to_the_deciding_ack)
{
    fixture self;
    fixture_init_timeout(&self, 10);
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    const struct {
        et_point target;
        const char *caption;
    } expected[] = {
        {{1.0, 10000}, "frame 21: the original"},
        {{1.3, 10000}, "frame 22: resent on a timeout, 300 ms later; spurious, inferred"},
        {{1.4, 11000}, "frame 23: this ACK echoes the original"},
    };
    ck_assert_uint_eq(figure->callout_count, ET_COUNT(expected));
    for (size_t i = 0; i < ET_COUNT(expected); i++) {
        ck_assert_double_eq_tol(figure->callouts[i].target.x, expected[i].target.x, 1e-9);
        ck_assert_double_eq(figure->callouts[i].target.y, expected[i].target.y);
        ck_assert_str_eq(figure->callouts[i].caption.text, expected[i].caption);
    }
    ck_assert_str_eq(figure->title.text, "Flow 0: 192.0.2.1:40000 → 192.0.2.2:80");
    ck_assert_str_eq(figure->subtitle.text,
                     "upload.pcap, taken at the sender. 1 retransmission: 1 spurious.");
    ck_assert_int_eq(figure->overview_place, ET_OVERVIEW_NONE);
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(a_dense_flow_gets_a_panel_on_its_worst_episode)
{
    fixture self;
    fixture_init_timeout(&self, 500);
    resend(&self, 60000, 510L * SEGMENT, ET_VERDICT_GENUINE);
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    ck_assert_int_eq(figure->overview_place, ET_OVERVIEW_BESIDE);
    ck_assert_str_eq(figure->main.heading.text, "Episode 0: spurious timeout, 1 segment resent");
    ck_assert(et_interval_holds(figure->main.x, 50.0) && et_interval_holds(figure->main.x, 50.4));
    ck_assert_double_lt(et_interval_length(figure->main.x), 1);
    ck_assert(et_interval_holds(figure->overview.x, 0) &&
              et_interval_holds(figure->overview.x, 60));
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(one_needless_retransmission_does_not_outweigh_a_large_loss)
{
    fixture self;
    fixture_init_timeout(&self, 500);
    resend(&self, 60000, 510L * SEGMENT, ET_VERDICT_GENUINE);
    self.judgements.episodes[1].counts[ET_VERDICT_GENUINE] = 3;
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    ck_assert_str_eq(figure->main.heading.text, "Episode 1: timeout, 3 segments resent");
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(an_episode_as_dense_as_the_flow_gets_a_panel_on_its_start)
{
    fixture self;
    fixture_init(&self);
    transfer(&self, 0, 10);
    resend(&self, 1000, 9L * SEGMENT, ET_VERDICT_GENUINE);
    transfer(&self, 10, 6000);
    self.flow.episodes.items[0].end_time = self.flow.end_time;
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    ck_assert_int_eq(figure->overview_place, ET_OVERVIEW_BESIDE);
    ck_assert(et_interval_holds(figure->main.x, 1));
    ck_assert_double_lt(et_interval_length(figure->main.x), 12);
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(a_second_retransmission_points_back_at_the_first)
{
    fixture self;
    fixture_init(&self);
    send_data(&self, 0, 0);
    resend(&self, 300, 0, ET_VERDICT_GENUINE);
    resend(&self, 900, 0, ET_VERDICT_SPURIOUS);
    et_retransmission *second = &self.flow.retransmissions.items[1];
    second->original_frame = 1;
    send_ack(&self, 950, SEGMENT);
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    ck_assert_uint_eq(figure->callout_count, 4);
    ck_assert_str_eq(figure->callouts[1].caption.text, "frame 2: an earlier retransmission");
    ck_assert_ptr_nonnull(strstr(figure->callouts[2].caption.text, "600 ms later"));
    ck_assert_str_eq(figure->callouts[3].caption.text, "frame 4: this ACK echoes the original");
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(a_far_window_edge_or_sack_does_not_squash_the_data)
{
    fixture self;
    fixture_init(&self);
    transfer(&self, 0, 10);
    et_packet *ack = send_ack(&self, 1000, 10L * SEGMENT);
    ack->window = 1U << 30;
    ack->sack_count = 1;
    ack->sack[0].start = 1 << 29;
    ack->sack[0].end = 1 << 30;
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    ck_assert_double_lt(figure->main.y.high, 11 * SEGMENT);
    ck_assert(!et_figure_shows(figure, &figure->main, ET_LAYER_SACK));
    ck_assert_uint_eq(figure->callout_count, 0);
    ck_assert_ptr_nonnull(strstr(figure->subtitle.text, "No retransmissions."));
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(a_window_of_unknown_scale_is_left_out)
{
    fixture self;
    fixture_init_timeout(&self, 10);
    self.flow.directions[ET_SERVER].knows_window_scale = false;
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    ck_assert_uint_eq(figure->series[ET_LAYER_WINDOW].marks.count, 0);
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(a_time_range_is_shown_exactly_without_arrows_to_beyond_it)
{
    fixture self;
    fixture_init_timeout(&self, 10);
    et_figure *figure = sequence_of(&self, (et_plot_zoom){.from = 1200 * ET_MILLISECOND,
                                                          .to = 2 * ET_SECOND,
                                                          .has_from = true,
                                                          .has_to = true});
    ck_assert_double_eq(figure->main.x.low, 1.2);
    ck_assert_double_eq(figure->main.x.high, 2);
    ck_assert_int_eq(figure->overview_place, ET_OVERVIEW_INSET);
    ck_assert_uint_eq(figure->callout_count, 2);
    et_figure_free(figure);
    fixture_free(&self);
}

static const struct {
    et_plot_zoom zoom;
    const char *complaint;
} refusals[] = {
    {{.episode = 1, .has_episode = true}, "there is no episode 1: flow 0 has only episode 0"},
    {{.from = 9 * ET_SECOND, .has_from = true}, "runs from 0.00 to 2.45 s"},
    {{.from = 1100 * ET_MILLISECOND, .to = 1200 * ET_MILLISECOND, .has_from = true, .has_to = true},
     "nothing to plot in that time range"},
};

TEST_LOOP(refuses_a_zoom_on_nothing, ET_COUNT(refusals))
{
    fixture self;
    fixture_init_timeout(&self, 10);
    ck_assert_ptr_null(sequence_of(&self, refusals[_i].zoom));
    ck_assert_msg(strstr(self.error.message, refusals[_i].complaint), "%s", self.error.message);
    fixture_free(&self);
}

static void burst(fixture *self, int64_t time, int64_t first)
{
    for (int64_t i = 0; i < 5; i++)
        send_data(self, time + i, (first + i) * SEGMENT);
    send_ack(self, time + 5, (first + 5) * SEGMENT);
}

TEST(the_axis_breaks_across_a_silence_unless_times_are_given)
{
    fixture self;
    fixture_init(&self);
    burst(&self, 0, 0);
    burst(&self, 3005, 5);
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    const et_breaks *breaks = &figure->main.breaks;
    ck_assert_uint_eq(breaks->count, 1);
    ck_assert_double_eq_tol(breaks->items[0].silence, 3, 1e-9);
    ck_assert(breaks->items[0].cut.low > 0.005 && breaks->items[0].cut.high < 3.005);
    ck_assert_double_lt(et_unbroken_length(figure->main.x, breaks), 0.015);
    et_figure_free(figure);

    figure = sequence_of(&self, (et_plot_zoom){.has_from = true});
    ck_assert_uint_eq(figure->main.breaks.count, 0);
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(lone_probes_and_their_acks_keep_an_even_axis)
{
    fixture self;
    fixture_init(&self);
    for (int64_t time = 1000; time <= 8000; time *= 2) {
        send_data(&self, time, 0);
        send_ack(&self, time + 1, 0)->window = 0;
    }
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    ck_assert_uint_eq(figure->main.breaks.count, 0);
    ck_assert_uint_eq(figure->series[ET_LAYER_ZERO_WINDOW].marks.count, 4);
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(flags_have_marks_and_a_stray_ack_stretches_nothing)
{
    fixture self;
    fixture_init(&self);
    transfer(&self, 0, 3);
    self.flow.trace.items[0].flags = ET_TCP_SYN;
    self.flow.trace.items[4].flags |= ET_TCP_FIN;
    send_ack(&self, 300, 1800000000);
    et_packet *reset = send_ack(&self, 400, 0);
    reset->flags = ET_TCP_RST;
    reset->window = 0;
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    ck_assert_double_lt(figure->main.y.high, 4 * SEGMENT);
    const et_layer layers[] = {ET_LAYER_SYN, ET_LAYER_FIN, ET_LAYER_STRAY, ET_LAYER_RESET};
    for (size_t i = 0; i < ET_COUNT(layers); i++) {
        ck_assert_uint_eq(figure->series[layers[i]].marks.count, 1);
        ck_assert_double_eq(figure->series[layers[i]].marks.items[0].y, i == 0 ? 0 : 3 * SEGMENT);
    }
    ck_assert_uint_eq(figure->series[ET_LAYER_ZERO_WINDOW].marks.count, 0);
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(an_icmp_error_stands_at_the_segment_that_it_quotes)
{
    fixture self;
    fixture_init(&self);
    transfer(&self, 0, 3);
    *send_ack(&self, 300, 0) =
        (et_packet){.frame = 7, .time = 300 * ET_MILLISECOND, .seq = SEGMENT, .role = ET_ROLE_ICMP};
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    ck_assert_uint_eq(figure->series[ET_LAYER_ICMP].marks.count, 1);
    ck_assert_double_eq(figure->series[ET_LAYER_ICMP].marks.items[0].y, SEGMENT);
    ck_assert_uint_eq(figure->series[ET_LAYER_DATA].marks.count, 3);
    et_figure_free(figure);
    fixture_free(&self);
}
