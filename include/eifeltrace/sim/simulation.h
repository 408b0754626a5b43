/* A seeded simulation of TCP transfers: a capture at each end, and the truth about them. */
#ifndef EIFELTRACE_SIM_SIMULATION_H
#define EIFELTRACE_SIM_SIMULATION_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/capture/frame.h"
#include "eifeltrace/sim/settings.h"

typedef enum {
    ET_SIM_SENDER,
    ET_SIM_RECEIVER,
    ET_SIM_END_COUNT,
} et_sim_end;

enum {
    ET_SIM_LINK_TYPE = 101 /* LINKTYPE_RAW */
};

/* A frame that is a retransmission. It is spurious if the receiver got a copy sent earlier. */
typedef struct {
    uint64_t frame;
    bool is_spurious;
} et_sim_label;

typedef ET_ARRAY(et_sim_label) et_sim_truth;

typedef struct {
    uint64_t overflowed; /* the queue */
    uint64_t lost;       /* at random */
    uint64_t damaged;    /* by a frame error */
} et_sim_drops;

typedef struct {
    uint64_t timeouts;
    uint64_t fast_retransmits;
    uint64_t undone; /* recoveries that the Eifel response took back */
} et_sim_recoveries;

typedef struct {
    et_sim_truth truth[ET_SIM_END_COUNT]; /* for each capture, by frame; both directions count */
    uint64_t frames[ET_SIM_END_COUNT];
    et_time elapsed; /* until the last frame */
    /* Until the last payload reached its receiver in order, or the set duration if sooner. */
    et_time transfer_time;
    uint64_t delivered; /* payload in that time */
    double fairness;    /* Jain's index of the goodputs, each over its flow's part of that time */
    et_sim_drops drops;
    et_sim_recoveries recoveries; /* of the senders */
} et_sim_result;

/* Gets the frames of both captures in order of time. Returning false ends the run. */
typedef bool et_sim_tap(void *context, et_sim_end end, const et_frame *frame, et_error *error);

/*
 * The same settings give the same frames. Fails for bad settings, for lack of memory, if `tap`
 * does, and for a transfer that stalls or outgrows the limits; there is then nothing to free.
 */
bool et_sim_run(const et_sim_settings *settings, et_sim_tap *tap, void *context,
                et_sim_result *result, et_error *error);

void et_sim_result_free(et_sim_result *result);

#endif
