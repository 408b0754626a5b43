/* How the results of pairing are written. pairing.h has the functions that read them. */
#ifndef EIFELTRACE_PAIR_RESULTS_H
#define EIFELTRACE_PAIR_RESULTS_H

#include "eifeltrace/pair/pairing.h"

/* NULL when memory has run out. */
et_pairing *et_results_new(void);

/* `far` is the capture at which the frame's segment arrives. */
bool et_results_add_fate(et_pairing *results, uint64_t frame, et_fate fate, et_pair_capture far,
                         et_error *error);

/* A frame that holds several segments has no one fate. Call it before it would get one. */
bool et_results_bar_frame(et_pairing *results, uint64_t frame, et_error *error);

/* Adds packets to the end of a flow's trace in the other capture. */
bool et_results_add_packets(et_pairing *results, uint64_t flow_id, const et_packet *packets,
                            size_t count, et_error *error);

bool et_results_add_flow(et_pairing *results, uint64_t flow_id, const et_paired_flow *flow,
                         et_error *error);

/* `has_drops` is by et_pair_capture. A capture that drops packets proves no loss in any flow. */
void et_results_finish(et_pairing *results, const et_pair_summary *summary,
                       const bool has_drops[2]);

#endif
