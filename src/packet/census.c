#include "census.h"

static void count(uint64_t *counts, et_skip skip, uint16_t number, et_unread *commonest)
{
    if (number != 0 && ++counts[number] > commonest->frames)
        *commonest = (et_unread){skip, number, counts[number]};
}

void et_census_add(et_census *census, const et_decoding *decoding, et_unread *commonest)
{
    uint16_t number = decoding->unread[0];
    uint16_t other = decoding->unread[1];
    if (decoding->skip == ET_SKIP_OTHER_IP) {
        count(census->protocols, decoding->skip, (uint8_t)number, commonest);
    } else if (decoding->skip == ET_SKIP_NOT_IP) {
        count(census->ethertypes, decoding->skip, number, commonest);
    } else if (decoding->skip == ET_SKIP_UDP) {
        /* Of two ports that are as common, the lower is more likely the service's. */
        count(census->ports, decoding->skip, number < other ? number : other, commonest);
        if (other != number)
            count(census->ports, decoding->skip, number < other ? other : number, commonest);
    }
}
