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
    {ET_LINK_ETHERNET, .decode = et_decode_ethernet_link},
    {ET_LINK_COOKED, .decode = et_decode_sll},
    {ET_LINK_COOKED2, .decode = et_decode_sll2},
    {ET_LINK_RAW, .decode = et_decode_ip},
    {12, .decode = et_decode_ip}, /* raw IP in old files from most systems */
    {14, .decode = et_decode_ip}, /* and from OpenBSD */
    {228, .decode = et_decode_ip},
    {229, .decode = et_decode_ip},
    {0, .decode = et_decode_loopback},
    {108, .decode = et_decode_loopback},
    {ET_LINK_PPP, .decode = et_decode_ppp},
    {50, .decode = et_decode_ppp},
    {51, .decode = et_decode_pppoe},
    {104, .decode = et_decode_cisco_hdlc},
    {10, .decode = et_decode_fddi},
    {ET_LINK_LLC, .decode = et_decode_llc},
    {105, .decode = et_decode_wifi},
    {ET_LINK_RADIOTAP, .decode = et_decode_radiotap},
    {192, .decode = et_decode_ppi},
    {ET_LINK_PFLOG, .decode = et_decode_pflog},
    {239, .decode = et_decode_nflog},
    {258, .decode = et_decode_pktap},
    {149, .decode = et_decode_pktap}, /* as macOS itself writes it */
    {109, .decode = et_decode_enc},
    {178, .decode = et_decode_juniper_ethernet},
    {179, .decode = et_decode_juniper_serial},
    {181, .decode = et_decode_juniper_serial},
    {197, .decode = et_decode_erf},
    {252, .decode = et_decode_exported},
    {ET_LINK_NONE, .skip = ET_SKIP_NOT_IP},
};

static const row ethertypes[] = {
    {ET_ETHERTYPE_IP, .decode = et_decode_ip},
    {ET_ETHERTYPE_IPV6, .decode = et_decode_ip},
    {ET_ETHERTYPE_VLAN, .decode = et_decode_vlan},
    {ET_ETHERTYPE_SERVICE_VLAN, .decode = et_decode_vlan},
    {0x9100, .decode = et_decode_vlan}, /* QinQ before 802.1ad */
    {0x9200, .decode = et_decode_vlan},
    {ET_ETHERTYPE_MPLS, .decode = et_decode_mpls},
    {0x8848, .decode = et_decode_mpls},
    {0x8864, .decode = et_decode_pppoe},
    {0x880B, .decode = et_decode_ppp},
    {0x8870, .decode = et_decode_llc}, /* in a jumbo frame */
    {ET_ETHERTYPE_ETHERNET, .decode = et_decode_ethernet},
    {ET_ETHERTYPE_ERSPAN, .decode = et_decode_erspan},
    {0x22EB, .decode = et_decode_erspan},
    {0x0806, .skip = ET_SKIP_ARP},
    {0x88E5, .decode = et_decode_macsec},
    {0x88E7, .decode = et_decode_backbone},
    {0x894F, .decode = et_decode_nsh},
    {0x8926, .decode = et_decode_vn_tag},
    {0x893F, .decode = et_decode_e_tag},
    {ET_ETHERTYPE_CISCO_METADATA, .decode = et_decode_cisco_metadata},
    {0x8903, .decode = et_decode_fabricpath},
    {0xD28B, .decode = et_decode_arista},
    {0x883E, .decode = et_decode_wccp},
    {ET_ETHERTYPE_ARUBA, .decode = et_decode_wifi},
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
    {115, .decode = et_decode_l2tpv3},
    {145, .decode = et_decode_nsh},
    {0, .decode = et_decode_ipv6_options},
    {60, .decode = et_decode_ipv6_options},
    {43, .decode = et_decode_ipv6_routing},
    {44, .decode = et_decode_ipv6_fragment},
    {51, .decode = et_decode_authentication},
    {1, .decode = et_decode_icmp},
    {58, .decode = et_decode_icmpv6},
    {50, .skip = ET_SKIP_ENCRYPTED}, /* ESP */
};

/* Of VXLAN-GPE and NSH, which share these numbers. */
static const row next_protocols[] = {
    {1, .decode = et_decode_ip},  {2, .decode = et_decode_ip},   {3, .decode = et_decode_ethernet},
    {4, .decode = et_decode_nsh}, {5, .decode = et_decode_mpls},
};

/* 3 and 7 have lost their labels, and 4 and 8 have gained some. */
static const row juniper_protocols[] = {
    {2, .decode = et_decode_ip},   {6, .decode = et_decode_ip},   {3, .decode = et_decode_ip},
    {7, .decode = et_decode_ip},   {4, .decode = et_decode_mpls}, {5, .decode = et_decode_mpls},
    {8, .decode = et_decode_mpls},
};

/* Ethernet and packet over SONET each come plain and with three kinds of colouring. */
static const row erf_types[] = {
    {2, .decode = et_decode_erf_ethernet},  {11, .decode = et_decode_erf_ethernet},
    {16, .decode = et_decode_erf_ethernet}, {20, .decode = et_decode_erf_ethernet},
    {1, .decode = et_decode_ppp},           {10, .decode = et_decode_ppp},
    {15, .decode = et_decode_ppp},          {19, .decode = et_decode_ppp},
    {22, .decode = et_decode_ip},           {23, .decode = et_decode_ip},
};

