/*
 * gzip, through zlib. libarchive's gzip filter never checks the CRC, so damage would pass for
 * data, and of a cut-off file it withholds the last 64 kB.
 */
#ifndef EIFELTRACE_CAPTURE_GUNZIP_H
#define EIFELTRACE_CAPTURE_GUNZIP_H

#include "feed.h"

typedef struct {
    struct z_stream_s *zlib;
    et_feed *packed;
    bool is_between_members;
} et_gunzip;

/* Four bytes tell. */
bool et_is_gzip(et_bytes start);

/* Makes `plain` deliver what `packed` holds. Any failure shows in the state of `plain`. */
void et_gunzip_open(et_gunzip *gunzip, et_feed *packed, et_feed *plain);

void et_gunzip_free(et_gunzip *gunzip);

#endif
