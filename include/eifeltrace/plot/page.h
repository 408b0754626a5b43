/* Writes a figure as a picture. The same figure and fonts give the same bytes. */
#ifndef EIFELTRACE_PLOT_PAGE_H
#define EIFELTRACE_PLOT_PAGE_H

#include "eifeltrace/base/error.h"
#include <stdio.h>

typedef enum {
    ET_IMAGE_PNG,
    ET_IMAGE_SVG,
    ET_IMAGE_PDF,
} et_image_format;

enum {
    ET_PAGE_DEFAULT_WIDTH = 1600,
    ET_PAGE_DEFAULT_HEIGHT = 1000,
    ET_PAGE_MIN_WIDTH = 480,
    ET_PAGE_MIN_HEIGHT = 320,
    ET_PAGE_MAX_SIDE = 8000,
};

/* In pixels, or points in a PDF, within the limits above. */
typedef struct {
    et_image_format format;
    int width;
    int height;
} et_page_setup;

typedef struct et_figure et_figure;

/* A failed write is not reported here: it stays in the stream's error flag. */
bool et_figure_write(const et_figure *figure, const et_page_setup *page, FILE *stream,
                     et_error *error);

/* Accepts NULL. */
void et_figure_free(et_figure *figure);

#endif
