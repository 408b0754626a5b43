#include "gunzip.h"

#include <stdlib.h>

#define ZLIB_CONST
#include <zlib.h>

enum {
    GZIP_FRAMING = 16
};

bool et_is_gzip(et_bytes start)
{
    return et_bytes_match(start, 0, "\x1F\x8B\x08", 3);
}

static size_t inflate_some(et_gunzip *gunzip, et_feed *plain, uint8_t *to, size_t room)
{
    et_bytes packed = et_feed_peek(gunzip->packed, 1);
    /* As for gzip itself, zeros after a member are padding. */
    if (gunzip->is_between_members && et_u8(packed, 0) == 0) {
        et_feed_stop_unpacking(plain, gunzip->packed, NULL);
        return 0;
    }
    z_stream *zlib = gunzip->zlib;
    zlib->next_in = packed.data;
    zlib->avail_in = (uInt)packed.size;
    zlib->next_out = to;
    zlib->avail_out = (uInt)room;
    int status = inflate(zlib, Z_NO_FLUSH);
    et_feed_consume(gunzip->packed, packed.size - zlib->avail_in);
    gunzip->is_between_members = status == Z_STREAM_END;
    if (status == Z_STREAM_END)
        (void)inflateReset(zlib);
    else if (status == Z_MEM_ERROR)
        et_feed_stop_for_memory(plain);
    else if (status != Z_OK)
        et_feed_stop_unpacking(plain, gunzip->packed, zlib->msg ? zlib->msg : "bad data");
    return room - zlib->avail_out;
}

static size_t fill(et_feed *plain, uint8_t *to, size_t room)
{
    size_t size = 0;
    while (size == 0 && plain->state == ET_FEED_OPEN)
        size = inflate_some(plain->origin, plain, to, room);
    return size;
}

void et_gunzip_open(et_gunzip *gunzip, et_feed *packed, et_feed *plain)
{
    *plain = (et_feed){.fill = fill, .origin = gunzip};
    *gunzip = (et_gunzip){.zlib = calloc(1, sizeof *gunzip->zlib), .packed = packed};
    if (!gunzip->zlib || inflateInit2(gunzip->zlib, MAX_WBITS + GZIP_FRAMING) != Z_OK)
        et_feed_stop_for_memory(plain);
}

void et_gunzip_free(et_gunzip *gunzip)
{
    if (gunzip->zlib)
        (void)inflateEnd(gunzip->zlib);
    free(gunzip->zlib);
    *gunzip = (et_gunzip){0};
}
