/* A connection while it is tracked: which segments are its own, and how it opens and closes. */
#ifndef EIFELTRACE_FLOW_SOCKET_H
#define EIFELTRACE_FLOW_SOCKET_H

#include "queue.h"

#include "eifeltrace/flow/log.h"
#include <string.h>

typedef enum {
    ET_SOCKET_HALF_OPEN,
    ET_SOCKET_OPEN,
    ET_SOCKET_CLOSING, /* a FIN has passed */
    ET_SOCKET_CLOSED,
} et_socket_phase;

typedef struct et_socket {
    /* A packet of an open connection touches nothing past the writer's state. */
    et_endpoint endpoints[2];
    uint32_t network;
    uint8_t phase; /* et_socket_phase */
    uint8_t queue; /* the tracker's, as are the links below */
    bool is_watched;
    bool is_steady; /* open on both sides: only SYN, FIN and RST can change anything */
    et_time end_time;
    et_time queued_time;
    et_log_writer writer;

    uint64_t id;
    uint64_t first_frame;
    et_time start_time;
    et_time open_time;
    et_offer offers[2];
    uint32_t other_initial_seq; /* of an earlier SYN-ACK */
    uint32_t syn_length;        /* the data on the client's SYN */
    uint32_t first_tap;         /* with the TTL, of the first packet */
    uint32_t fin_ends[2];
    uint8_t ending;     /* et_ending */
    uint8_t syns_acked; /* bit 1 << et_side, as are the next two */
    uint8_t fins;
    uint8_t fins_acked;
    bool is_claimed;       /* by a SYN, and nothing has come for it since */
    bool has_late_resends; /* timers were still expiring as it closed */

    uint64_t hash;
    void *state;
    struct et_socket *older; /* a live connection whose ports this one's SYN has claimed */
    struct et_socket *newer;
    et_queue_link link;
    et_queue_link watch_link;
    et_time watched_time;
} et_socket;

/* `first` is its first segment, which must then be added like the others. */
void et_socket_init(et_socket *socket, const et_segment *first);

/* Which side sent the segment; -1 if it is not between this connection's endpoints. */
static inline int et_socket_side(const et_socket *socket, const et_segment *segment)
{
    const et_endpoint *ends = socket->endpoints;
    const size_t size = sizeof *ends;
    int side = segment->source.port != ends[ET_CLIENT].port;
    if (segment->source.port == segment->destination.port)
        side = memcmp(&segment->source, &ends[ET_CLIENT], size) != 0;
    return socket->network == segment->network && !memcmp(&segment->source, &ends[side], size) &&
                   !memcmp(&segment->destination, &ends[!side], size)
               ? side
               : -1;
}

/* Whether a segment with the SYN flag opens a new connection on the same ports. */
bool et_socket_is_replaced_by(const et_socket *socket, et_side side, const et_segment *syn);

/* Whether a segment is for `socket`, though a newer and still half-open one has its ports. */
bool et_socket_goes_on_with(const et_socket *socket, et_side side, const et_segment *segment);

/* Follows the handshake and the close. A steady connection needs it only for SYN, FIN and RST. */
void et_socket_follow(et_socket *socket, et_side side, const et_segment *segment);

et_connection et_socket_describe(const et_socket *socket);

#endif
