/* A TCP segment as decoded from one frame: wire values in host byte order, and no pointers. */
#ifndef EIFELTRACE_PACKET_SEGMENT_H
#define EIFELTRACE_PACKET_SEGMENT_H

#include "eifeltrace/base/time.h"
#include <stdbool.h>

/* Without padding, so it can be hashed and compared as bytes. */
typedef struct {
    uint8_t address[16]; /* IPv4 in the first four bytes, the rest zero */
    uint16_t port;
    uint16_t ip_version;
} et_endpoint;

enum {
    ET_TCP_FIN = 0x001,
    ET_TCP_SYN = 0x002,
    ET_TCP_RST = 0x004,
    ET_TCP_PSH = 0x008,
    ET_TCP_ACK = 0x010,
    ET_TCP_ECE = 0x040,
    ET_TCP_CWR = 0x080,
    ET_TCP_XMIT_ECHO = 0x100, /* the same bit as AccECN's AE */
    ET_TCP_XMIT = 0x200,
};

enum {
    ET_OPTION_TIMESTAMPS = 0x01,
    ET_OPTION_SACK_PERMITTED = 0x02,
    ET_OPTION_WINDOW_SCALE = 0x04,
    ET_OPTION_MSS = 0x08,
    ET_OPTION_CUT = 0x10, /* the snap length hides some options */
};

enum {
    ET_SACK_BLOCKS = 4
};

/* Of the TCP header and of every IP or UDP header around it. */
typedef enum {
    ET_CHECKSUM_UNKNOWN, /* only a part was captured, or it is plainly left to offload */
    ET_CHECKSUM_RIGHT,   /* or absent */
    ET_CHECKSUM_WRONG,   /* as offload and simulators leave all of a sender's */
} et_checksum;

typedef enum {
    ET_ICMP_NONE,
    ET_ICMP_TOO_BIG,
    ET_ICMP_UNREACHABLE,
    ET_ICMP_TIME_EXCEEDED,
} et_icmp;

/*
 * With `icmp`, it is an ICMP error about a segment instead. The endpoints and `seq` are those that
 * it quotes, `mss` is the MTU that it names (less the headers of a tunnel that it quotes too) or 0,
 * and `window` is its code. The other fields of the IP and TCP headers are zero.
 */
typedef struct {
    uint64_t frame;
    et_time time; /* since the capture's first frame; negative if the clock stepped back */
    et_endpoint source;
    et_endpoint destination;
    uint32_t network; /* a hash of VLAN ids and VNIs under --split-vlans, else 0 */
    /*
     * A hash of where the capture saw the packet: interface, link addresses and direction, tags and
     * tunnel endpoints. It is the same for all packets that take one way past one capture point.
     */
    uint32_t tap;
    uint32_t seq;
    uint32_t ack;
    uint32_t length; /* of the payload on the wire, whatever the snap length */
    uint32_t tsval;
    uint32_t tsecr;
    struct {
        uint32_t start;
        uint32_t end;
    } sack[ET_SACK_BLOCKS];
    uint16_t flags;  /* ET_TCP_ */
    uint16_t window; /* not scaled */
    uint16_t ip_id;  /* 0 for IPv6 */
    uint16_t mss;
    union {
        uint32_t traits; /* all the rest, which seldom changes within a flow */
        struct {
            uint8_t options; /* ET_OPTION_ */
            uint8_t ttl;
            uint8_t sack_count : 3;
            uint8_t checksum : 2; /* et_checksum */
            uint8_t icmp : 2;     /* et_icmp */
            bool is_damaged : 1;  /* it lacks a fragment, or the capture marks it as damaged */
            uint8_t window_scale : 4;
            bool
                is_fragment : 1; /* it lacks its last fragment: the payload goes on past `length` */
            /* What other flows show. Only an et_source sets these. */
            bool repeats_other_flow : 1; /* it passed before with other endpoints, as through a NAT
                                          */
            bool follows_other_flow : 1; /* its host gave the IP ID just before to another flow */
            bool is_from_near_host : 1; /* its host has answered within a millisecond of the capture
                                         */
        };
    };
} et_segment;

_Static_assert(sizeof(et_segment) == 128, "each segment crosses between cores as two cache lines");

#endif
