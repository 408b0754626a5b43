/* Recognises a packet that the capture holds more than once. */
#ifndef EIFELTRACE_FLOW_COPIES_H
#define EIFELTRACE_FLOW_COPIES_H

#include "stream.h"

enum {
    ET_RECENT_PACKETS = 4
};

/* For one side's packets. Zero is the state before the first. */
typedef struct {
    struct {
        uint32_t print; /* a hash of the TCP header and the IP ID */
        uint32_t time_us;
    } recent[ET_RECENT_PACKETS];
    uint8_t copies[ET_RECENT_PACKETS];
    uint32_t tap; /* where the side's packets are first seen */
    uint8_t newest;
    bool has_second_tap; /* they pass the capture again, elsewhere */
} et_copies;

/* ET_ROLE_CAPTURE_COPY, ET_ROLE_NETWORK_COPY, or for a packet not seen before ET_ROLE_ORIGINAL. */
et_role et_copies_check(et_copies *copies, const et_stream *stream, const et_segment *segment,
                        const et_packet *packet);

/* Whether the capture doubles this side's packets as a rule. */
static inline bool et_copies_are_usual(const et_direction *direction)
{
    const uint64_t copies = (uint64_t)direction->capture_copies + direction->network_copies;
    return (copies + 1) * 2 >= direction->packets - direction->network_copies;
}

#endif
