/* Gathers the fragments of datagrams, in bounded memory. */
#ifndef EIFELTRACE_PACKET_REASSEMBLY_H
#define EIFELTRACE_PACKET_REASSEMBLY_H

#include "eifeltrace/base/array.h"
#include "walk.h"

/* Past one of these, the oldest datagram is given up. */
enum {
    ET_REASSEMBLY_DATAGRAMS = 1024,
    ET_REASSEMBLY_BYTES = 16 << 20,
    ET_REASSEMBLY_PACKETS = 1 << 14, /* since its first: too few for an IP ID to come round */
};
#define ET_REASSEMBLY_TIME (30 * ET_SECOND)

typedef struct {
    uint64_t first_frame;
    uint64_t other_frame;
} et_fragment_link;

typedef ET_ARRAY(et_fragment_link) et_fragment_links;

/* Zero is empty. */
typedef struct {
    ET_ARRAY(struct et_open_datagram) open; /* the oldest first */
    size_t complete;                        /* how many of them lack nothing */
    size_t bytes;
    et_fragment_links *links; /* optional: gets the frames of each datagram */
} et_reassembly;

/* How far the capture has come. */
typedef struct {
    uint64_t packets;
    et_time time;
} et_reassembly_clock;

typedef struct {
    bool has_start;    /* else nothing can be read of it, and the rest is unset */
    uint64_t ticket;   /* that came with its first fragment */
    et_fragment whole; /* its walk stands at all that there is of the payload, from its start */
    uint8_t *bytes;    /* behind that walk; the caller frees them */
} et_datagram;

/* Copies the fragment. False when memory has run out. */
bool et_reassembly_add(et_reassembly *reassembly, const et_fragment *fragment, uint64_t ticket,
                       et_reassembly_clock now);

/* Whether a datagram is complete or has to be given up. Without `now`, all have to be. */
bool et_reassembly_is_due(const et_reassembly *reassembly, const et_reassembly_clock *now);

/* Takes out that datagram. False when memory has run out. */
bool et_reassembly_take(et_reassembly *reassembly, et_datagram *datagram);

void et_reassembly_free(et_reassembly *reassembly);

#endif
