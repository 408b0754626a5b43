/* The ground truth: which transmissions the receiver got. It never looks at an ACK. */
#ifndef EIFELTRACE_SIM_LEDGER_H
#define EIFELTRACE_SIM_LEDGER_H

#include "packet.h"

/* For each segment that one end has sent, the lowest serial of a copy that was kept. */
typedef ET_ARRAY(uint32_t) et_sim_stream;

typedef struct {
    uint64_t frames[ET_SIM_END_COUNT]; /* 0 where it never arrived */
    uint32_t stream;
    uint32_t segment;
    uint32_t serial;
} et_sim_resend;

typedef struct {
    int64_t segment_size;
    size_t stream_count;
    et_sim_stream *streams;
    ET_ARRAY(et_sim_resend) resends;
} et_sim_ledger;

/* This and the other functions that return a bool fail only when memory has run out. */
bool et_sim_ledger_init(et_sim_ledger *ledger, const et_sim_settings *settings);

/* Sets packet->resend. `frame` counts in the capture at the end where the packet now is. */
bool et_sim_ledger_note_sent(et_sim_ledger *ledger, et_sim_packet *packet, uint64_t frame);

void et_sim_ledger_note_arrived(et_sim_ledger *ledger, const et_sim_packet *packet, uint64_t frame);

/* Only such a copy makes later ones spurious. */
void et_sim_ledger_note_kept(et_sim_ledger *ledger, const et_sim_packet *packet);

/* Call it once the path is empty: a copy counts however late it arrives. */
bool et_sim_ledger_label(const et_sim_ledger *ledger, et_sim_end end, et_sim_truth *truth);

void et_sim_ledger_free(et_sim_ledger *ledger);

#endif
