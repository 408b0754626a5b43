#include "eifeltrace/capture/contents.h"

#include "gunzip.h"
#include "unpack.h"
#include <errno.h>

enum {
    MAGIC_SIZE = 4
};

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
    et_feed unpacked = {0};
    et_gunzip gunzip = {0};
    et_unpacker unpacker = {0};
    et_bytes start = et_feed_peek(&stored, MAGIC_SIZE);
    if (et_is_gzip(start))
        et_gunzip_open(&gunzip, &stored, &unpacked);
    else if (et_is_packed(start))
        et_unpacker_open(&unpacker, &stored, &unpacked);
    bool ok = drain(unpacked.fill ? &unpacked : &stored, name, take, context, error);
    et_gunzip_free(&gunzip);
    et_unpacker_free(&unpacker);
    et_feed_free(&unpacked);
    et_feed_free(&stored);
    return ok;
}
