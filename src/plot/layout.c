/* From the top of the page down: the title, the panels, the legend and the key to the arrows. */
#include "layout_panels.h"

#include <stdlib.h>

enum {
    MARGIN = 16,
    BLOCK_GAP = 8,
    SAMPLE_GAP = 6,
    ENTRY_GAP = 20,
    LEGEND_ROW = 19,
};

/* A larger page is this one magnified, and a smaller one than the least is the least reduced. */
static const et_point usual_page = {1120, 700};
static const et_point least_page = {800, 540};

double et_page_scale(const et_page_setup *page)
{
    double magnified = fmin(page->width / usual_page.x, page->height / usual_page.y);
    double reduced = fmin(page->width / least_page.x, page->height / least_page.y);
    return fmax(magnified, fmin(reduced, 1));
}

static bool is_shown(const et_figure *figure, et_layer layer)
{
    bool is_in_overview =
        figure->overview_place == ET_OVERVIEW_BESIDE ||
        (figure->overview_place == ET_OVERVIEW_INSET && et_layer_style(layer)->is_in_inset);
    return et_figure_shows(figure, &figure->main, layer) ||
           (is_in_overview && et_figure_shows(figure, &figure->overview, layer));
}

/* Each of these starts at the top of `area`, and returns the height that it took. */
static double place_title(et_layout *layout, const et_figure *figure, et_box area)
{
    double height = et_typeset_paragraph(&layout->text, ET_FONT_TITLE, figure->title.text,
                                         (et_point){area.left, area.top}, et_box_width(area), 2);
    return height + et_typeset_paragraph(&layout->text, ET_FONT_NOTE, figure->subtitle.text,
                                         (et_point){area.left, area.top + height},
                                         et_box_width(area), 4);
}

static double place_legend(et_layout *layout, const et_figure *figure, et_box area)
{
    et_point at = {area.left, area.top + LEGEND_ROW / 2.0};
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        if (!layout->is_in_legend[layer])
            continue;
        const char *name = et_figure_label(figure, layer);
        double width =
            ET_SAMPLE_WIDTH + SAMPLE_GAP + et_typeset_width(&layout->text, ET_FONT_BODY, name);
        if (at.x + width > area.right)
            at = (et_point){area.left, at.y + LEGEND_ROW};
        layout->samples[layer] = (et_point){at.x + ET_SAMPLE_WIDTH / 2.0, at.y};
        et_typeset_add(&layout->text,
                       et_typeset_label(&layout->text, ET_FONT_BODY, name, INFINITY,
                                        (et_point){at.x + width, at.y}, (et_label_anchor){1, 0.5}));
        at.x += width + ENTRY_GAP;
    }
    return at.y + LEGEND_ROW / 2.0 - area.top;
}

static double place_key(et_layout *layout, const et_figure *figure, et_box area)
{
    et_point at = {area.left + ET_SAMPLE_WIDTH + SAMPLE_GAP, area.top};
    for (size_t i = 0; i < figure->callout_count; i++) {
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

bool et_layout_init(et_layout *layout, const et_figure *figure, const et_page_setup *page,
                    et_ruler ruler)
{
    double scale = et_page_scale(page);
    *layout = (et_layout){.scale = scale,
                          .page = {0, 0, page->width / scale, page->height / scale},
                          .text.ruler = ruler};
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        layout->is_in_legend[layer] = is_shown(figure, layer);

    et_box area = et_box_grow(layout->page, -MARGIN);
    area.top += place_title(layout, figure, area) + BLOCK_GAP;

    /* The footer is set twice: the first time only to learn its height. */
    size_t label_count = layout->text.labels.count;
    et_box footer = area;
    footer.top = area.bottom - place_footer(layout, figure, area);
    layout->text.labels.count = label_count;
    area.bottom -= place_footer(layout, figure, footer) + BLOCK_GAP;

    return et_layout_panels(layout, figure, area) && !layout->text.is_out_of_memory;
}

void et_layout_free(et_layout *layout)
{
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++) {
        et_shapes_free(&layout->main.shapes[layer]);
        et_shapes_free(&layout->overview.shapes[layer]);
    }
    free(layout->text.labels.items);
    *layout = (et_layout){0};
}
