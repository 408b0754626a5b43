#include "compression.h"

et_feed *et_decompressor_open(et_decompressor *decompressor, et_feed *stored)
{
    *decompressor = (et_decompressor){0};
    et_bytes start = et_feed_peek(stored, ET_MAGIC_SIZE);
    if (et_is_gzip(start))
        et_gunzip_open(&decompressor->gunzip, stored, &decompressor->plain);
    else if (et_is_zstd(start))
        et_unzstd_open(&decompressor->unzstd, stored, &decompressor->plain);
    else if (et_is_packed(start))
        et_unpacker_open(&decompressor->unpacker, stored, &decompressor->plain);
    else
        return stored;
    return &decompressor->plain;
}

void et_decompressor_free(et_decompressor *decompressor)
{
    et_gunzip_free(&decompressor->gunzip);
    et_unzstd_free(&decompressor->unzstd);
    et_unpacker_free(&decompressor->unpacker);
    et_feed_free(&decompressor->plain);
}
