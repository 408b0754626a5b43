/*
 * Nearly every frame is Ethernet, a bare IP header and TCP. This reads those in one go, to the same
 * segment as the walk and in half its time.
 */
#ifndef EIFELTRACE_PACKET_SHORTCUT_H
#define EIFELTRACE_PACKET_SHORTCUT_H

#include "eifeltrace/capture/frame.h"
#include "eifeltrace/packet/segment.h"
#include <stddef.h>

/*
 * Returns how many it has read. It stops at any other frame, and at one that is at all odd or whose
 * options are cut. With `takes_tag` a frame may have one VLAN tag, which does not go into
 * `network`.
 */
size_t et_decode_shortcuts(const et_frame *frames, size_t count, bool takes_tag,
                           et_segment *segments);

#endif
