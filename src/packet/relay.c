#include "relay.h"

#include <time.h>

#define LONGEST_WAIT (100 * ET_MILLISECOND)

/* macOS times a wait by the wall clock alone. A step of that only makes one wait shorter or longer.
 */
#ifdef HAVE_PTHREAD_CONDATTR_SETCLOCK
#define WAIT_CLOCK CLOCK_MONOTONIC
#define USE_WAIT_CLOCK(attributes) (pthread_condattr_setclock(attributes, WAIT_CLOCK) == 0)
#else
#define WAIT_CLOCK CLOCK_REALTIME
#define USE_WAIT_CLOCK(attributes) true
#endif

bool et_relay_init(et_relay *relay)
{
    pthread_condattr_t attributes;
    if (pthread_condattr_init(&attributes) != 0)
        return false;
    relay->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    bool is_ready =
        USE_WAIT_CLOCK(&attributes) && pthread_cond_init(&relay->changed, &attributes) == 0;
    pthread_condattr_destroy(&attributes);
    return is_ready;
}

void et_relay_free(et_relay *relay)
{
    pthread_cond_destroy(&relay->changed);
    pthread_mutex_destroy(&relay->lock);
}

static et_slot *clear_next_slot(et_relay *relay)
{
    et_slot *slot = &relay->slots[relay->filled % ET_RELAY_SLOTS];
    slot->count = 0;
    return slot;
}

et_slot *et_relay_reset(et_relay *relay)
{
    relay->filled = relay->emptied = 0;
    relay->is_lent = relay->is_cancelled = false;
    return clear_next_slot(relay);
}

et_slot *et_relay_pass(et_relay *relay)
{
    pthread_mutex_lock(&relay->lock);
    relay->filled++;
    pthread_cond_signal(&relay->changed);
    while (relay->filled - relay->emptied == ET_RELAY_SLOTS && !relay->is_cancelled)
        pthread_cond_wait(&relay->changed, &relay->lock);
    et_slot *slot = relay->is_cancelled ? NULL : clear_next_slot(relay);
    pthread_mutex_unlock(&relay->lock);
    return slot;
}

static void wait_for_slot(et_relay *relay)
{
    struct timespec deadline;
    clock_gettime(WAIT_CLOCK, &deadline);
    et_time nanoseconds = deadline.tv_nsec + LONGEST_WAIT;
    deadline.tv_sec += (time_t)(nanoseconds / ET_SECOND);
    deadline.tv_nsec = (long)(nanoseconds % ET_SECOND);
    while (relay->emptied == relay->filled)
        if (pthread_cond_timedwait(&relay->changed, &relay->lock, &deadline) != 0)
            return;
}

const et_slot *et_relay_take(et_relay *relay)
{
    pthread_mutex_lock(&relay->lock);
    relay->emptied += relay->is_lent;
    /* Waking the other thread is a system call, so let it find several slots free. */
    if (relay->filled - relay->emptied <= ET_RELAY_SLOTS / 2)
        pthread_cond_signal(&relay->changed);
    wait_for_slot(relay);
    relay->is_lent = relay->emptied < relay->filled;
    const et_slot *slot = relay->is_lent ? &relay->slots[relay->emptied % ET_RELAY_SLOTS] : NULL;
    pthread_mutex_unlock(&relay->lock);
    return slot;
}

void et_relay_cancel(et_relay *relay)
{
    pthread_mutex_lock(&relay->lock);
    relay->is_cancelled = true;
    pthread_cond_signal(&relay->changed);
    pthread_mutex_unlock(&relay->lock);
}
