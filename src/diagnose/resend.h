/* What a retransmission or an ICMP error says by itself. Every failure is a lack of memory. */
#ifndef EIFELTRACE_DIAGNOSE_RESEND_H
#define EIFELTRACE_DIAGNOSE_RESEND_H

#include "course.h"

/* The stretch's retransmission of this index, which `packet` carries. */
bool et_resend_note_down(const et_scene *scene, const et_packet *packet, size_t index);

bool et_resend_note_icmp(const et_scene *scene, const et_packet *message);

/* The reset that answers this side's SYN. */
bool et_resend_note_refusal(const et_scene *scene, const et_packet *reset);

/* How many packets a frame was on the wire, whatever TSO or GRO made of them. */
static inline uint32_t et_wire_segments(const et_direction *direction, uint32_t length)
{
    const uint32_t size = direction->segment_size;
    return length > size && size ? (length - 1) / size + 1 : 1;
}

static inline uint32_t et_wire_size(const et_direction *direction, uint32_t length)
{
    return direction->segment_size && length > direction->segment_size ? direction->segment_size
                                                                       : length;
}

#endif
