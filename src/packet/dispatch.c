/* Which function decodes what. The commonest rows stand first, since the search is linear. */
#include "walk.h"

#include "eifeltrace/base/array.h"

/* Either a function, or the reason to go no further. */
typedef struct {
    uint32_t number;
    et_skip skip;
    et_decoder *decode;
} row;

/* LINKTYPE_ values, from the registry at tcpdump.org. */
static const row links[] = {
    {1, .decode = et_decode_ethernet},      {113, .decode = et_decode_sll},
    {276, .decode = et_decode_sll2},        {101, .decode = et_decode_ip},
    {12, .decode = et_decode_ip}, /* raw IP in old files from most systems */
    {14, .decode = et_decode_ip}, /* and from OpenBSD */
    {228, .decode = et_decode_ip},          {229, .decode = et_decode_ip},
    {0, .decode = et_decode_loopback},      {108, .decode = et_decode_loopback},
    {9, .decode = et_decode_ppp},           {50, .decode = et_decode_ppp},
    {51, .decode = et_decode_pppoe},        {104, .decode = et_decode_cisco_hdlc},
    {10, .decode = et_decode_fddi},         {100, .decode = et_decode_llc}, /* ATM, RFC 1483 */
    {105, .decode = et_decode_wifi},        {127, .decode = et_decode_radiotap},
    {192, .decode = et_decode_ppi},         {117, .decode = et_decode_pflog},
    {239, .decode = et_decode_nflog},       {258, .decode = et_decode_pktap},
    {149, .decode = et_decode_pktap}, /* as macOS itself writes it */
    {ET_LINK_NONE, .skip = ET_SKIP_NOT_IP},
};

static const row ethertypes[] = {
    {ET_ETHERTYPE_IP, .decode = et_decode_ip},
    {0x86DD, .decode = et_decode_ip},
    {0x8100, .decode = et_decode_vlan},
    {0x88A8, .decode = et_decode_vlan},
    {0x9100, .decode = et_decode_vlan}, /* QinQ before 802.1ad */
    {0x9200, .decode = et_decode_vlan},
    {ET_ETHERTYPE_MPLS, .decode = et_decode_mpls},
    {0x8848, .decode = et_decode_mpls},
    {0x8864, .decode = et_decode_pppoe},
    {0x880B, .decode = et_decode_ppp},
    {0x8870, .decode = et_decode_llc}, /* in a jumbo frame */
    {ET_ETHERTYPE_ETHERNET, .decode = et_decode_ethernet},
    {ET_ETHERTYPE_ERSPAN, .decode = et_decode_erspan2},
    {0x22EB, .decode = et_decode_erspan3},
    {0x0806, .skip = ET_SKIP_ARP},
    {0x88E5, .skip = ET_SKIP_ENCRYPTED}, /* MACsec */
};

static const row ppp_protocols[] = {
    {0x0021, .decode = et_decode_ip},    {0x0057, .decode = et_decode_ip},
    {0x0281, .decode = et_decode_mpls},  {0x0283, .decode = et_decode_mpls},
    {0x00FD, .skip = ET_SKIP_ENCRYPTED}, /* MPPE, or compression */
};

static const row ip_protocols[] = {
    {6, .decode = et_decode_tcp},
    {17, .decode = et_decode_udp},
    {4, .decode = et_decode_ip},
    {41, .decode = et_decode_ip},
    {47, .decode = et_decode_gre},
    {137, .decode = et_decode_mpls},
    {143, .decode = et_decode_ethernet},
    {0, .decode = et_decode_ipv6_options},
    {60, .decode = et_decode_ipv6_options},
    {43, .decode = et_decode_ipv6_routing},
    {44, .decode = et_decode_ipv6_fragment},
    {51, .decode = et_decode_authentication},
    {1, .decode = et_decode_icmp},
    {58, .decode = et_decode_icmpv6},
    {50, .skip = ET_SKIP_ENCRYPTED}, /* ESP */
};

static const row udp_ports[] = {
    {4789, .decode = et_decode_vxlan},
    {8472, .decode = et_decode_vxlan}, /* Linux's default, used by Flannel and Cilium */
    {6081, .decode = et_decode_geneve},
    {2152, .decode = et_decode_gtpu},
    {4754, .decode = et_decode_gre},
    {6635, .decode = et_decode_mpls},
};

static inline et_skip follow(et_walk *walk, const row *rows, size_t count, uint32_t number,
                             et_skip otherwise)
{
    for (const row *next = rows; next < rows + count; next++) {
        if (next->number != number)
            continue;
        if (!next->decode)
            return next->skip;
        return ++walk->layers > ET_MAX_LAYERS ? ET_SKIP_TOO_DEEP : next->decode(walk);
    }
    return otherwise;
}

et_skip et_follow_link(et_walk *walk, uint32_t link_type)
{
    return follow(walk, links, ET_COUNT(links), link_type, ET_SKIP_UNKNOWN_LINK);
}

et_skip et_follow_ethertype(et_walk *walk, uint32_t type)
{
    return follow(walk, ethertypes, ET_COUNT(ethertypes), type, ET_SKIP_NOT_IP);
}

et_skip et_follow_ppp(et_walk *walk, uint32_t protocol)
{
    return follow(walk, ppp_protocols, ET_COUNT(ppp_protocols), protocol, ET_SKIP_NOT_IP);
}

et_skip et_follow_ip(et_walk *walk, uint32_t protocol)
{
    return follow(walk, ip_protocols, ET_COUNT(ip_protocols), protocol, ET_SKIP_OTHER_IP);
}

/* A port is only a hint: what does not parse as its tunnel is some other use of UDP. */
et_skip et_follow_udp(et_walk *walk, uint32_t port)
{
    et_skip skip = follow(walk, udp_ports, ET_COUNT(udp_ports), port, ET_SKIP_UDP);
    return skip == ET_SKIP_MALFORMED || skip == ET_SKIP_NOT_IP ? ET_SKIP_UDP : skip;
}
