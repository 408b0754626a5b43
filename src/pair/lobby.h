/* The halves that wait for their other half. */
#ifndef EIFELTRACE_PAIR_LOBBY_H
#define EIFELTRACE_PAIR_LOBBY_H

#include "identify.h"

/* Zero is empty. */
typedef struct {
    et_half_list halves[2];  /* by et_pair_capture */
    size_t load;             /* about how many packets they hold */
    size_t load_left;        /* after the last search */
    bool has_ended[2];       /* the capture */
    bool has_same_endpoints; /* some flow does in both captures */
} et_lobby;

/* Takes over the half, unless it fails for lack of memory. */
bool et_lobby_admit(et_lobby *lobby, et_pair_capture capture, et_half *half);

/*
 * Forms couples if enough has come in since the last search, or if both captures have ended. It may
 * free halves that have ended.
 */
bool et_lobby_search(et_lobby *lobby, et_pair_state *state, et_error *error);

void et_lobby_free(et_lobby *lobby);

#endif
