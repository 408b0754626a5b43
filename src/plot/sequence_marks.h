/* Turns the packets of a flow into the marks of a sequence plot. */
#ifndef EIFELTRACE_PLOT_SEQUENCE_MARKS_H
#define EIFELTRACE_PLOT_SEQUENCE_MARKS_H

#include "ends.h"

void et_add_sequence_marks(et_figure *figure, const et_ends *ends);

/* Whether it belongs on the ACK line of the data that `sender` sends. */
static inline bool et_packet_answers(const et_packet *packet, et_side sender)
{
    return packet->from != sender && (packet->flags & (ET_TCP_ACK | ET_TCP_RST)) == ET_TCP_ACK;
}

#endif
