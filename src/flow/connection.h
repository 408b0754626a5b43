/* One TCP connection while it is tracked: segments go in, and its flow record fills. */
#ifndef EIFELTRACE_FLOW_CONNECTION_H
#define EIFELTRACE_FLOW_CONNECTION_H

#include "eifeltrace/flow/fate.h"
#include "handshake.h"

/* It points into itself, so it must stay where it was initialized. */
typedef struct {
    et_flow flow;
    et_stream streams[2];

    et_offer offers[2];
    uint32_t other_initial_seq; /* of an earlier SYN-ACK */
    bool is_traced;
} et_connection;

/* `first` is its first segment, which must then be added like the others. */
void et_connection_init(et_connection *connection, const et_segment *first);

/* Which side sent the segment; -1 if it is not between this connection's endpoints. */
int et_connection_side(const et_connection *connection, const et_segment *segment);

/* Whether the segment opens a new connection on the same ports. */
bool et_connection_is_replaced_by(const et_connection *connection, et_side side,
                                  const et_segment *segment);

/* Fails only for lack of memory. */
bool et_connection_add(et_connection *connection, et_side side, const et_segment *segment,
                       et_fate fate);

static inline bool et_connection_is_closed(const et_connection *connection)
{
    return connection->flow.ending != ET_ENDING_CAPTURE_END;
}

static inline bool et_connection_is_half_open(const et_connection *connection)
{
    const et_stream *client = &connection->streams[ET_CLIENT];
    return client->max <= 1 && client->reverse->max <= 1 &&
           !(client->has_ack && client->reverse->has_ack);
}

/* Completes the flow record, and frees the working state. */
void et_connection_finish(et_connection *connection);

#endif
