/* The kinds of thing that a figure shows, and how each looks. */
#ifndef EIFELTRACE_PLOT_STYLE_H
#define EIFELTRACE_PLOT_STYLE_H

#include "eifeltrace/verdict/judgement.h"

/* In the order of the legend. */
typedef enum {
    ET_LAYER_DATA,
    ET_LAYER_ACK,
    ET_LAYER_RAISED_DATA,
    ET_LAYER_RAISED_ACK,
    ET_LAYER_SACK,
    ET_LAYER_DSACK,
    ET_LAYER_WINDOW,
    ET_LAYER_RTT,
    ET_LAYER_ACK_WAIT,
    ET_LAYER_FLIGHT,
    ET_LAYER_GOODPUT,
    ET_LAYER_TIMER,
    ET_LAYER_LIFETIME,
    ET_LAYER_SPURIOUS,
    ET_LAYER_GENUINE,
    ET_LAYER_UNKNOWN,
    ET_LAYER_OTHER_END,
    ET_LAYER_LOST,
    ET_LAYER_LATE,
    ET_LAYER_COPY,
    ET_LAYER_PROBE,
    ET_LAYER_SYN,
    ET_LAYER_FIN,
    ET_LAYER_RESET,
    ET_LAYER_ZERO_WINDOW,
    ET_LAYER_ICMP,
    ET_LAYER_STRAY,
    ET_LAYER_MARKED_DATA,
    ET_LAYER_RTO,
    ET_LAYER_EXPIRY,
    ET_LAYER_MARKED_SPAN,
    ET_LAYER_STALL,
    ET_LAYER_NEEDLESS_EPISODE,
    ET_LAYER_EPISODE,
    ET_LAYER_ZOOM, /* has no marks: the layout places it */
    ET_LAYER_COUNT,
} et_layer;

typedef enum {
    ET_GLYPH_NONE,
    ET_GLYPH_SQUARE,
    ET_GLYPH_DIAMOND,
    ET_GLYPH_CIRCLE,
    ET_GLYPH_TRIANGLE,
    ET_GLYPH_WEDGE, /* a triangle on its tip */
    ET_GLYPH_CROSS,
    ET_GLYPH_PLUS,
    ET_GLYPH_TICK,
    ET_GLYPH_FORWARD, /* a triangle that points right */
    ET_GLYPH_BACKWARD,
    ET_GLYPH_STAR,
    ET_GLYPH_ZED,
    ET_GLYPH_HOURGLASS,
    ET_GLYPH_HASH,
} et_glyph;

/* From the bottom of the picture to its top. */
typedef enum {
    ET_DEPTH_BAND, /* shades a span of time over the panel's whole height */
    ET_DEPTH_BACKDROP,
    ET_DEPTH_FAR,
    ET_DEPTH_TRACE,
    ET_DEPTH_NOTE,
    ET_DEPTH_VERDICT,
    ET_DEPTH_COUNT,
} et_depth;

/* Lengths are in the units of the layout. A width of 0 leaves that part out. */
typedef struct {
    const char *name; /* in CSV */
    const char *label;
    uint32_t color; /* 0xRRGGBB */
    et_depth depth;
    et_glyph glyph;
    bool is_unfitted; /* may run off the panel, rather than squash the rest */
    bool is_in_inset;
    bool is_span;            /* its marks reach right, not up */
    bool is_named;           /* a band with a name, which lets other bands show through */
    const char *short_label; /* for a small page; NULL if the label will do */
    double radius;
    double outline_width; /* 0 fills the glyph */
    double stem_width;    /* of the line that shows a mark's reach */
    double bar_width;     /* the same where it reaches right */
    double line_width;    /* of the staircase through the marks */
    double dash;
} et_style;

const et_style *et_layer_style(et_layer layer);

et_layer et_verdict_layer(et_verdict verdict);

#endif
