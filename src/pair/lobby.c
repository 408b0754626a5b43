/*
 * A search reads all that waits, so the next is due only when that has doubled. Halves are given up
 * only when memory is short, and once the opposite capture has been read well past them.
 */
#include "lobby.h"

#include <stdlib.h>

#define PATIENCE (120 * ET_SECOND)

/* In packets, each of about a dozen bytes. */
enum {
    LOAD_OF_A_HALF = 64,
    SMALLEST_SEARCH = 1 << 15,
    CROWDED = 1 << 21,
};

bool et_lobby_admit(et_lobby *lobby, et_pair_capture capture, et_half *half)
{
    /* NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers */
    et_half **slot = ET_ARRAY_PUSH(&lobby->halves[capture]);
    if (slot)
        *slot = half;
    lobby->load += LOAD_OF_A_HALF;
    return slot != NULL;
}

/* Takes out the halves that have a couple, and moves those couples on. */
static bool release_couples(et_lobby *lobby, et_pair_state *state, et_error *error)
{
    bool ok = true;
    for (size_t c = ET_COUNT(lobby->halves); c-- > 0;) {
        et_half_list *list = &lobby->halves[c];
        size_t kept = 0;
        for (size_t i = 0; i < list->count; i++) {
            et_half *half = list->items[i];
            if (!half->couple)
                list->items[kept++] = half;
            else if (c == ET_PAIR_FIRST)
                ok &= et_couple_advance(half->couple, state, error);
        }
        list->count = kept;
    }
    return ok;
}

static void give_up(et_lobby *lobby, et_pair_capture capture, const et_pair_state *state)
{
    const bool is_alone = lobby->has_ended[!capture];
    if (!is_alone && state->sync.frame == 0)
        return;
    const et_time horizon = is_alone ? INT64_MAX : state->sync.times[capture] - PATIENCE;
    et_half_list *list = &lobby->halves[capture];
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        et_half *half = list->items[i];
        size_t old = 0;
        while (old < half->parts.count && half->parts.items[old].end_time < horizon)
            old++;
        et_half_drop(half, old);
        if (half->has_ended && half->parts.count == 0)
            et_half_free(half);
        else
            list->items[kept++] = half;
    }
    list->count = kept;
}

static size_t weigh(const et_lobby *lobby)
{
    size_t load = 0;
    for (size_t c = 0; c < ET_COUNT(lobby->halves); c++)
        for (size_t i = 0; i < lobby->halves[c].count; i++)
            load += LOAD_OF_A_HALF + lobby->halves[c].items[i]->packets;
    return load;
}

bool et_lobby_search(et_lobby *lobby, et_pair_state *state, et_error *error)
{
    const bool is_last = lobby->has_ended[ET_PAIR_FIRST] && lobby->has_ended[ET_PAIR_OTHER];
    if (!is_last && lobby->load < 2 * lobby->load_left + SMALLEST_SEARCH)
        return true;
    bool ok =
        et_identify_flows(lobby->halves, ET_BY_ENDPOINTS, &state->sync, &lobby->has_same_endpoints);
    /* Numbers alone may match the wrong flow while the right one is still to come. */
    const bool is_crowded = lobby->load > CROWDED;
    bool has_found = false;
    if (ok && (is_last || is_crowded || !lobby->has_same_endpoints))
        ok = et_identify_flows(lobby->halves, ET_BY_ANY_FIELDS, &state->sync, &has_found);
    if (!release_couples(lobby, state, error))
        return false;
    if (!ok)
        return et_fail_memory(error);
    if (is_crowded) {
        give_up(lobby, ET_PAIR_FIRST, state);
        give_up(lobby, ET_PAIR_OTHER, state);
    }
    lobby->load = lobby->load_left = weigh(lobby);
    return true;
}

void et_lobby_free(et_lobby *lobby)
{
    for (size_t c = 0; c < ET_COUNT(lobby->halves); c++) {
        for (size_t i = 0; i < lobby->halves[c].count; i++)
            et_half_free(lobby->halves[c].items[i]);
        free((void *)lobby->halves[c].items);
    }
}
