/* Decompression through libarchive. */
#ifndef EIFELTRACE_CAPTURE_UNPACK_H
#define EIFELTRACE_CAPTURE_UNPACK_H

#include "feed.h"

typedef struct {
    struct archive *archive;
    et_feed *packed;
    et_bytes ready;
} et_unpacker;

/* Whether bytes that begin so are xz, bzip2 or lz4. Four of them tell. */
bool et_is_packed(et_bytes start);

/* Makes `plain` deliver what `packed` holds. Any failure shows in the state of `plain`. */
void et_unpacker_open(et_unpacker *unpacker, et_feed *packed, et_feed *plain);

void et_unpacker_free(et_unpacker *unpacker);

#endif
