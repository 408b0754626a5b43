#include "eifeltrace/capture/contents.h"

#include "compression.h"
#include <errno.h>

static size_t fill(et_feed *feed, uint8_t *to, size_t room)
{
    FILE *stream = feed->origin;
    size_t size = fread(to, 1, room, stream);
    if (ferror(stream))
        et_feed_stop(feed, ET_FEED_FAILED, "%s", strerror(errno));
    else if (size == 0)
        feed->state = ET_FEED_ENDED;
    return size;
}

static bool drain(et_feed *feed, const char *name, et_contents_taker *take, void *context,
                  et_error *error)
{
    for (et_bytes bytes; (bytes = et_feed_peek(feed, 1)).size > 0;) {
        if (!take(context, bytes, error))
            return false;
        et_feed_consume(feed, bytes.size);
    }
    if (feed->state == ET_FEED_FAILED)
        return et_fail(error, "cannot read %s: %s", name, feed->problem);
    return feed->state == ET_FEED_ENDED ||
           et_fail(error, "%s is compressed, and cut off or damaged; copy it again", name);
}

bool et_contents_read(FILE *stream, const char *name, et_contents_taker *take, void *context,
                      et_error *error)
{
    et_feed stored = {.fill = fill, .origin = stream};
    et_decompressor decompressor;
    bool ok = drain(et_decompressor_open(&decompressor, &stored), name, take, context, error);
    et_decompressor_free(&decompressor);
    et_feed_free(&stored);
    return ok;
}
