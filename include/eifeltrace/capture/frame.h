/* One record of a capture file. */
#ifndef EIFELTRACE_CAPTURE_FRAME_H
#define EIFELTRACE_CAPTURE_FRAME_H

#include "eifeltrace/base/time.h"

typedef struct {
    uint64_t number; /* from 1, as in Wireshark */
    et_time time;    /* since 1970 */
    const uint8_t *bytes;
    uint32_t captured;  /* how many of `bytes` may be read */
    uint32_t length;    /* on the wire; at least `captured` */
    uint32_t interface; /* distinct across sections and files */
    uint16_t link_type; /* a LINKTYPE_ value */
} et_frame;

#endif
