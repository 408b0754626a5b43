#include "fixture.h"

#include <string.h>

static const et_page_setup pages[] = {
    {ET_IMAGE_PNG, ET_PAGE_DEFAULT_WIDTH, ET_PAGE_DEFAULT_HEIGHT},
    {ET_IMAGE_PNG, ET_PAGE_MIN_WIDTH, ET_PAGE_MIN_HEIGHT},
    {ET_IMAGE_PNG, ET_PAGE_MIN_WIDTH, ET_PAGE_MAX_SIDE},
    {ET_IMAGE_PNG, ET_PAGE_MAX_SIDE, ET_PAGE_MIN_HEIGHT},
    {ET_IMAGE_PNG, 800, 540},
    {ET_IMAGE_PNG, 800, 800},
    {ET_IMAGE_PNG, 3000, 3000},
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
    self.subject.source = (et_plot_source){name, 12, NULL};
    for (et_side side = ET_CLIENT; side <= ET_SERVER; side++) {
        et_endpoint *endpoint = &self.flow.directions[side].endpoint;
        *endpoint = (et_endpoint){.port = 65535, .ip_version = 6};
        memset(endpoint->address, 0xdd, sizeof endpoint->address);
    }
    et_figure *figure = sequence_of(&self, zoom);
    ck_assert_ptr_nonnull(figure);
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        if (layer < ET_LAYER_ROUND_TRIP || layer > ET_LAYER_LIFETIME)
            et_figure_add(figure, layer, 20.3, 200 * SEGMENT, 0);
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
