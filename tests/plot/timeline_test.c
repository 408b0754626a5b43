#include "fixture.h"

#include <string.h>

/* Flow N has a spurious timeout at N * 100 + 300 ms. */
static et_figure *timeline_of(uint64_t flows)
{
    et_error error;
    et_figure *timeline = et_plot_timeline(&error);
    for (uint64_t id = flows; id-- > 0;) {
        fixture self;
        fixture_init_timeout(&self, (int64_t)id);
        self.flow.id = id;
        et_timeline_add(timeline, &self.flow, &self.judgements);
        fixture_free(&self);
    }
    ck_assert(et_timeline_finish(timeline, &(et_plot_source){.path = "a.pcap"},
                                 &(et_plot_options){0}, &error));
    return timeline;
}

static size_t count_names(const et_layout *layout)
{
    size_t names = 0;
    for (size_t i = 0; i < layout->text.labels.count; i++)
        names += strstr(layout->text.labels.items[i].phrase.text, "192.0.2.1:40000") != NULL;
    return names;
}

TEST(an_episode_is_a_bar_in_its_flows_row)
{
    et_figure *timeline = timeline_of(3);
    et_layout layout;
    lay_out(&layout, timeline, USUAL_PAGE);
    cairo_surface_t *image = render(timeline, USUAL_PAGE);
    uint32_t spurious = et_layer_style(ET_LAYER_SPURIOUS)->color;
    const et_viewport *view = &layout.main.view;
    ck_assert_uint_eq(color_at(image, &layout, et_view_point(view, 0.58, -2)), spurious);
    ck_assert_uint_ne(color_at(image, &layout, et_view_point(view, 0.62, -2)), spurious);
    ck_assert_uint_ne(color_at(image, &layout, et_view_point(view, 0.58, -1)), spurious);
    ck_assert_double_lt(et_view_y(view, 0), et_view_y(view, -2));
    ck_assert_uint_eq(count_names(&layout), 3);
    ck_assert_str_eq(timeline->subtitle.text, "a.pcap, 3 flows. 3 episodes: 3 spurious.");
    cairo_surface_destroy(image);
    et_layout_free(&layout);
    et_figure_free(timeline);
}

TEST(crowded_rows_go_by_number_alone)
{
    et_figure *timeline = timeline_of(60);
    et_layout layout;
    lay_out(&layout, timeline, USUAL_PAGE);
    ck_assert_uint_eq(count_names(&layout), 0);
    ck_assert_uint_eq(layout.main.shapes[ET_LAYER_SPURIOUS].glyphs.count, 60);
    et_layout_free(&layout);
    et_figure_free(timeline);
}
