/* Finds the flows of two captures that are one connection. */
#ifndef EIFELTRACE_PAIR_IDENTIFY_H
#define EIFELTRACE_PAIR_IDENTIFY_H

#include "eifeltrace/infer/flow.h"

typedef ET_ARRAY(et_flow) et_flow_list;

/*
 * Sets twins[i] to the flow of `other` that is first->items[i], or to NULL, and puts each twin's
 * directions and trace in the first's sides and sequence numbers. Fails only for lack of memory.
 */
bool et_identify_flows(const et_flow_list *first, et_flow_list *other, et_flow **twins);

#endif
