#include "feed.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Few system calls, yet what one delivers is still in the processor's cache when it is used. */
enum {
    READ_SIZE = 128 << 10,
    MOST_SPARE = 4 * READ_SIZE,
};

static bool make_room(et_feed *feed, size_t wanted)
{
    if (feed->start > 0) {
        feed->end -= feed->start;
        memmove(feed->buffer, feed->buffer + feed->start, feed->end);
        feed->start = 0;
    }
    /* The room of a huge block is given back. */
    if (wanted <= feed->capacity && feed->capacity - wanted <= MOST_SPARE)
        return true;
    uint8_t *buffer = realloc(feed->buffer, wanted + READ_SIZE);
    if (!buffer)
        return et_feed_stop_for_memory(feed);
    feed->buffer = buffer;
    feed->capacity = wanted + READ_SIZE;
    return true;
}

void et_feed_refill(et_feed *feed, size_t wanted)
{
    if (feed->state != ET_FEED_OPEN || !make_room(feed, wanted))
        return;
    while (feed->end < wanted && feed->state == ET_FEED_OPEN)
        feed->end += feed->fill(feed, feed->buffer + feed->end, feed->capacity - feed->end);
}

bool et_feed_stop(et_feed *feed, et_feed_state state, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(feed->problem, sizeof feed->problem, format, arguments);
    va_end(arguments);
    feed->state = state;
    return false;
}

bool et_feed_stop_for_memory(et_feed *feed)
{
    return et_feed_stop(feed, ET_FEED_FAILED, "out of memory");
}

bool et_feed_stop_garbled(et_feed *plain, const char *fault)
{
    return et_feed_stop(plain, ET_FEED_DAMAGED,
                        "it does not decompress (%s), and earlier frames may be garbled too",
                        fault);
}

bool et_feed_stop_short(et_feed *feed)
{
    if (feed->state == ET_FEED_ENDED && feed->start < feed->end)
        feed->state = ET_FEED_CUT;
    return false;
}

void et_feed_stop_unpacking(et_feed *plain, const et_feed *packed, const char *fault)
{
    if (packed->state > ET_FEED_ENDED)
        et_feed_stop(plain, packed->state, "%s", packed->problem);
    else if (!fault)
        plain->state = ET_FEED_ENDED;
    else if (packed->state == ET_FEED_ENDED)
        plain->state = ET_FEED_CUT;
    else
        et_feed_stop_garbled(plain, fault);
}

void et_feed_free(et_feed *feed)
{
    free(feed->buffer);
    *feed = (et_feed){0};
}
