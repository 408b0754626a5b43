/* MPLS and L2TP. Their ends agree on the payload's kind beforehand, so mostly no field names it. */
#include "guess.h"

enum {
    MPLS_BOTTOM = 0x100,
    CONTROL_WORD = 4,
    MOST_TO_GUESS = 40, /* bytes that show what a pseudowire holds */
};

enum {
    L2TP_CONTROL = 0x8000,
    L2TP_HAS_LENGTH = 0x4000,
    L2TP_HAS_SEQUENCE = 0x0800,
    L2TP_HAS_OFFSET = 0x0200,
    L2TP_VERSION = 0x000F,
    L2TP_MOST_EXTRA = 12, /* a cookie of 0, 4 or 8 bytes, and a sublayer of 0 or 4 */
    SERIAL_HEADER = 4,    /* at most, of PPP, HDLC or Frame Relay */
};

static et_skip follow_after(et_walk *walk, size_t size, uint16_t type)
{
    ET_TAKE(walk, extra, size);
    return walk->follow->ethertype(walk, type);
}

static bool is_too_cut_to_guess(const et_walk *walk)
{
    return walk->rest.size < walk->length && walk->rest.size < MOST_TO_GUESS;
}

/* By RFC 4385 four bits tell IP from a control word, but a MAC address may begin like either. */
static et_skip decode_mpls_payload(et_walk *walk)
{
    if (et_guess_is_ip(walk, 0))
        return walk->follow->ethertype(walk, ET_ETHERTYPE_IP);
    if (et_guess_is_ethernet(walk, 0))
        return walk->follow->ethertype(walk, ET_ETHERTYPE_ETHERNET);
    if (is_too_cut_to_guess(walk))
        return et_walk_shortfall(walk, walk->rest.size + 1);
    unsigned nibble = et_u8(walk->rest, 0) >> 4;
    if (nibble == 4 || nibble == 6)
        return walk->follow->ethertype(walk, ET_ETHERTYPE_IP);
    bool has_control_word =
        nibble == 0 && (et_be16(walk->rest, 0) == 0 || et_guess_is_ethernet(walk, CONTROL_WORD));
    return follow_after(walk, has_control_word ? CONTROL_WORD : 0, ET_ETHERTYPE_ETHERNET);
}

/* RFC 3032. */
et_skip et_decode_mpls(et_walk *walk)
{
    ET_TAKE(walk, entry, 4);
    walk->result.tags.mpls_labels++;
    et_walk_note_tap(walk, et_be32(entry, 0) >> 12);
    return et_be32(entry, 0) & MPLS_BOTTOM ? decode_mpls_payload(walk)
                                           : walk->follow->ethertype(walk, ET_ETHERTYPE_MPLS);
}

/* RFC 3931, from the session id on. That is 0 in a control message. */
et_skip et_decode_l2tpv3(et_walk *walk)
{
    ET_TAKE(walk, session, 4);
    if (et_be32(session, 0) == 0)
        return ET_SKIP_OTHER_IP;
    et_walk_note_tap(walk, et_be32(session, 0));
    for (size_t at = 0; at <= L2TP_MOST_EXTRA; at += 4)
        if (et_guess_is_ethernet(walk, at) && !et_guess_is_ip(walk, at))
            return follow_after(walk, at, ET_ETHERTYPE_ETHERNET);
    for (size_t at = 0; at <= L2TP_MOST_EXTRA + SERIAL_HEADER; at += 2)
        if (et_guess_is_ip(walk, at))
            return follow_after(walk, at, ET_ETHERTYPE_IP);
    return is_too_cut_to_guess(walk) ? et_walk_shortfall(walk, walk->rest.size + 1)
                                     : ET_SKIP_NOT_IP;
}

/* RFC 2661. */
static et_skip decode_l2tpv2(et_walk *walk, unsigned flags)
{
    ET_TAKE(walk, length, flags & L2TP_HAS_LENGTH ? 2 : 0);
    ET_TAKE(walk, tunnel_and_session, 4);
    ET_TAKE(walk, sequence, flags & L2TP_HAS_SEQUENCE ? 4 : 0);
    ET_TAKE(walk, offset, flags & L2TP_HAS_OFFSET ? 2 : 0);
    ET_TAKE(walk, padding, et_be16(offset, 0));
    et_walk_note_tap(walk, et_be32(tunnel_and_session, 0));
    return et_decode_ppp(walk);
}

/* In UDP, where both versions share a port. */
et_skip et_decode_l2tp(et_walk *walk)
{
    ET_TAKE(walk, start, 2);
    unsigned flags = et_be16(start, 0);
    unsigned version = flags & L2TP_VERSION;
    if (flags & L2TP_CONTROL || (version != 2 && version != 3))
        return ET_SKIP_UDP;
    if (version == 2)
        return decode_l2tpv2(walk, flags);
    ET_TAKE(walk, reserved, 2);
    return et_decode_l2tpv3(walk);
}
