/* IEEE 802 LANs and their VLAN tags. */
#include "guess.h"

enum {
    MAX_802_3_LENGTH = 1500,
    SAP_SNAP = 0xAA,
    SAP_IP = 0x06,
    OUI_BRIDGE_TUNNEL = 0x0000F8, /* 802.1H: an EtherType follows, as after OUI 0 */
    OUI_BRIDGED = 0x0080C2,
    BRIDGED_ETHERNET_WITH_FCS = 1,
    BRIDGED_ETHERNET = 7,
};

et_skip et_follow_type_or_length(et_walk *walk, uint32_t type)
{
    return type <= MAX_802_3_LENGTH ? et_decode_llc(walk) : walk->follow->ethertype(walk, type);
}

et_skip et_decode_ethernet(et_walk *walk)
{
    ET_TAKE(walk, header, ET_ETHERNET_HEADER);
    walk->tap = et_tap_of_addresses(walk->tap, header);
    return et_follow_type_or_length(walk, et_be16(header, 12));
}

/* pktmon gives this link type to all that it records: also to 802.11, and to a modem's bare IP. */
et_skip et_decode_ethernet_link(et_walk *walk)
{
    if (et_guess_is_ethernet(walk, 0))
        return et_decode_ethernet(walk);
    et_decoder *decode = et_is_wifi_data(walk)     ? et_decode_wifi
                         : et_guess_is_ip(walk, 0) ? et_decode_ip
                                                   : et_decode_ethernet;
    walk->result.is_mislabelled = decode != et_decode_ethernet;
    return decode(walk);
}

et_skip et_decode_vlan(et_walk *walk)
{
    ET_TAKE(walk, tag, 4);
    walk->result.tags.vlans++;
    et_walk_note_network(walk, et_be16(tag, 0) & ET_VLAN_ID);
    return et_follow_type_or_length(walk, et_be16(tag, 2));
}

/* RFC 2684: a whole frame of another LAN. */
static et_skip decode_bridged(et_walk *walk, uint16_t kind)
{
    if (kind != BRIDGED_ETHERNET && kind != BRIDGED_ETHERNET_WITH_FCS)
        return ET_SKIP_NOT_IP;
    ET_TAKE(walk, padding, 2);
    return walk->follow->ethertype(walk, ET_ETHERTYPE_ETHERNET);
}

et_skip et_decode_llc(et_walk *walk)
{
    ET_TAKE(walk, llc, 3);
    if (et_u8(llc, 0) == SAP_IP && et_u8(llc, 1) == SAP_IP)
        return et_decode_ip(walk);
    if (et_u8(llc, 0) != SAP_SNAP || et_u8(llc, 1) != SAP_SNAP)
        return ET_SKIP_NOT_IP;
    ET_TAKE(walk, snap, 5);
    uint32_t oui = et_be32(snap, 0) >> 8;
    if (oui == OUI_BRIDGED)
        return decode_bridged(walk, et_be16(snap, 3));
    if (oui != 0 && oui != OUI_BRIDGE_TUNNEL)
        return ET_SKIP_NOT_IP;
    return walk->follow->ethertype(walk, et_be16(snap, 3));
}

et_skip et_decode_fddi(et_walk *walk)
{
    ET_TAKE(walk, header, 13);
    walk->tap = et_tap_of_addresses(walk->tap, et_bytes_from(header, 1));
    bool is_llc = (et_u8(header, 0) & 0x30) == 0x10;
    return is_llc ? et_decode_llc(walk) : ET_SKIP_NOT_IP;
}
