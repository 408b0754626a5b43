/* From the top of the page down: the title, the panels, the legend and the key to the arrows. */
#include "layout_notes.h"
#include "layout_panels.h"

#include <stdlib.h>

enum {
    MARGIN = 16,
    SMALL_MARGIN = 3,
    BLOCK_GAP = 8,
    SAMPLE_GAP = 4,
    SMALL_PAGE_WIDTH = 640,
    PANEL_ROOM = 170, /* text gives way to leave the main panel this much, and a strip half */
    INSET_ROOM = 240,
};

/* A larger page is this one magnified, and a smaller one than the least is the least reduced. */
static const et_point usual_page = {1120, 700};
static const et_point least_page = {800, 540};

/* A little over 7, so that no rounding takes it below. */
static const double least_points = 7.01;

double et_page_scale(const et_page_setup *page)
{
    double magnified = fmin(page->width / usual_page.x, page->height / usual_page.y);
    double reduced = fmin(page->width / least_page.x, page->height / least_page.y);
    double legible = least_points / 72 * ET_PAGE_DPI / ET_LEAST_FONT_SIZE;
    return fmax(magnified, page->is_physical ? legible : fmin(reduced, 1));
}

static bool is_small(const et_page_setup *page)
{
    return page->width / et_page_scale(page) < SMALL_PAGE_WIDTH;
}

bool et_page_takes_overview(const et_page_setup *page)
{
    return page->format != ET_IMAGE_CSV && !page->is_bare && !is_small(page);
}

static bool is_shown(const et_layout *layout, const et_figure *figure, et_layer layer)
{
    if (layer == ET_LAYER_ZOOM)
        return layout->overview_place != ET_OVERVIEW_NONE;
    for (size_t i = 0; i < figure->strip_count; i++)
        if (et_figure_shows(figure->strips[i], &figure->strips[i]->main, layer))
            return true;
    bool is_in_overview =
        layout->overview_place == ET_OVERVIEW_BESIDE ||
        (layout->overview_place == ET_OVERVIEW_INSET && et_layer_style(layer)->is_in_inset);
    return et_figure_shows(figure, &figure->main, layer) ||
           (is_in_overview && et_figure_shows(figure, &figure->overview, layer));
}

/* Each of these starts at the top of `area`, and returns the height that it took. */
static double place_title(et_layout *layout, const et_figure *figure, et_box area, int more_lines)
{
    if (layout->is_bare)
        return 0;
    double height = et_typeset_paragraph(
        &layout->text, layout->is_small ? ET_FONT_HEADING : ET_FONT_TITLE, figure->title.text,
        (et_point){area.left, area.top}, et_box_width(area), 2);
    height += et_typeset_paragraph(&layout->text, ET_FONT_NOTE, figure->subtitle.text,
                                   (et_point){area.left, area.top + height}, et_box_width(area),
                                   more_lines);
    return height + (layout->is_small ? 0 : BLOCK_GAP);
}

static double place_legend(et_layout *layout, const et_figure *figure, et_box area)
{
    et_font font = layout->is_small ? ET_FONT_SMALL : ET_FONT_BODY;
    double row = layout->is_small ? 16 : 19;
    et_point at = {area.left, area.top + row / 2};
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        if (!layout->is_in_legend[layer])
            continue;
        const char *name = et_figure_label(figure, layer, layout->is_small);
        double width = ET_SAMPLE_WIDTH + SAMPLE_GAP + et_typeset_width(&layout->text, font, name);
        if (at.x + width > area.right)
            at = (et_point){area.left, at.y + row};
        layout->samples[layer] = (et_point){at.x + ET_SAMPLE_WIDTH / 2.0, at.y};
        et_typeset_add(&layout->text,
                       et_typeset_label(&layout->text, font, name, INFINITY,
                                        (et_point){at.x + width, at.y}, (et_label_anchor){1, 0.5}));
        at.x += width + (layout->is_small ? 7 : 18);
    }
    return at.y + row / 2 - area.top;
}

static double place_key(et_layout *layout, const et_figure *figure, et_box area)
{
    et_point at = {area.left + ET_SAMPLE_WIDTH + SAMPLE_GAP, area.top};
    for (size_t i = 0; layout->has_key && i < layout->callout_count; i++) {
        at.y += i == 0 ? BLOCK_GAP : 4;
        layout->key_badges[i] = (et_point){area.left + ET_SAMPLE_WIDTH / 2.0,
                                           at.y + et_font_line_height(ET_FONT_BODY) / 2};
        et_layout_badge(layout, i, layout->key_badges[i]);
        at.y += et_typeset_paragraph(&layout->text, ET_FONT_BODY, figure->callouts[i].caption.text,
                                     at, area.right - at.x, 2);
    }
    return at.y - area.top;
}

static double place_footer(et_layout *layout, const et_figure *figure, et_box area)
{
    double height = place_legend(layout, figure, area);
    area.top += height;
    return height + place_key(layout, figure, area);
}

/* Sets the text above and below the panels, and returns the area that is left for them. */
static et_box place_text(et_layout *layout, const et_figure *figure, int subtitle_lines)
{
    layout->text.labels.count = 0;
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        layout->is_in_legend[layer] = is_shown(layout, figure, layer);
    bool is_tight = layout->is_small || layout->is_bare;
    et_box area = et_box_grow(layout->page, is_tight ? -SMALL_MARGIN : -MARGIN);
    area.top += place_title(layout, figure, area, subtitle_lines);

    /* The footer is set twice: the first time only to learn its height. */
    size_t label_count = layout->text.labels.count;
    et_box footer = area;
    footer.top = area.bottom - place_footer(layout, figure, area);
    layout->text.labels.count = label_count;
    area.bottom -= place_footer(layout, figure, footer) + (is_tight ? 2 : BLOCK_GAP);
    return area;
}

bool et_layout_init(et_layout *layout, const et_figure *figure, const et_page_setup *page,
                    et_ruler ruler)
{
    double scale = et_page_scale(page);
    *layout =
        (et_layout){.scale = scale,
                    .page = {0, 0, page->width / scale, page->height / scale},
                    .is_small = is_small(page),
                    .is_bare = page->is_bare,
                    .has_key = !page->omits_key,
                    .overview_place = page->is_bare ? ET_OVERVIEW_NONE : figure->overview_place,
                    .callout_count = page->is_bare ? 0 : figure->callout_count,
                    .text.ruler = ruler};
    double strips = (double)figure->strip_count * PANEL_ROOM / 2;
    et_box area = place_text(layout, figure, 4);
    if (layout->overview_place == ET_OVERVIEW_INSET && et_box_height(area) < INSET_ROOM + strips) {
        layout->overview_place = ET_OVERVIEW_NONE;
        area = place_text(layout, figure, 4);
    }
    if (et_box_height(area) < PANEL_ROOM + strips) {
        layout->callout_count = 0;
        area = place_text(layout, figure, 4);
    }
    if (et_box_height(area) < PANEL_ROOM + strips)
        area = place_text(layout, figure, 0);
    return et_layout_panels(layout, figure, area) && !layout->text.is_out_of_memory;
}

void et_layout_free(et_layout *layout)
{
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        et_shapes_free(&layout->main.shapes[layer]);
        et_shapes_free(&layout->overview.shapes[layer]);
        for (size_t i = 0; i < ET_MAX_STRIPS; i++)
            et_shapes_free(&layout->strips[i].shapes[layer]);
    }
    free(layout->text.labels.items);
    *layout = (et_layout){0};
}
