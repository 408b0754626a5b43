#include "watch.h"

#include <stdlib.h>

static bool on_wait(void *context, const et_wait *wait)
{
    et_sender_watch *sender = context;
    for (et_timer_kind kind = 0; kind < ET_TIMER_COUNT; kind++)
        if (!et_replayer_take(&sender->runs[kind], wait))
            return false;
    return true;
}

static bool on_timeout(void *context, const et_observed_timeout *timeout)
{
    et_observed_timeout *slot = ET_ARRAY_PUSH(&((et_sender_watch *)context)->observed);
    if (slot)
        *slot = *timeout;
    return slot != NULL;
}

static et_watch *new_watch(const et_timer_options *options, const et_flow *flow)
{
    et_watch *watch = calloc(1, sizeof *watch);
    for (et_side side = ET_CLIENT; watch && side <= ET_SERVER; side++) {
        et_sender_watch *sender = &watch->senders[side];
        et_wait_reader_init(&sender->reader, side, (et_wait_listener){sender, on_wait, on_timeout});
        for (et_timer_kind kind = 0; kind < ET_TIMER_COUNT; kind++)
            et_replayer_init(&sender->runs[kind], kind, options, flow, side);
    }
    return watch;
}

bool et_watch_feed(et_watch **watch, const et_timer_options *options, const et_flow *flow,
                   const et_judgements *judgements, et_error *error)
{
    if (!*watch)
        *watch = new_watch(options, flow);
    return (*watch && et_wait_reader_feed(&(*watch)->senders[ET_CLIENT].reader, flow, judgements) &&
            et_wait_reader_feed(&(*watch)->senders[ET_SERVER].reader, flow, judgements)) ||
           et_fail_memory(error);
}

void et_watch_free(et_watch *watch)
{
    for (et_side side = ET_CLIENT; watch && side <= ET_SERVER; side++) {
        et_sender_watch *sender = &watch->senders[side];
        et_wait_reader_free(&sender->reader);
        for (et_timer_kind kind = 0; kind < ET_TIMER_COUNT; kind++)
            et_replayer_free(&sender->runs[kind]);
        free(sender->observed.items);
    }
    free(watch);
}
