/* A buffered run of bytes that can be looked at before it is consumed. */
#ifndef EIFELTRACE_CAPTURE_FEED_H
#define EIFELTRACE_CAPTURE_FEED_H

#include "eifeltrace/capture/bytes.h"

typedef enum {
    ET_FEED_OPEN,
    ET_FEED_ENDED,
    ET_FEED_CUT, /* it ended where more had to follow */
    ET_FEED_DAMAGED,
    ET_FEED_FAILED,
    ET_FEED_INTERRUPTED,
} et_feed_state;

enum {
    ET_MAGIC_SIZE = 4 /* bytes that tell a format or a compression */
};

typedef struct et_feed et_feed;

/* Zero but for `fill` and `origin` is a fresh feed. */
struct et_feed {
    /* Delivers at least one byte, unless it moves the feed out of ET_FEED_OPEN. */
    size_t (*fill)(et_feed *feed, uint8_t *to, size_t room);
    void *origin;
    uint8_t *buffer;
    size_t capacity;
    size_t start;
    size_t end;
    uint64_t offset; /* bytes consumed */
    et_feed_state state;
    char problem[256]; /* a clause, if damaged or failed */
};

void et_feed_refill(et_feed *feed, size_t wanted);

/* All that is at hand: fewer than `wanted` only if the feed has stopped. Lasts until the next. */
static inline et_bytes et_feed_peek(et_feed *feed, size_t wanted)
{
    if (feed->end - feed->start < wanted)
        et_feed_refill(feed, wanted);
    return et_bytes_from((et_bytes){feed->buffer, feed->end}, feed->start);
}

/* At most what the last peek gave. */
static inline void et_feed_consume(et_feed *feed, size_t size)
{
    feed->start += size;
    feed->offset += size;
}

/* These return false, so that a reader can return them. */
bool et_feed_stop(et_feed *feed, et_feed_state state, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool et_feed_stop_for_memory(et_feed *feed);
bool et_feed_stop_garbled(et_feed *plain, const char *fault);
/* After a short peek: an end with bytes left over is a cut. */
bool et_feed_stop_short(et_feed *feed);

/* Ends `plain`, which was unpacked from `packed`: in good order unless there is a `fault`. */
void et_feed_stop_unpacking(et_feed *plain, const et_feed *packed, const char *fault);

void et_feed_free(et_feed *feed);

#endif
