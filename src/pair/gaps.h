/* Signs that a capture lacks packets of a leg, where the other capture does not hold them either.
 */
#ifndef EIFELTRACE_PAIR_GAPS_H
#define EIFELTRACE_PAIR_GAPS_H

#include "leg.h"

/* In the far capture: an ACK that no arrival explains, or a skipped IP ID of the receiver's. */
bool et_gaps_are_hinted(const et_leg *leg);

/* Marks the sendings that may repeat bytes which left unseen by the near capture. */
void et_gaps_doubt_originals(et_leg *leg);

#endif
