/* Arrived is not kept: what the receiver's own ACKs say of the copies that reached it. */
#ifndef EIFELTRACE_PAIR_RETENTION_H
#define EIFELTRACE_PAIR_RETENTION_H

#include "cell.h"

/* Fills the leg's `receiver`. Fails only for lack of memory. */
bool et_retention_survey(et_leg *leg, const et_cells *cells);

/*
 * Whether the receiver kept a copy of the cell that left before some sending. `claims` says of each
 * arrival whether it is such a copy (delivered) or not (lost). `unseen` is the first sending that
 * is no such copy and may have arrived without the far capture showing it, or NULL.
 */
et_claim et_retention_judge(const et_leg *leg, const et_leg_cell *cell, const et_claim *claims,
                            const et_leg_sending *unseen);

#endif
