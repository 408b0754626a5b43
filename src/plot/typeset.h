/* Sets text as labels whose boxes are known, so that a layout can be checked without drawing it. */
#ifndef EIFELTRACE_PLOT_TYPESET_H
#define EIFELTRACE_PLOT_TYPESET_H

#include "eifeltrace/base/array.h"
#include "geometry.h"
#include "phrase.h"

#include <stdint.h>

typedef enum {
    ET_FONT_TITLE,
    ET_FONT_HEADING,
    ET_FONT_BODY,
    ET_FONT_NOTE,
    ET_FONT_SMALL,
    ET_FONT_BADGE,
} et_font;

enum {
    ET_LEAST_FONT_SIZE = 12
};

typedef struct {
    double size;
    uint32_t color;
    bool is_bold;
} et_typeface;

/* How wide a text is. */
typedef struct {
    double (*width)(void *context, et_font font, const char *text);
    void *context;
} et_ruler;

typedef struct {
    et_phrase phrase;
    et_font font;
    et_box box;
    bool is_turned; /* reads from the bottom up */
} et_label;

typedef struct {
    et_ruler ruler;
    ET_ARRAY(et_label) labels;
    bool is_out_of_memory;
} et_typesetter;

/* Which point of a label's box is given: 0 is its left or top, and 1 its right or bottom. */
typedef et_point et_label_anchor;

#define ET_ANCHOR_CENTER ((et_label_anchor){0.5, 0.5})

const et_typeface *et_font_typeface(et_font font);
double et_font_line_height(et_font font);

double et_typeset_width(const et_typesetter *setter, et_font font, const char *text);

/* A label that is not yet set, cut with an ellipsis if it is wider than `room`. */
et_label et_typeset_label(const et_typesetter *setter, et_font font, const char *text, double room,
                          et_point at, et_label_anchor anchor);

/* Turns it about its center. */
et_label et_label_turn(et_label label);

void et_typeset_add(et_typesetter *setter, et_label label);

/* Breaks it into at most `max_lines` from `corner` down, and returns their height. */
double et_typeset_paragraph(et_typesetter *setter, et_font font, const char *text, et_point corner,
                            double room, int max_lines);

#endif
