/* Headers in hexadecimal, to be strung together into frames. */
#ifndef TESTS_PACKET_HEADERS_H
#define TESTS_PACKET_HEADERS_H

#include "eifeltrace/packet/decode.h"

#define MACS "020000000001 020000000002 "
#define ETHERNET(type) MACS type " "
#define SNAP "aaaa03 000000 0800 "
#define WIFI(control) control " 0000 " MACS "020000000003 0000 "
#define HOST6(last) "20010db8 00000000 00000000 000000" last " "

/* 192.0.2.1 to 192.0.2.2, or 2001:db8::1 to ::2. */
#define IPV4(length, fragment, protocol)                                                           \
    "4500" length "1234" fragment "40" protocol "0000 c0000201 c0000202 "
#define IPV6(length, next) "60000000" length next "40" HOST6("01") HOST6("02")

/* Between other hosts. A length of 0 makes them fill the frame. */
#define OUTER4(protocol) "4500 0000 9999 0000 20" protocol "0000 c6336401 c6336402 "
#define OUTER6(next) "60000000 0000" next "20" HOST6("a1") HOST6("a2")
#define UDP(source, destination) OUTER4("11") source destination "0000 0000 "

/* Port 40000 to 5001, sequence 1000, ACK 2000, window 512. */
#define TCP(words, flags) "9c40 1389 000003e8 000007d0" words "0" flags "0200 abcd 0000 "
#define TIMESTAMPS "0101080a 00000064 000000c8 "

/* With timestamps and four bytes of payload. */
#define SEGMENT TCP("8", "18") TIMESTAMPS "deadbeef"
#define PACKET4 IPV4("0038", "4000", "06") SEGMENT
#define PACKET6 IPV6("0024", "06") SEGMENT

enum {
    LINK_ETHERNET = 1,
    LINK_RAW = 101,
};

typedef struct {
    uint16_t link_type;
    const char *hex;
    uint32_t snap_length; /* 0 for none */
    uint32_t length;      /* on the wire; 0 for the size of `hex` */
    uint32_t interface;
    bool split_vlans;
    bool is_damaged;
    et_tunnel_port tunnel_port;
} sample;

typedef struct {
    et_decoding outcome;
    et_segment segment;
    uint32_t size; /* of `hex` */
} decoded;

/* From a buffer of just the captured size, so that a sanitizer sees any read past it. */
decoded decode_sample(sample given);

#define DECODE(...) decode_sample((sample){.link_type = __VA_ARGS__})

#endif
