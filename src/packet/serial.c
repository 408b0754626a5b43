/* Point-to-point links. */
#include "walk.h"

enum {
    PPP_ADDRESS_AND_CONTROL = 0xFF03,
    CISCO_UNICAST = 0x0F00,
    CISCO_BROADCAST = 0x8F00,
};

et_skip et_decode_cisco_hdlc(et_walk *walk)
{
    ET_TAKE(walk, header, 4);
    return walk->follow->ethertype(walk, et_be16(header, 2));
}

/* RFC 1661 and 1662. The address and control bytes, and half of the protocol, may be left out. */
et_skip et_decode_ppp(et_walk *walk)
{
    if (walk->rest.size < 2)
        return et_walk_shortfall(walk, 2);
    uint16_t start = et_be16(walk->rest, 0);
    if (start == CISCO_UNICAST || start == CISCO_BROADCAST)
        return et_decode_cisco_hdlc(walk);
    if (start == PPP_ADDRESS_AND_CONTROL) {
        ET_TAKE(walk, framing, 2);
    }
    bool is_short = et_u8(walk->rest, 0) & 1;
    ET_TAKE(walk, protocol, is_short ? 1 : 2);
    return walk->follow->ppp(walk, is_short ? et_u8(protocol, 0) : et_be16(protocol, 0));
}

/* RFC 2516. */
et_skip et_decode_pppoe(et_walk *walk)
{
    ET_TAKE(walk, header, 6);
    et_walk_note_tap(walk, et_be16(header, 2));
    walk->result.tags.has_pppoe = true;
    walk->link_end = walk->offset + et_be16(header, 4);
    bool is_session_data = et_u8(header, 1) == 0;
    return is_session_data ? et_decode_ppp(walk) : ET_SKIP_NOT_IP;
}
