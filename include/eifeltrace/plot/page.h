/* Writes a figure as a picture, or as its points. The same figure and fonts give the same bytes. */
#ifndef EIFELTRACE_PLOT_PAGE_H
#define EIFELTRACE_PLOT_PAGE_H

#include "eifeltrace/base/error.h"
#include <stdio.h>

typedef enum {
    ET_IMAGE_PNG,
    ET_IMAGE_SVG,
    ET_IMAGE_PDF,
    ET_IMAGE_CSV,
} et_image_format;

enum {
    ET_PAGE_DEFAULT_WIDTH = 1600,
    ET_PAGE_DEFAULT_HEIGHT = 1000,
    ET_PAGE_MIN_WIDTH = 480,
    ET_PAGE_MIN_HEIGHT = 320,
    ET_PAGE_MAX_SIDE = 8000,
    ET_PAGE_DPI = 300,
};

/* In pixels, or points in a PDF, within the limits above. */
typedef struct {
    et_image_format format;
    double width;
    double height;
    bool is_physical; /* ET_PAGE_DPI pixels make an inch, and no text is smaller than 7 pt */
    bool is_bare;     /* the axes and the legend alone */
    bool omits_key;   /* the caller shows the arrows' captions */
} et_page_setup;

/* Whether the page takes a panel on the whole flow beside one on a part. */
bool et_page_takes_overview(const et_page_setup *page);

typedef struct et_figure et_figure;

/* A failed write is not reported here: it stays in the stream's error flag. */
bool et_figure_write(const et_figure *figure, const et_page_setup *page, FILE *stream,
                     et_error *error);

/* The same into memory, with a NUL after `size` bytes. The caller frees it. NULL on failure. */
char *et_figure_render(const et_figure *figure, const et_page_setup *page, size_t *size,
                       et_error *error);

/* What its arrow of that index points at: "frame 8: the original". NULL past the last. */
const char *et_figure_caption(const et_figure *figure, size_t index);

/* Accepts NULL. */
void et_figure_free(et_figure *figure);

#endif
