#include "unpack.h"

#include "eifeltrace/base/array.h"
#include <archive.h>
#include <errno.h>

static const struct {
    uint32_t magic;
    uint32_t mask;
    int (*enable)(struct archive *archive);
} compressions[] = {
    {0xFD377A58, 0xFFFFFFFF, archive_read_support_filter_xz},
    {0x425A6800, 0xFFFFFF00, archive_read_support_filter_bzip2},
    {0x04224D18, 0xFFFFFFFF, archive_read_support_filter_lz4},
    {0x02214C18, 0xFFFFFFFF, archive_read_support_filter_lz4}, /* the legacy frame */
};

bool et_is_packed(et_bytes start)
{
    for (size_t i = 0; i < ET_COUNT(compressions); i++)
        if ((et_be32(start, 0) & compressions[i].mask) == compressions[i].magic)
            return true;
    return false;
}

static la_ssize_t supply(struct archive *archive, void *context, const void **block)
{
    (void)archive;
    et_feed *packed = context;
    et_bytes bytes = et_feed_peek(packed, 1);
    et_feed_consume(packed, bytes.size);
    *block = bytes.data;
    return bytes.size > 0 || packed->state == ET_FEED_ENDED ? (la_ssize_t)bytes.size : -1;
}

/* For any status but ARCHIVE_OK. */
static void stop(const et_unpacker *unpacker, et_feed *plain, int status)
{
    const char *reason = archive_error_string(unpacker->archive);
    if (status == ARCHIVE_EOF)
        et_feed_stop_unpacking(plain, unpacker->packed, NULL);
    else if (archive_errno(unpacker->archive) == ENOMEM)
        et_feed_stop_for_memory(plain);
    else
        et_feed_stop_unpacking(plain, unpacker->packed, reason ? reason : "bad data");
}

static size_t fill(et_feed *plain, uint8_t *to, size_t room)
{
    et_unpacker *unpacker = plain->origin;
    /* By the block, since archive_read_data() drops what it has gathered if an error follows. */
    while (unpacker->ready.size == 0) {
        const void *block = NULL;
        size_t size = 0;
        la_int64_t offset = 0;
        int status = archive_read_data_block(unpacker->archive, &block, &size, &offset);
        if (status != ARCHIVE_OK) {
            stop(unpacker, plain, status);
            return 0;
        }
        unpacker->ready = (et_bytes){block, size};
    }
    et_bytes part = et_bytes_part(unpacker->ready, 0, room);
    memcpy(to, part.data, part.size);
    unpacker->ready = et_bytes_from(unpacker->ready, part.size);
    return part.size;
}

void et_unpacker_open(et_unpacker *unpacker, et_feed *packed, et_feed *plain)
{
    *plain = (et_feed){.fill = fill, .origin = unpacker};
    *unpacker = (et_unpacker){.archive = archive_read_new(), .packed = packed};
    struct archive *archive = unpacker->archive;
    if (!archive) {
        et_feed_stop_for_memory(plain);
        return;
    }
    for (size_t i = 0; i < ET_COUNT(compressions); i++)
        (void)compressions[i].enable(archive);
    (void)archive_read_support_format_raw(archive);
    (void)archive_read_support_format_empty(archive);
    struct archive_entry *entry = NULL;
    int status = archive_read_open(archive, packed, NULL, supply, NULL);
    if (status == ARCHIVE_OK)
        status = archive_read_next_header(archive, &entry);
    if (status != ARCHIVE_OK)
        stop(unpacker, plain, status);
}

void et_unpacker_free(et_unpacker *unpacker)
{
    if (unpacker->archive)
        (void)archive_read_free(unpacker->archive);
    *unpacker = (et_unpacker){0};
}
