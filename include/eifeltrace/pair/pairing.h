/*
 * Pairs a capture with another of the same traffic, taken at the other end, and gives each frame of
 * the first its fate. Memory follows the open flows: results beyond a few MiB go to temporary
 * files.
 */
#ifndef EIFELTRACE_PAIR_PAIRING_H
#define EIFELTRACE_PAIR_PAIRING_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/flow/fate.h"
#include "eifeltrace/flow/trace.h"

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
} et_paired_flow;

typedef struct {
    uint64_t paired_flows;
    uint64_t unpaired_flows[2]; /* by et_pair_capture */
    et_clock clock;             /* of the longest paired flow */
    bool is_reversed;           /* nearly all payload leaves from the other capture's end */
    bool is_same_point;         /* the shared flows were captured at one place, so none is paired */
} et_pair_summary;

/* The next segments of a capture, which last until the next are read from it. */
typedef struct {
    const et_segment *segments;
    size_t count;
    et_time start; /* the date of the capture's first frame */
    bool is_last;
    bool has_drops; /* in the last: the file says that packets were dropped */
} et_pair_batch;

typedef struct {
    void *context;
    bool (*read)(void *context, et_pair_capture capture, et_pair_batch *batch, et_error *error);
    size_t max_flows; /* these two as for the tracker; the first decides the flows' ids */
    uint64_t seed;
    bool keeps_traces; /* for et_pairing_other_trace() */
} et_pair_config;

typedef struct et_pairing et_pairing;

/* Reads both to their ends. NULL on failure. Any thread may ask the result what follows. */
et_pairing *et_pair_captures(const et_pair_config *config, et_error *error);

const et_pair_summary *et_pairing_summary(const et_pairing *pairing);

/* Whether the other capture holds the flow with this id in the first. `flow` may be NULL. */
bool et_pairing_flow(const et_pairing *pairing, uint64_t flow_id, et_paired_flow *flow);

/* By frame number in the first capture. All zero unless it uses sequence space in a paired flow. */
et_fate et_pairing_fate(const et_pairing *pairing, uint64_t frame);

/* Fails if those two have found nothing only because a temporary file could not be read. */
bool et_pairing_check(const et_pairing *pairing, et_error *error);

/*
 * The other capture's packets of a flow, with its own frames and times, and the first's sides and
 * sequence numbers. Empty without `keeps_traces`. Free the trace even if it fails.
 */
bool et_pairing_other_trace(const et_pairing *pairing, uint64_t flow_id, et_trace *trace,
                            et_error *error);

/* Accepts NULL. */
void et_pairing_free(et_pairing *pairing);

#endif
