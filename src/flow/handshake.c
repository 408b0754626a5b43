#include "handshake.h"

enum {
    MAX_SCALE = 14, /* RFC 7323, section 2.3 */
    XMIT_FLAGS = ET_TCP_XMIT | ET_TCP_XMIT_ECHO,
    ACCECN_REQUEST = ET_TCP_XMIT_ECHO | ET_TCP_CWR | ET_TCP_ECE,
};

static void agree(et_offer offers[2], et_stream *client)
{
    const unsigned syn = offers[ET_CLIENT].flags;
    const unsigned syn_ack = offers[ET_SERVER].flags;
    const unsigned shared = offers[ET_CLIENT].options & offers[ET_SERVER].options;
    const bool is_cut = (offers[ET_CLIENT].options | offers[ET_SERVER].options) & ET_OPTION_CUT;
    /* AccECN answers with the Xmit-Echo bit too, but never asks with the Xmit bit. */
    const bool uses_xmit =
        (syn & XMIT_FLAGS) == XMIT_FLAGS && (syn_ack & XMIT_FLAGS) == ET_TCP_XMIT_ECHO;
    const bool uses_accecn = !uses_xmit && (syn & ACCECN_REQUEST) == ACCECN_REQUEST &&
                             syn_ack & (ET_TCP_XMIT_ECHO | ET_TCP_CWR);
    et_stream *streams[] = {client, client->reverse};
    for (size_t side = 0; side < 2; side++) {
        et_direction *direction = streams[side]->direction;
        direction->uses_timestamps |= (shared & ET_OPTION_TIMESTAMPS) != 0;
        direction->uses_sack |= (shared & ET_OPTION_SACK_PERMITTED) != 0;
        direction->uses_xmit = uses_xmit;
        direction->knows_window_scale = shared & ET_OPTION_WINDOW_SCALE || !is_cut;
        streams[side]->uses_accecn = uses_accecn;
        if (!(shared & ET_OPTION_WINDOW_SCALE))
            offers[side].scale = 0;
    }
}

void et_handshake_add(et_offer offers[2], et_stream *stream, const et_segment *syn)
{
    et_stream *reverse = stream->reverse;
    offers[stream->side] = (et_offer){
        .flags = syn->flags,
        .options = syn->options,
        .scale = (uint8_t)et_min(syn->window_scale, MAX_SCALE),
    };
    stream->direction->has_syn = true;
    if (syn->options & ET_OPTION_MSS && syn->mss && (!stream->mss || syn->mss < stream->mss))
        stream->mss = reverse->mss = syn->mss;
    if (reverse->direction->has_syn)
        agree(offers, stream->side == ET_CLIENT ? stream : reverse);
}
