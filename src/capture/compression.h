/* Knows a compression by its first bytes, and undoes it. */
#ifndef EIFELTRACE_CAPTURE_COMPRESSION_H
#define EIFELTRACE_CAPTURE_COMPRESSION_H

#include "gunzip.h"
#include "unpack.h"
#include "unzstd.h"

/* Zero is closed. It points into itself, so it must not move while open. */
typedef struct {
    et_feed plain;
    et_gunzip gunzip;
    et_unzstd unzstd;
    et_unpacker unpacker;
} et_decompressor;

/* The feed of what `stored` holds: `plain`, or if it is not compressed, `stored` itself. */
et_feed *et_decompressor_open(et_decompressor *decompressor, et_feed *stored);

void et_decompressor_free(et_decompressor *decompressor);

#endif
