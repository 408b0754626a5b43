/* What the two SYNs agreed on. */
#include "steps.h"

enum {
    XMIT_FLAGS = ET_TCP_XMIT | ET_TCP_XMIT_ECHO,
    ACCECN_REQUEST = ET_TCP_XMIT_ECHO | ET_TCP_CWR | ET_TCP_ECE,
};

void et_read_handshake(et_flow *flow, const et_connection *connection)
{
    const et_offer *syn = &connection->offers[ET_CLIENT];
    const et_offer *syn_ack = &connection->offers[ET_SERVER];
    const bool has_both = et_offer_has_syn(syn) && et_offer_has_syn(syn_ack);
    /* A SYN-ACK offers only what the SYN did. */
    const unsigned shared = syn_ack->options & (et_offer_has_syn(syn) ? syn->options : 0);
    const bool is_cut = (syn->options | syn_ack->options) & ET_OPTION_CUT;
    /* AccECN answers with the Xmit-Echo bit too, but never asks with the Xmit bit. */
    const bool uses_xmit = (syn->flags & XMIT_FLAGS) == XMIT_FLAGS &&
                           (syn_ack->flags & XMIT_FLAGS) == ET_TCP_XMIT_ECHO;
    for (size_t side = 0; side < 2; side++) {
        et_direction *direction = &flow->directions[side];
        direction->initial_seq = connection->offers[side].initial_seq;
        direction->has_syn = et_offer_has_syn(&connection->offers[side]);
        direction->mss = syn->mss && syn_ack->mss ? (uint16_t)et_min(syn->mss, syn_ack->mss)
                                                  : (uint16_t)(syn->mss | syn_ack->mss);
        direction->uses_timestamps |= (shared & ET_OPTION_TIMESTAMPS) != 0;
        direction->uses_sack |= (shared & ET_OPTION_SACK_PERMITTED) != 0;
        direction->uses_xmit = uses_xmit;
        direction->uses_accecn = !uses_xmit && (syn->flags & ACCECN_REQUEST) == ACCECN_REQUEST &&
                                 syn_ack->flags & (ET_TCP_XMIT_ECHO | ET_TCP_CWR);
        direction->knows_window_scale = has_both && (shared & ET_OPTION_WINDOW_SCALE || !is_cut);
    }
}
