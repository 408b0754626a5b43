/*
 * Nearly every frame is Ethernet, a bare IP header and TCP. This reads those in one go, to the same
 * segment as the walk and in half its time.
 */
#ifndef EIFELTRACE_PACKET_SHORTCUT_H
#define EIFELTRACE_PACKET_SHORTCUT_H

#include "eifeltrace/capture/frame.h"
#include "eifeltrace/packet/segment.h"

/*
 * False for any other frame, and for one that is at all odd or whose options are cut. With
 * `takes_tag` it may have one VLAN tag, which then does not go into `network`.
 */
bool et_decode_shortcut(const et_frame *frame, bool takes_tag, et_segment *segment);

#endif
