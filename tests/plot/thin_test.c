#include "fixture.h"

static const et_viewport view = {{0, 100}, {0, 100}, .box = {0, 0, 100, 100}};

static et_shapes thin(et_layer layer, const et_mark *marks, size_t count)
{
    et_figure *figure = et_figure_new(&(et_error){""});
    for (size_t i = 0; i < count; i++)
        et_figure_add(figure, layer, marks[i].x, marks[i].y, marks[i].reach);
    et_shapes shapes = {0};
    ck_assert(et_thin(figure, layer, &view, 1, &shapes));
    et_figure_free(figure);
    return shapes;
}

TEST(keeps_the_first_mark_of_each_pixel_in_its_exact_place)
{
    const et_mark marks[] = {{10.25, 20.25, 0}, {10.75, 20.5, 0}, {11.25, 20.25, 0}, {101, 5, 0}};
    et_shapes shapes = thin(ET_LAYER_SPURIOUS, marks, ET_COUNT(marks));
    ck_assert_uint_eq(shapes.glyphs.count, 2);
    ck_assert_double_eq_tol(shapes.glyphs.items[0].x, 10.25, 1e-9);
    ck_assert_double_eq_tol(shapes.glyphs.items[0].y, 79.75, 1e-9);
    ck_assert_double_eq_tol(shapes.glyphs.items[1].x, 11.25, 1e-9);
    et_shapes_free(&shapes);
}

TEST(drops_a_range_only_if_others_cover_it_and_clips_the_rest)
{
    const et_mark marks[] = {{5, 10, 30}, {5, 20, 10}, {5, 20, 4e9}, {5, -4e9, 1}};
    et_shapes shapes = thin(ET_LAYER_SACK, marks, ET_COUNT(marks));
    ck_assert_uint_eq(shapes.stems.count, 2);
    ck_assert_double_eq_tol(shapes.stems.items[1].from.y, 80, 1e-9);
    ck_assert_double_eq(shapes.stems.items[1].to.y, 0);
    et_shapes_free(&shapes);
}

TEST(a_staircase_keeps_a_spike_within_one_pixel)
{
    const et_mark marks[] = {{5, 50, 0}, {5.1, 90, 0}, {5.2, 70, 0}, {5.3, 60, 0}, {4e9, 60, 0}};
    et_shapes shapes = thin(ET_LAYER_RTO, marks, ET_COUNT(marks));
    const et_point corners[] = {{5, 50}, {5, 10}, {5, 40}, {104, 40}};
    ck_assert_uint_eq(shapes.line.count, ET_COUNT(corners));
    for (size_t i = 0; i < ET_COUNT(corners); i++) {
        ck_assert_double_eq_tol(shapes.line.items[i].x, corners[i].x, 1e-9);
        ck_assert_double_eq_tol(shapes.line.items[i].y, corners[i].y, 1e-9);
    }
    et_shapes_free(&shapes);
}
