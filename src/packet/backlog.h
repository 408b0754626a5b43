/*
 * Packets that cannot go straight from their frame to the analysis: those of a frame that holds
 * several, and all that follow a first fragment until its datagram is complete or given up. They
 * leave in the order of the frames that hold their TCP headers.
 */
#ifndef EIFELTRACE_PACKET_BACKLOG_H
#define EIFELTRACE_PACKET_BACKLOG_H

#include "reassembly.h"

typedef struct {
    et_segment segment; /* its frame and time are set even if it is skipped */
    et_decoding decoding;
    bool is_filtered;
    bool is_waiting; /* for its other fragments */
} et_held_packet;

/* Zero is empty. */
typedef struct {
    et_reassembly reassembly;
    et_held_packet *ring;
    size_t capacity; /* a power of two */
    uint64_t taken;
    et_reassembly_clock now; /* its packets are all that were ever added */
} et_backlog;

static inline bool et_backlog_is_empty(const et_backlog *backlog)
{
    return backlog->taken == backlog->now.packets && backlog->reassembly.open.count == 0;
}

/* Decodes the frame and adds its packets. False when memory has run out. */
bool et_backlog_add(et_backlog *backlog, const et_frame *frame, const et_decode_options *options,
                    bool is_filtered);

/* At the capture's end: gives up all that still lacks a fragment. Fails likewise. */
bool et_backlog_finish(et_backlog *backlog);

/* The next packet, which lasts until the next is added. NULL if there is none, or if it waits. */
const et_held_packet *et_backlog_take(et_backlog *backlog);

void et_backlog_free(et_backlog *backlog);

#endif
