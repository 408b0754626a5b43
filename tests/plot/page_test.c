#include "fixture.h"

#include <stdlib.h>
#include <string.h>

static uint32_t color_of(et_verdict verdict)
{
    return et_layer_style(et_verdict_layer(verdict))->color;
}

TEST_LOOP(a_retransmission_stands_where_its_time_and_sequence_say, ET_VERDICT_COUNT)
{
    et_verdict verdict = (et_verdict)_i;
    fixture self;
    fixture_init(&self);
    transfer(&self, 0, 20);
    resend(&self, 2000, 5L * SEGMENT, verdict);
    send_ack(&self, 4000, 20L * SEGMENT);
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    figure->callout_count = 0;
    et_layout layout;
    lay_out(&layout, figure, USUAL_PAGE);
    cairo_surface_t *image = render(figure, USUAL_PAGE);

    /* The axes have even margins, and this is half of the time and a quarter of the bytes. */
    et_box frame = layout.main.view.box;
    et_point place = {et_box_center(frame).x, frame.bottom - et_box_height(frame) * 0.3 / 1.1};
    ck_assert_uint_eq(color_at(image, &layout, place), color_of(verdict));
    ck_assert_uint_ne(color_at(image, &layout, (et_point){place.x - 7, place.y}),
                      color_of(verdict));
    ck_assert_uint_ne(color_at(image, &layout, (et_point){place.x, place.y + 7}),
                      color_of(verdict));
    et_layer band = verdict == ET_VERDICT_SPURIOUS ? ET_LAYER_NEEDLESS_EPISODE : ET_LAYER_EPISODE;
    ck_assert_uint_eq(color_at(image, &layout, et_view_point(&layout.main.view, 2.05, 12500)),
                      et_layer_style(band)->color);
    cairo_surface_destroy(image);
    et_layout_free(&layout);
    et_figure_free(figure);
    fixture_free(&self);
}

TEST(verdicts_and_losses_differ_in_shape)
{
    const et_layer layers[] = {ET_LAYER_SPURIOUS, ET_LAYER_GENUINE, ET_LAYER_UNKNOWN, ET_LAYER_LOST,
                               ET_LAYER_DATA};
    for (size_t i = 0; i < ET_COUNT(layers); i++)
        for (size_t j = 0; j < i; j++)
            ck_assert_int_ne(et_layer_style(layers[i])->glyph, et_layer_style(layers[j])->glyph);
}

/* Scattered marks cannot be thinned, and so are the hardest case for the size of a file. */
TEST(a_huge_figure_makes_a_small_file_and_keeps_every_retransmissions_pixel)
{
    et_figure *figure = et_figure_new(&(et_error){""});
    figure->x_title = figure->y_title = "";
    figure->main = (et_panel){.x = {0, 1}, .y = {0, 1}};
    for (int i = 0; i < 200000; i++)
        et_figure_add(figure, ET_LAYER_DATA, i / 2e5, i / 2e5, 0);
    for (int i = 1; i < 20000; i++)
        et_figure_add(figure, ET_LAYER_SPURIOUS, 0.01 + 0.98 * fmod(i * M_SQRT2, 1),
                      0.01 + 0.98 * i / 2e4, 0);
    et_page_setup page = USUAL_PAGE;
    et_layout layout;
    lay_out(&layout, figure, page);
    ck_assert_uint_lt(layout.main.shapes[ET_LAYER_DATA].glyphs.count, 3000);

    cairo_surface_t *image = render(figure, page);
    const et_series *resent = &figure->series[ET_LAYER_SPURIOUS];
    size_t shown = 0;
    for (size_t i = 0; i < resent->marks.count; i++) {
        et_point place =
            et_view_point(&layout.main.view, resent->marks.items[i].x, resent->marks.items[i].y);
        shown += color_at(image, &layout, place) == color_of(ET_VERDICT_SPURIOUS);
    }
    ck_assert_uint_eq(shown, resent->marks.count);

    size_t size;
    page.format = ET_IMAGE_SVG;
    free(write_picture(figure, page, &size));
    ck_assert_uint_lt(size, 2000000);
    cairo_surface_destroy(image);
    et_layout_free(&layout);
    et_figure_free(figure);
}

TEST(a_pdf_carries_no_date_of_today)
{
    fixture self;
    fixture_init_timeout(&self, 10);
    et_figure *figure = sequence_of(&self, (et_plot_zoom){0});
    size_t size;
    char *bytes = write_picture(figure, (et_page_setup){ET_IMAGE_PDF, 800, .height = 600}, &size);
    ck_assert_mem_eq(bytes, "%PDF-", 5);
    ck_assert_ptr_null(memmem(bytes, size, "(D:2", 4));
    free(bytes);
    et_figure_free(figure);
    fixture_free(&self);
}
