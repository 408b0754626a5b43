/* The link types that more than one file names: LINKTYPE_ values, from tcpdump.org's registry. */
#ifndef EIFELTRACE_PACKET_LINKS_H
#define EIFELTRACE_PACKET_LINKS_H

enum {
    ET_LINK_ETHERNET = 1,
    ET_LINK_PPP = 9,
    ET_LINK_LLC = 100, /* ATM, RFC 1483 */
    ET_LINK_RAW = 101,
    ET_LINK_COOKED = 113,
    ET_LINK_PFLOG = 117,
    ET_LINK_RADIOTAP = 127,
    ET_LINK_COOKED2 = 276,
};

enum {
    ET_ETHERNET_HEADER = 14,
    ET_VLAN_ID = 0x0FFF, /* of a tag */
    ET_COOKED_HEADER = 16,
    ET_COOKED2_HEADER = 20,
};

#endif