static const row tzsp_encapsulations[] = {
    {1, .decode = et_decode_ethernet},   {4, .decode = et_decode_ppp},
    {7, .decode = et_decode_ip},         {18, .decode = et_decode_wifi},
    {126, .decode = et_decode_radiotap},
};

/* Most tunnels in UDP send to their port from both ends. The others answer from it. */
static const struct {
    const char *name;
    et_decoder *decode;
    uint16_t ports[2];
    bool answers_from_port;
} tunnels[] = {
    {"vxlan", et_decode_vxlan,
     .ports = {4789, 8472}}, /* Linux's default, used by Flannel and Cilium */
    {"vxlan-gpe", et_decode_vxlan_gpe, .ports = {4790}},
    {"geneve", et_decode_geneve, .ports = {6081}},
    {"gtp", et_decode_gtpu, .ports = {2152}, .answers_from_port = true},
    {"gre", et_decode_gre, .ports = {4754}},
    {"mpls", et_decode_mpls, .ports = {6635}},
    {"l2tp", et_decode_l2tp, .ports = {1701}, .answers_from_port = true},
    {"capwap", et_decode_capwap, .ports = {5247}, .answers_from_port = true},
    {"tzsp", et_decode_tzsp, .ports = {37008}},
    {"ip", et_decode_ip,
     .answers_from_port = true}, /* Linux's "foo over UDP" has no port of its own */
};

static inline et_skip follow(et_walk *walk, const row *rows, size_t count, uint32_t number,
                             uint16_t *unread, et_skip otherwise)
{
    for (const row *next = rows; next < rows + count; next++) {
        if (next->number != number)
            continue;
        if (!next->decode)
            return next->skip;
        return ++walk->layers > ET_MAX_LAYERS ? ET_SKIP_TOO_DEEP : next->decode(walk);
    }
    if (unread)
        *unread = (uint16_t)number;
    return otherwise;
}

static et_skip follow_link(et_walk *walk, uint32_t link_type)
{
    return follow(walk, links, ET_COUNT(links), link_type, walk->result.unread,
                  ET_SKIP_UNKNOWN_LINK);
}

static et_skip follow_ethertype(et_walk *walk, uint32_t type)
{
    return follow(walk, ethertypes, ET_COUNT(ethertypes), type, walk->result.unread,
                  ET_SKIP_NOT_IP);
}

static et_skip follow_ppp(et_walk *walk, uint32_t protocol)
{
    return follow(walk, ppp_protocols, ET_COUNT(ppp_protocols), protocol, NULL, ET_SKIP_NOT_IP);
}

static et_skip follow_ip(et_walk *walk, uint32_t protocol)
{
    return follow(walk, ip_protocols, ET_COUNT(ip_protocols), protocol, walk->result.unread,
                  ET_SKIP_OTHER_IP);
}

static et_skip follow_next_protocol(et_walk *walk, uint32_t number)
{
    return follow(walk, next_protocols, ET_COUNT(next_protocols), number, NULL, ET_SKIP_NOT_IP);
}

static et_skip follow_juniper(et_walk *walk, uint32_t number)
{
    return follow(walk, juniper_protocols, ET_COUNT(juniper_protocols), number, NULL,
                  ET_SKIP_NOT_IP);
}

static et_skip follow_erf(et_walk *walk, uint32_t number)
{
    return follow(walk, erf_types, ET_COUNT(erf_types), number, NULL, ET_SKIP_NOT_IP);
}

static et_skip follow_tzsp(et_walk *walk, uint32_t number)
{
    return follow(walk, tzsp_encapsulations, ET_COUNT(tzsp_encapsulations), number, NULL,
                  ET_SKIP_NOT_IP);
}

const char *et_tunnel_name(size_t kind)
{
    return kind < ET_COUNT(tunnels) ? tunnels[kind].name : NULL;
}

/* The operator's word goes before the usual ports. */
static et_decoder *find_port(const et_decode_options *options, uint16_t port, bool is_source)
{
    for (size_t i = 0; i < options->tunnel_port_count; i++) {
        size_t kind = options->tunnel_ports[i].kind;
        if (options->tunnel_ports[i].port == port &&
            (!is_source || tunnels[kind].answers_from_port))
            return tunnels[kind].decode;
    }
    for (size_t i = 0; i < ET_COUNT(tunnels) && port != 0; i++)
        if ((tunnels[i].ports[0] == port || tunnels[i].ports[1] == port) &&
            (!is_source || tunnels[i].answers_from_port))
            return tunnels[i].decode;
    return NULL;
}

/* If both ports are known, the higher was more likely drawn by chance. */
static et_decoder *find_tunnel(const et_decode_options *options, uint16_t source,
                               uint16_t destination)
{
    et_decoder *answering = find_port(options, source, true);
    et_decoder *addressed = find_port(options, destination, false);
    return answering && (!addressed || source < destination) ? answering : addressed;
}

const et_dispatch et_dispatch_tables = {
    .link = follow_link,
    .ethertype = follow_ethertype,
    .ppp = follow_ppp,
    .ip = follow_ip,
    .next_protocol = follow_next_protocol,
    .juniper = follow_juniper,
    .erf = follow_erf,
    .tzsp = follow_tzsp,
    .find_tunnel = find_tunnel,
};
