#include "fixture.h"

#include <string.h>

static const et_page_setup pages[] = {
    {.width = ET_PAGE_DEFAULT_WIDTH, .height = ET_PAGE_DEFAULT_HEIGHT},
    {.width = ET_PAGE_MIN_WIDTH, .height = ET_PAGE_MIN_HEIGHT},
    {.width = ET_PAGE_MIN_WIDTH, .height = ET_PAGE_MAX_SIDE},
    {.width = ET_PAGE_MAX_SIDE, .height = ET_PAGE_MIN_HEIGHT},
    {.width = 800, .height = 540},
    {.width = 800, .height = 800},
    {.width = 3000, .height = 3000},
    {.width = 1050, .height = 900, .is_physical = true, .is_bare = true},
};

static const et_plot_zoom zooms[] = {
    {0},
    {.has_episode = true},
    {.from = 20299999 * ET_MICROSECOND,
     .to = 20300001 * ET_MICROSECOND,
     .has_from = true,
     .has_to = true},
};

static void assert_text_is_readable(const et_layout *layout)
{
    const et_label *labels = layout->text.labels.items;
    for (size_t i = 0; i < layout->text.labels.count; i++) {
        ck_assert_msg(et_box_covers(layout->page, labels[i].box), "'%s' is clipped",
                      labels[i].phrase.text);
        for (size_t j = 0; j < i; j++)
            if (et_box_overlaps(et_box_grow(labels[i].box, -0.01), labels[j].box))
                ck_abort_msg("'%s' overlaps '%s'", labels[i].phrase.text, labels[j].phrase.text);
    }
}

/* The longest endpoints and file names, and every layer that a sequence plot has. */
static et_figure *crowded_figure(et_plot_zoom zoom)
{
    char name[300] = "";
    memset(name, 'W', sizeof name - 1);
    fixture self;
    fixture_init_timeout(&self, 200);
    self.subject.source = (et_plot_source){name, .more_files = 12};
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++) {
        et_endpoint *endpoint = &self.flow.directions[side].endpoint;
        *endpoint = (et_endpoint){.port = 65535, .ip_version = 6};
        memset(endpoint->address, 0xdd, sizeof endpoint->address);
    }
    et_figure *figure = sequence_of(&self, zoom);
    ck_assert_ptr_nonnull(figure);
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        if (layer < ET_LAYER_RTT || (layer > ET_LAYER_LIFETIME && layer < ET_LAYER_RTO) ||
            layer == ET_LAYER_EPISODE)
            et_figure_add(figure, layer, 20.3, 200 * SEGMENT, 0);
    et_figure_add_named(figure, ET_LAYER_STALL, (et_interval){20.1, 20.4}, (et_word){"delay"});
    fixture_free(&self);
    return figure;
}

TEST_LOOP(no_text_overlaps_or_is_clipped, ET_COUNT(pages) * ET_COUNT(zooms))
{
    et_figure *figure = crowded_figure(zooms[(size_t)_i % ET_COUNT(zooms)]);
    et_layout layout;
    lay_out(&layout, figure, pages[(size_t)_i / ET_COUNT(zooms)]);
    assert_text_is_readable(&layout);
    ck_assert_double_gt(et_box_height(layout.main.view.box), 100);
    ck_assert_uint_ge(layout.main.x_ticks.count, 2);
    ck_assert_uint_ge(layout.main.y_ticks.count, 2);
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        if (layout.is_in_legend[layer])
            ck_assert_double_gt(layout.samples[layer].y, layout.main.view.box.bottom);
    et_layout_free(&layout);
    et_figure_free(figure);
}

