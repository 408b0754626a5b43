/* zstd, through its own library. libarchive refuses the windows that zstd --long writes. */
#ifndef EIFELTRACE_CAPTURE_UNZSTD_H
#define EIFELTRACE_CAPTURE_UNZSTD_H

#include "feed.h"

typedef struct {
    struct ZSTD_DCtx_s *zstd;
    et_feed *packed;
    bool is_between_frames;
} et_unzstd;

/* Four bytes tell. */
bool et_is_zstd(et_bytes start);

/* Makes `plain` deliver what `packed` holds. Any failure shows in the state of `plain`. */
void et_unzstd_open(et_unzstd *unzstd, et_feed *packed, et_feed *plain);

void et_unzstd_free(et_unzstd *unzstd);

#endif
