/* A flow built by hand, and the means to lay out and render its figures. */
#ifndef TESTS_PLOT_FIXTURE_H
#define TESTS_PLOT_FIXTURE_H

#include "../../src/plot/layout.h"
#include "eifeltrace/plot/figures.h"
#include "support/suite.h"

#include <cairo.h>

enum {
    SEGMENT = 1000,
    WINDOW = 8 * SEGMENT
};

#define USUAL_PAGE                                                                                 \
    ((et_page_setup){.width = ET_PAGE_DEFAULT_WIDTH, .height = ET_PAGE_DEFAULT_HEIGHT})

typedef struct {
    et_flow flow;
    et_judgements judgements;
    et_plot_subject subject;
    et_error error;
} fixture;

/* What the client sends and the server acknowledges; times are in milliseconds. */
void fixture_init(fixture *self);
void send_data(fixture *self, int64_t time, et_seq seq);
et_packet *send_ack(fixture *self, int64_t time, et_seq ack);

/* Opens an episode of its own, and cites the next packet as its evidence. */
void resend(fixture *self, int64_t time, et_seq seq, et_verdict verdict);

/* Segment N leaves at N * 100 ms and is acknowledged 50 ms later. */
void transfer(fixture *self, int64_t first, int64_t count);

/*
 * `before` segments of a transfer; one more that is resent 300 ms later, needlessly, and
 * acknowledged after 400 ms; then ten segments more.
 */
void fixture_init_timeout(fixture *self, int64_t before);

void fixture_free(fixture *self);

et_figure *sequence_of(fixture *self, et_plot_zoom zoom);

/* With the fonts that drawing uses. */
void lay_out(et_layout *layout, const et_figure *figure, et_page_setup page);

/* The bytes of the picture, which the caller frees. */
char *write_picture(const et_figure *figure, et_page_setup page, size_t *size);

/* Written as a PNG, and read back. */
cairo_surface_t *render(const et_figure *figure, et_page_setup page);

uint32_t color_at(cairo_surface_t *image, const et_layout *layout, et_point point);

#endif