TEST(the_inset_marks_the_zoom_and_hides_no_data)
{
    et_figure *figure = crowded_figure((et_plot_zoom){.has_episode = true});
    /* Data in every corner, so that the inset has to make room. */
    for (int corner = 0; corner < 4; corner++)
        et_figure_add(figure, ET_LAYER_DATA,
                      corner % 2 ? figure->main.x.low + 0.05 : figure->main.x.high - 0.05,
                      corner / 2 ? figure->main.y.low + 200 : figure->main.y.high - 200, 0);
    et_layout layout;
    lay_out(&layout, figure, USUAL_PAGE);
    ck_assert(et_box_covers(layout.main.view.box, layout.inset));
    ck_assert(et_box_covers(layout.inset, layout.zoom));
    et_point resent = et_view_point(&layout.overview.view, 20.3, 200 * SEGMENT);
    ck_assert(et_box_covers(layout.zoom, et_box_around(resent, 0)));
    const et_shapes *data = &layout.main.shapes[ET_LAYER_DATA];
    for (size_t i = 0; i < data->glyphs.count; i++)
        ck_assert(!et_box_overlaps(layout.inset, et_box_around(data->glyphs.items[i], 2)));
    et_layout_free(&layout);
    et_figure_free(figure);
}

TEST(arrows_to_one_point_keep_their_badges_apart_and_in_the_frame)
{
    et_figure *figure = crowded_figure((et_plot_zoom){.has_episode = true});
    figure->callout_count = ET_MAX_CALLOUTS;
    for (size_t i = 0; i < ET_MAX_CALLOUTS; i++)
        figure->callouts[i] =
            (et_callout){{figure->main.x.low, figure->main.y.low}, false, {"a corner"}};
    et_layout layout;
    lay_out(&layout, figure, USUAL_PAGE);
    for (size_t i = 0; i < ET_MAX_CALLOUTS; i++) {
        et_box badge = et_box_around(layout.arrows[i].from, ET_BADGE_RADIUS);
        ck_assert(et_box_covers(layout.main.view.box, badge));
        for (size_t j = 0; j < i; j++)
            ck_assert(
                !et_box_overlaps(badge, et_box_around(layout.arrows[j].from, ET_BADGE_RADIUS)));
    }
    et_layout_free(&layout);
    et_figure_free(figure);
}

TEST(stacked_panels_share_their_time_and_keep_their_text_apart)
{
    fixture self;
    fixture_init_timeout(&self, 200);
    et_figure *figure =
        et_plot_sequence(&self.subject, &(et_plot_options){.panels = 0xf}, &self.error);
    et_layout layout;
    lay_out(&layout, figure, USUAL_PAGE);
    assert_text_is_readable(&layout);
    et_box above = layout.main.view.box;
    ck_assert_uint_eq(figure->strip_count, 3);
    for (size_t i = 0; i < figure->strip_count; i++) {
        const et_viewport *view = &layout.strips[i].view;
        ck_assert_double_eq(et_view_x(view, 10), et_view_x(&layout.main.view, 10));
        ck_assert_double_gt(view->box.top, above.bottom);
        above = view->box;
    }
    et_layout_free(&layout);
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(a_span_is_named_from_where_it_begins_and_the_longer_wins_the_room)
{
    fixture self;
    fixture_init(&self);
    transfer(&self, 0, 100);
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    et_figure_add_named(figure, ET_LAYER_STALL, (et_interval){3, 3.05}, (et_word){"a short one"});
    et_figure_add_named(figure, ET_LAYER_STALL, (et_interval){3.1, 6}, (et_word){"a long one"});
    et_layout layout;
    lay_out(&layout, figure, USUAL_PAGE);
    size_t names = 0;
    for (size_t i = 0; i < layout.text.labels.count; i++) {
        const et_label *label = &layout.text.labels.items[i];
        if (strstr(label->phrase.text, " one") == NULL)
            continue;
        names++;
        ck_assert_str_eq(label->phrase.text, "a long one");
        ck_assert_double_eq_tol(label->box.left, et_view_x(&layout.main.view, 3.1), 1e-6);
    }
    ck_assert_uint_eq(names, 1);
    et_layout_free(&layout);
    et_figure_free(figure);
    fixture_free(&self);
}
