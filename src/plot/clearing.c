#include "clearing.h"

#include <stdlib.h>

enum {
    CELL = 3,
    DIRECTIONS = 24,
    SHORTEST_ARROW = 40,
    LONGEST_ARROW = 130,
    ARROW_STEP = 15,
    TARGET_ROOM = 10, /* the ink around a target is in every arrow's way */
};

typedef struct {
    size_t left;
    size_t top;
    size_t right;
    size_t bottom;
} cell_range;

bool et_clearing_init(et_clearing *clearing, et_box box)
{
    size_t columns = (size_t)(et_box_width(box) / CELL) + 1;
    size_t rows = (size_t)(et_box_height(box) / CELL) + 1;
    *clearing = (et_clearing){box, columns, rows, calloc(columns, rows)};
    return clearing->cells != NULL;
}

static cell_range cells_under(const et_clearing *clearing, et_box box)
{
    et_box all = clearing->box;
    et_point first = et_box_clamp(all, (et_point){box.left, box.top});
    et_point last = et_box_clamp(all, (et_point){box.right, box.bottom});
    return (cell_range){(size_t)((first.x - all.left) / CELL), (size_t)((first.y - all.top) / CELL),
                        (size_t)((last.x - all.left) / CELL), (size_t)((last.y - all.top) / CELL)};
}

void et_clearing_fill(et_clearing *clearing, et_box box, et_ink ink)
{
    cell_range range = cells_under(clearing, box);
    for (size_t row = range.top; row <= range.bottom; row++) {
        uint8_t *cells = clearing->cells + row * clearing->columns;
        for (size_t column = range.left; column <= range.right; column++)
            cells[column] = (uint8_t)et_max(cells[column], ink);
    }
}

void et_clearing_add(et_clearing *clearing, const et_shapes *shapes, const et_style *style)
{
    et_ink ink = style->is_unfitted && style->line_width > 0 ? ET_INK_FAINT : ET_INK_DATA;
    for (size_t i = 0; i < shapes->glyphs.count; i++)
        et_clearing_fill(clearing, et_box_around(shapes->glyphs.items[i], style->radius), ink);
    for (size_t i = 0; i < shapes->stems.count; i++) {
        et_stroke stem = shapes->stems.items[i];
        et_clearing_fill(clearing, et_box_between(stem.from, stem.to), ink);
    }
    for (size_t i = 1; i < shapes->line.count; i++) {
        et_box part = et_box_between(shapes->line.items[i - 1], shapes->line.items[i]);
        if (et_box_overlaps(part, clearing->box))
            et_clearing_fill(clearing, part, ink);
    }
}

int et_clearing_heaviest(const et_clearing *clearing, et_box box)
{
    cell_range range = cells_under(clearing, box);
    int64_t heaviest = 0;
    for (size_t row = range.top; row <= range.bottom; row++)
        for (size_t column = range.left; column <= range.right; column++)
            heaviest = et_max(heaviest, clearing->cells[row * clearing->columns + column]);
    return (int)heaviest;
}

static et_point along(et_point from, double angle, double distance)
{
    return (et_point){from.x + distance * cos(angle), from.y + distance * sin(angle)};
}

/* Ink under the badge counts most; then a short, slanted arrow is best, as traces run square. */
static double arrow_cost(const et_clearing *clearing, et_point target, double angle, int length)
{
    et_box badge = et_box_around(along(target, angle, length), ET_BADGE_RADIUS + 3);
    if (!et_box_covers(clearing->box, badge))
        return INFINITY;
    double cost =
        30.0 * et_clearing_heaviest(clearing, badge) + length / 6.0 + 4 * fabs(cos(2 * angle));
    for (int distance = TARGET_ROOM; distance < length; distance += CELL)
        cost += et_clearing_heaviest(clearing, et_box_around(along(target, angle, distance), 1));
    return cost;
}

et_point et_clearing_place_badge(et_clearing *clearing, et_point target)
{
    double best_cost = INFINITY;
    double best_angle = 0;
    int best_length = SHORTEST_ARROW;
    for (int length = SHORTEST_ARROW; length <= LONGEST_ARROW; length += ARROW_STEP) {
        for (int direction = 0; direction < DIRECTIONS; direction++) {
            double angle = 2 * M_PI * direction / DIRECTIONS;
            double cost = arrow_cost(clearing, target, angle, length);
            if (cost < best_cost) {
                best_cost = cost;
                best_angle = angle;
                best_length = length;
            }
        }
    }
    et_point center = along(target, best_angle, best_length);
    et_clearing_fill(clearing, et_box_around(center, ET_BADGE_RADIUS), ET_INK_TEXT);
    for (int distance = TARGET_ROOM; distance < best_length; distance += CELL)
        et_clearing_fill(clearing, et_box_around(along(target, best_angle, distance), 2),
                         ET_INK_ARROW);
    return center;
}
