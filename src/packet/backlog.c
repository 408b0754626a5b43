#include "backlog.h"

#include <stdlib.h>

enum {
    FIRST_CAPACITY = 16
};

/* A ticket is the number of packets that were added before. */
static et_held_packet *find(const et_backlog *backlog, uint64_t ticket)
{
    return &backlog->ring[ticket & (backlog->capacity - 1)];
}

static bool grow(et_backlog *backlog)
{
    size_t capacity = backlog->capacity > 0 ? 2 * backlog->capacity : FIRST_CAPACITY;
    et_held_packet *ring = calloc(capacity, sizeof *ring);
    if (!ring)
        return false;
    for (uint64_t ticket = backlog->taken; ticket < backlog->now.packets; ticket++)
        ring[ticket & (capacity - 1)] = *find(backlog, ticket);
    free(backlog->ring);
    backlog->ring = ring;
    backlog->capacity = capacity;
    return true;
}

static bool append(et_backlog *backlog, bool is_filtered, uint64_t *ticket)
{
    if (backlog->now.packets - backlog->taken == backlog->capacity && !grow(backlog))
        return false;
    *ticket = backlog->now.packets++;
    find(backlog, *ticket)->is_filtered = is_filtered;
    return true;
}

/* Decodes each packet from `start` on. The first takes the ticket's place, and the others go last.
 */
static bool unfold(et_backlog *backlog, const et_fragment *start, uint64_t ticket)
{
    for (uint32_t subframe = 0;;) {
        et_held_packet *packet = find(backlog, ticket);
        et_fragment fragment;
        packet->decoding = et_walk_resume(start, subframe, &packet->segment, &fragment);
        packet->is_waiting = packet->decoding.is_fragment && fragment.header.offset == 0;
        if (packet->decoding.is_fragment &&
            !et_reassembly_add(&backlog->reassembly, &fragment, ticket, backlog->now))
            return false;
        subframe = packet->decoding.next_subframe;
        if (subframe == 0)
            return true;
        if (!append(backlog, packet->is_filtered, &ticket))
            return false;
    }
}

static bool settle(et_backlog *backlog, const et_reassembly_clock *now)
{
    bool ok = true;
    while (ok && et_reassembly_is_due(&backlog->reassembly, now)) {
        et_datagram datagram;
        ok = et_reassembly_take(&backlog->reassembly, &datagram) &&
             (!datagram.has_start || unfold(backlog, &datagram.whole, datagram.ticket));
        free(datagram.bytes);
    }
    return ok;
}

bool et_backlog_add(et_backlog *backlog, const et_frame *frame, const et_decode_options *options,
                    bool is_filtered)
{
    et_fragment start = {.header = {.follow = et_dispatch_tables.link, .next = frame->link_type}};
    et_walk_begin(&start.walk, frame, options, &start.segment);
    backlog->now.time = frame->time;
    uint64_t ticket;
    /* What has waited too long goes first, or this frame might complete it. */
    return settle(backlog, &backlog->now) && append(backlog, is_filtered, &ticket) &&
           unfold(backlog, &start, ticket) && settle(backlog, &backlog->now);
}

bool et_backlog_finish(et_backlog *backlog)
{
    return settle(backlog, NULL);
}

const et_held_packet *et_backlog_take(et_backlog *backlog)
{
    if (backlog->taken == backlog->now.packets || find(backlog, backlog->taken)->is_waiting)
        return NULL;
    return find(backlog, backlog->taken++);
}

void et_backlog_free(et_backlog *backlog)
{
    et_reassembly_free(&backlog->reassembly);
    free(backlog->ring);
    *backlog = (et_backlog){0};
}
