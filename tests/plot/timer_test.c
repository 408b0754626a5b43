#include "fixture.h"

/* Round trips of 50 ms, and a timeout 300 ms after the segment left at 1 s. */
static et_figure *timer_figure(void)
{
    fixture self;
    fixture_init_timeout(&self, 10);
    et_direction *sender = &self.flow.directions[ET_CLIENT];
    sender->rtt = (et_rtt){.samples = 1, .sum = 50 * ET_MILLISECOND};
    sender->has_syn = true;
    self.flow.trace.items[1].rtt = 50 * ET_MILLISECOND;
    et_figure *figure =
        et_plot_timer(&self.subject, &(et_plot_options){0}, &ET_TIMER_DEFAULTS, &self.error);
    ck_assert_msg(figure != NULL, "%s", self.error.message);
    fixture_free(&self);
    return figure;
}

TEST(a_timeout_stands_as_high_as_the_sender_waited)
{
    et_figure *figure = timer_figure();
    ck_assert_int_eq(figure->y_scale, ET_SCALE_LOG_DURATION);
    const et_series *timeouts = &figure->series[ET_LAYER_SPURIOUS];
    ck_assert_uint_eq(timeouts->marks.count, 1);
    ck_assert_double_eq_tol(timeouts->marks.items[0].x, 1.3, 1e-9);
    ck_assert_double_eq_tol(timeouts->marks.items[0].y, log10(0.3), 1e-9);
    ck_assert_double_eq_tol(figure->series[ET_LAYER_RTT].marks.items[0].y, log10(0.05), 1e-9);
    ck_assert_double_eq_tol(figure->series[ET_LAYER_RTO].marks.items[0].y, log10(1), 1e-9);
    ck_assert_double_eq_tol(figure->series[ET_LAYER_TIMER].marks.items[0].x, 1, 1e-9);
    ck_assert_uint_eq(figure->series[ET_LAYER_EXPIRY].marks.count, 0);
    et_figure_free(figure);
}
