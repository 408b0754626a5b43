/* What a retransmission or an ICMP error says by itself. Every failure is a lack of memory. */
#ifndef EIFELTRACE_DIAGNOSE_RESEND_H
#define EIFELTRACE_DIAGNOSE_RESEND_H

#include "course.h"

/* The stretch's retransmission of this index, which `packet` carries. */
bool et_resend_note_down(const et_scene *scene, const et_packet *packet, size_t index);

bool et_resend_note_icmp(const et_scene *scene, const et_packet *message);

/* The reset that answers this side's SYN. */
bool et_resend_note_refusal(const et_scene *scene, const et_packet *reset);

#endif
