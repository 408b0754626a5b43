#include "unzstd.h"

#include <zstd.h>
#include <zstd_errors.h>

bool et_is_zstd(et_bytes start)
{
    /* pzstd begins with a skippable frame. */
    uint32_t magic = et_le32(start, 0);
    return magic == ZSTD_MAGICNUMBER ||
           (magic & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START;
}

static void stop(const et_unzstd *unzstd, et_feed *plain, size_t code)
{
    if (ZSTD_getErrorCode(code) == ZSTD_error_memory_allocation)
        et_feed_stop(plain, ET_FEED_FAILED,
                     "out of memory for its zstd window; unpack it with: zstd -d --long=31 FILE");
    else if (unzstd->packed->state > ET_FEED_ENDED)
        et_feed_stop_unpacking(plain, unzstd->packed, NULL);
    else
        et_feed_stop_garbled(plain, ZSTD_getErrorName(code));
}

/* Without input the library may still have output, so a pipe is waited for only after that. */
static size_t decompress_some(et_unzstd *unzstd, et_feed *plain, ZSTD_outBuffer out)
{
    et_bytes packed = et_feed_peek(unzstd->packed, 0);
    ZSTD_inBuffer in = {packed.data, packed.size, 0};
    size_t left = ZSTD_decompressStream(unzstd->zstd, &out, &in);
    et_feed_consume(unzstd->packed, in.pos);
    if (ZSTD_isError(left))
        stop(unzstd, plain, left);
    else if (in.pos > 0 || out.pos > 0)
        unzstd->is_between_frames = left == 0;
    else if (et_feed_peek(unzstd->packed, 1).size == 0)
        et_feed_stop_unpacking(plain, unzstd->packed,
                               unzstd->is_between_frames ? NULL : "it ends early");
    return out.pos;
}

static size_t fill(et_feed *plain, uint8_t *to, size_t room)
{
    size_t size = 0;
    while (size == 0 && plain->state == ET_FEED_OPEN)
        size = decompress_some(plain->origin, plain, (ZSTD_outBuffer){to, room, 0});
    return size;
}

/* The window takes memory only as far as the data fills it. */
void et_unzstd_open(et_unzstd *unzstd, et_feed *packed, et_feed *plain)
{
    *plain = (et_feed){.fill = fill, .origin = unzstd};
    *unzstd = (et_unzstd){.zstd = ZSTD_createDCtx(), .packed = packed};
    if (unzstd->zstd)
        (void)ZSTD_DCtx_setParameter(unzstd->zstd, ZSTD_d_windowLogMax,
                                     ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    else
        et_feed_stop_for_memory(plain);
}

void et_unzstd_free(et_unzstd *unzstd)
{
    (void)ZSTD_freeDCtx(unzstd->zstd);
    *unzstd = (et_unzstd){0};
}
