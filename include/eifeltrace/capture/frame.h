/* One record of a capture file. */
#ifndef EIFELTRACE_CAPTURE_FRAME_H
#define EIFELTRACE_CAPTURE_FRAME_H

#include "eifeltrace/base/time.h"
#include <stdbool.h>

enum {
    ET_LINK_NONE = 0xFFFF /* a record that holds no packet, but that Wireshark numbers */
};

typedef struct {
    uint64_t number; /* from 1, as in Wireshark */
    et_time time;    /* since 1970 */
    const uint8_t *bytes;
    uint32_t captured;    /* how many of `bytes` may be read */
    uint32_t length;      /* on the wire; at least `captured` */
    uint32_t snap_length; /* that the file gives for it; 0 for none */
    uint32_t interface;   /* its number in the pcapng section; 0 in pcap */
    uint16_t link_type;   /* a LINKTYPE_ value */
    bool is_untimed;      /* it has no time, and takes that of the frame before */
    bool is_damaged;      /* the capture marks it so, as for a CRC error */
    uint8_t direction;    /* as pcapng's flags give it: 1 in, 2 out, 0 not said */
} et_frame;

#endif
