/*
 * Pairs a capture with another of the same traffic, taken at the other end, and gives each frame
 * of the first its fate. Track both with et_pairing_collect(), call et_pairing_match(), then
 * track the first again with et_pairing_fate() as the tracker's fate_of.
 */
#ifndef EIFELTRACE_PAIR_PAIRING_H
#define EIFELTRACE_PAIR_PAIRING_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/flow/fate.h"
#include "eifeltrace/infer/flow.h"

typedef enum {
    ET_PAIR_FIRST, /* the capture that is analyzed */
    ET_PAIR_OTHER,
} et_pair_capture;

/*
 * How the other capture's times relate to the first's. Each counts from its own first frame.
 * The estimate takes the quickest trips in the two directions to be equally long.
 */
typedef struct {
    et_time offset;       /* the other's time less the first's, at the first's time 0 */
    et_time wall_offset;  /* the same between the dates that the two clocks show */
    double drift;         /* seconds that the offset grows by each second; 0 if too small to tell */
    et_time uncertainty;  /* of the offset: half the quickest round trip between the two points */
    bool is_two_way;      /* if not, the offset includes the path's delay and has no known bound */
    bool has_wall_offset; /* a stored report may lack it */
} et_clock;

/* A time of the other capture, on the first's clock. */
static inline et_time et_clock_to_first(const et_clock *clock, et_time other)
{
    et_time elapsed = other - clock->offset;
    return elapsed - (et_time)((double)elapsed * clock->drift / (1 + clock->drift));
}

/* The segments of one direction that use sequence space, as the nearer capture saw them leave. */
typedef struct {
    uint64_t delivered;
    uint64_t lost;
    uint64_t unknown;
    uint64_t reordered;  /* of the delivered */
    uint64_t duplicated; /* of the delivered */
} et_fate_counts;

/* A flow of the first capture that the other holds too. Arrays go by the first's et_side. */
typedef struct {
    uint64_t other_id;              /* the flow's id in the other capture */
    et_endpoint other_endpoints[2]; /* differ from the first's behind a NAT */
    et_side near_side;              /* the side that the first capture is nearer to */
    et_clock clock;                 /* from this flow's packets alone */
    et_fate_counts fates[2];
    /*
     * The other capture's packets, with the first's sides and relative sequence numbers. Frames,
     * times and roles are the other capture's own.
     */
    et_trace other_trace;
} et_paired_flow;

typedef struct {
    uint64_t paired_flows;
    uint64_t unpaired_flows[2]; /* by et_pair_capture */
    et_clock clock;             /* of the longest paired flow */
    bool is_reversed;           /* nearly all payload leaves from the other capture's end */
    bool is_same_point;         /* the shared flows were captured at one place, so none is paired */
} et_pair_summary;

typedef struct et_pairing et_pairing;

/* NULL when memory has run out. */
et_pairing *et_pairing_new(void);

/* Takes the trace of a flow of either capture. Fails only for lack of memory. */
bool et_pairing_collect(et_pairing *pairing, et_pair_capture which, et_flow *flow, et_error *error);

/* The date of a capture's first frame, and whether its file says that it dropped packets. */
void et_pairing_describe(et_pairing *pairing, et_pair_capture capture, et_time start,
                         bool has_drops);

/* Call once, when both trackers have finished. Fails only for lack of memory. */
bool et_pairing_match(et_pairing *pairing, et_error *error);

const et_pair_summary *et_pairing_summary(const et_pairing *pairing);

/* By the flow's id in the first capture. NULL if the other capture lacks it. */
const et_paired_flow *et_pairing_flow(const et_pairing *pairing, uint64_t flow_id);

/* By frame number in the first capture. All zero unless it uses sequence space in a paired flow. */
et_fate et_pairing_fate(const et_pairing *pairing, uint64_t frame);

/* Accepts NULL. */
void et_pairing_free(et_pairing *pairing);

#endif
