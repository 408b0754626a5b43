/*
 * Copies at another tap: another interface, VLAN or hop, or the other end's capture. A tap that
 * shows what another showed before follows that one, and all that it shows is a copy until it is
 * the first with something new. So it does not matter how long its queue is, how offload has cut
 * the data, or what was lost between the two. Taps side by side, as in a bond, follow none.
 */
#include "twins.h"

enum {
    MOST_TAPS = 16
};

typedef struct {
    const et_packet *first;
    bool follows;
    bool has_followed;
} tap;

typedef struct {
    tap items[MOST_TAPS];
    size_t added;
} tap_list;

static tap *find_tap(tap_list *taps, const et_packet *packet)
{
    for (size_t i = 0; i < taps->added && i < MOST_TAPS; i++)
        if (et_is_same_tap(taps->items[i].first, packet))
            return &taps->items[i];
    tap *added = &taps->items[taps->added++ % MOST_TAPS];
    *added = (tap){.first = packet};
    return added;
}

/* The other reading is a resend that took another link, which needs a timeout as a rule. */
static bool is_second_sight(const et_sightings *self, const tap *here, const et_packet *packet,
                            uint32_t own)
{
    if (own == ET_NO_PACKET || et_is_same_tap(packet, &self->packets[own]))
        return false;
    const bool is_prompt = packet->time - self->packets[own].time < ET_NO_TIMEOUT;
    if (et_is_stamped(packet))
        return true;
    return et_is_new(self, own) ? is_prompt || self->notes->lags : is_prompt && here->has_followed;
}

void et_mark_second_taps(const et_sightings *self, et_side side)
{
    uint32_t *owns = self->spare[0]; /* the last equal packet that is no copy */
    tap_list taps;
    taps.added = 0;
    const tap *leader = NULL; /* the last to bring news */
    const bool has_other_taps = self->notes->places[side] >> ET_COPY_OTHER_TAP & 1;
    for (uint32_t i = 0; i < self->count; i++) {
        const et_packet *packet = &self->packets[i];
        if (packet->from != side)
            continue;
        owns[i] = self->twins[i] == ET_NO_PACKET ? ET_NO_PACKET : owns[self->twins[i]];
        if (packet->icmp)
            continue;
        tap *here = find_tap(&taps, packet);
        if (!et_is_kept(packet)) {
            /* Its twin has left the view. */
            here->follows |= has_other_taps && here != leader;
            continue;
        }
        if (et_is_new(self, i)) {
            here->follows = false;
            leader = here;
        } else if (is_second_sight(self, here, packet, owns[i])) {
            here->follows = here->has_followed = true;
        }
        if (here->follows)
            et_set_aside(self, i, ET_COPY_OTHER_TAP);
        else
            owns[i] = i;
    }
}
