/* Finds the halves of two captures that are one connection. */
#ifndef EIFELTRACE_PAIR_IDENTIFY_H
#define EIFELTRACE_PAIR_IDENTIFY_H

#include "couple.h"

typedef ET_ARRAY(et_half *) et_half_list;

typedef enum {
    ET_BY_ENDPOINTS,
    ET_BY_ANY_FIELDS, /* those that a NAT or a firewall leaves */
} et_identity;

/*
 * Lines up the halves that match, by et_pair_capture, and forms their couples. For each it updates
 * `sync` and sets `has_found`. Fails only for lack of memory.
 */
bool et_identify_flows(const et_half_list halves[2], et_identity identity, et_sync *sync,
                       bool *has_found);

#endif
