/* Finds the UDP port, IP protocol or EtherType of which most frames were skipped. */
#ifndef EIFELTRACE_PACKET_CENSUS_H
#define EIFELTRACE_PACKET_CENSUS_H

#include "eifeltrace/packet/source.h"

typedef struct {
    uint64_t ports[UINT16_MAX + 1];
    uint64_t protocols[UINT8_MAX + 1];
    uint64_t ethertypes[UINT16_MAX + 1];
} et_census;

/* Counts a skipped frame, and keeps `commonest` up to date. */
void et_census_add(et_census *census, const et_decoding *decoding, et_unread *commonest);

#endif
