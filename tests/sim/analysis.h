/* A simulated run kept in memory, and the analyzer's verdicts on it. */
#ifndef TESTS_SIM_ANALYSIS_H
#define TESTS_SIM_ANALYSIS_H

#include "eifeltrace/capture/reader.h"
#include "eifeltrace/packet/segment.h"
#include "eifeltrace/sim/simulation.h"
#include "eifeltrace/verdict/judgement.h"

typedef struct {
    char *bytes;
    size_t size;
} capture_file;

typedef struct {
    capture_file captures[ET_SIM_END_COUNT];
    et_sim_result result;
} recording;

typedef ET_ARRAY(et_segment) segment_list;

typedef struct {
    bool is_retransmission;
    et_verdict verdict;
    et_certainty certainty;
    const char *rule;
    et_cause cause;
} judgement;

/* The captures are pcap files. */
recording recording_make(const et_sim_settings *settings);

void recording_free(recording *run);

et_reader *capture_open(capture_file file);

/* Release it with free(list.items). */
segment_list capture_decode(capture_file file);

/* Indexed by frame number; release it with free(). `other` is the other end's capture, or NULL. */
judgement *capture_judge(const segment_list *segments, const segment_list *other);

/* The same for some of the segments of a capture with that many frames. */
judgement *capture_judge_part(const segment_list *segments, size_t frames,
                              const segment_list *other);

/* The kinds of finding that it gives, as bits 1 << et_trouble. */
unsigned capture_diagnose(const segment_list *segments);

#endif
