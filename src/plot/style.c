/* The hues are Okabe and Ito's, which colour-blind readers can tell apart; shapes do it in grey. */
#include "style.h"

enum {
    BLACK = 0x000000,
    CHARCOAL = 0x303030,
    SLATE = 0x707070,
    SILVER = 0xb0b0b0,
    VERMILION = 0xd55e00,
    BLUE = 0x0072b2,
    GREEN = 0x009e73,
    ORANGE = 0xe69f00,
    PURPLE = 0xcc79a7,
    VIOLET = 0x6f5fa8,
    PALE_PURPLE = 0xe0b0cb,
    PALE_VERMILION = 0xfef2e7,
    PALE_BLUE = 0xecf2f8,
};

static const et_style styles[ET_LAYER_COUNT] = {
    [ET_LAYER_DATA] = {"data", CHARCOAL, ET_DEPTH_TRACE, ET_GLYPH_SQUARE, .radius = 1.6,
                       .stem_width = 0.9, .is_in_inset = true},
    [ET_LAYER_ACK] = {"ACKs", GREEN, ET_DEPTH_FAR, ET_GLYPH_TICK, .radius = 2.6, .outline_width = 1,
                      .line_width = 1, .is_in_inset = true},
    [ET_LAYER_RAISED_DATA] = {"receiver data", VIOLET, ET_DEPTH_FAR, ET_GLYPH_DIAMOND,
                              .radius = 1.8, .stem_width = 0.9},
    [ET_LAYER_RAISED_ACK] = {"receiver ACKs", SLATE, ET_DEPTH_BACKDROP, ET_GLYPH_TICK, .radius = 2,
                             .outline_width = 0.7, .line_width = 0.7, .dash = 1.5},
    [ET_LAYER_SACK] = {"SACK", PALE_PURPLE, ET_DEPTH_BACKDROP, .stem_width = 1.8,
                       .is_unfitted = true},
    [ET_LAYER_DSACK] = {"D-SACK", ORANGE, ET_DEPTH_NOTE, ET_GLYPH_WEDGE, .radius = 3.2,
                        .outline_width = 1.1, .stem_width = 1.8, .is_unfitted = true},
    [ET_LAYER_WINDOW] = {"window edge", SILVER, ET_DEPTH_BACKDROP, .line_width = 1, .dash = 5,
                         .is_unfitted = true},
    [ET_LAYER_ROUND_TRIP] = {"round trip", CHARCOAL, ET_DEPTH_TRACE, ET_GLYPH_SQUARE, .radius = 1.5,
                             .is_in_inset = true},
    [ET_LAYER_RTO] = {"RTO", GREEN, ET_DEPTH_FAR, .line_width = 1.5, .is_in_inset = true},
    [ET_LAYER_TIMER] = {"timer, with its restarts", PURPLE, ET_DEPTH_BACKDROP, .line_width = 1.3,
                        .dash = 4},
    [ET_LAYER_LIFETIME] = {"flow", SILVER, ET_DEPTH_BACKDROP, ET_GLYPH_TICK, .radius = 2.5,
                           .outline_width = 1, .bar_width = 1.4, .is_in_inset = true},
    [ET_LAYER_SPURIOUS] = {"spurious retransmission", VERMILION, ET_DEPTH_VERDICT,
                           ET_GLYPH_TRIANGLE, .radius = 3.6, .stem_width = 1.4, .bar_width = 3.6,
                           .is_in_inset = true},
    [ET_LAYER_GENUINE] = {"genuine retransmission", BLUE, ET_DEPTH_VERDICT, ET_GLYPH_CIRCLE,
                          .radius = 3.6, .stem_width = 1.4, .bar_width = 3.6, .is_in_inset = true},
    [ET_LAYER_UNKNOWN] = {"retransmission, verdict unknown", SLATE, ET_DEPTH_VERDICT,
                          ET_GLYPH_DIAMOND, .radius = 3.8, .stem_width = 1.4, .bar_width = 3.6,
                          .is_in_inset = true},
    [ET_LAYER_OTHER_END] = {"retransmission arrives", VIOLET, ET_DEPTH_NOTE, ET_GLYPH_CIRCLE,
                            .radius = 3.6, .outline_width = 1},
    [ET_LAYER_LOST] = {"lost", BLACK, ET_DEPTH_NOTE, ET_GLYPH_CROSS, .radius = 4.6,
                       .outline_width = 1.4},
    [ET_LAYER_LATE] = {"late original", CHARCOAL, ET_DEPTH_NOTE, ET_GLYPH_SQUARE, .radius = 3.2,
                       .outline_width = 0.9},
    [ET_LAYER_COPY] = {"copy made by the network", CHARCOAL, ET_DEPTH_NOTE, ET_GLYPH_PLUS,
                       .radius = 4, .outline_width = 1.1},
    [ET_LAYER_PROBE] = {"keep-alive or window probe", SLATE, ET_DEPTH_NOTE, ET_GLYPH_DIAMOND,
                        .radius = 3, .outline_width = 1},
    [ET_LAYER_EXPIRY] = {"replayed timer expires", BLACK, ET_DEPTH_NOTE, ET_GLYPH_CROSS,
                         .radius = 4, .outline_width = 1.4},
    [ET_LAYER_NEEDLESS_EPISODE] = {"episode opened needlessly", PALE_VERMILION,
                                   .depth = ET_DEPTH_BAND},
    [ET_LAYER_EPISODE] = {"recovery episode", PALE_BLUE, .depth = ET_DEPTH_BAND},
};

const et_style *et_layer_style(et_layer layer)
{
    return &styles[layer];
}

et_layer et_verdict_layer(et_verdict verdict)
{
    static const et_layer layers[ET_VERDICT_COUNT] = {
        [ET_VERDICT_UNKNOWN] = ET_LAYER_UNKNOWN,
        [ET_VERDICT_SPURIOUS] = ET_LAYER_SPURIOUS,
        [ET_VERDICT_GENUINE] = ET_LAYER_GENUINE,
    };
    return layers[verdict];
}
