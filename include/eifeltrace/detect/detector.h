/* The published detection algorithms, replayed to the letter on the packets in view. */
#ifndef EIFELTRACE_DETECT_DETECTOR_H
#define EIFELTRACE_DETECT_DETECTOR_H

#include "eifeltrace/infer/inference.h"

typedef enum {
    ET_DETECTOR_EIFEL,
    ET_DETECTOR_EIFEL_SAFE,
    ET_DETECTOR_DSACK,
    ET_DETECTOR_FRTO,
    ET_DETECTOR_XMIT_ECHO,
    ET_DETECTOR_COUNT,
} et_detector;

typedef enum {
    ET_RESULT_NOT_APPLICABLE,
    ET_RESULT_UNDECIDED, /* the deciding ACK never came */
    ET_RESULT_NOT_SPURIOUS,
    ET_RESULT_SPURIOUS,
} et_result;

typedef struct {
    et_result result;
    const char *step; /* as the specification numbers it; NULL if it never began */
    uint64_t frame;   /* the one it decided on, or 0 */
} et_detection;

/* A detector's reasoning with the actual values, one plain line a step. */
typedef struct {
    size_t count;
    struct {
        const char *step; /* NULL on the line that says why it does not apply */
        char text[160];
    } lines[8];
} et_steps;

/* Was recovery entered needlessly? It counts among the view's stretch.
 * `steps` may be NULL. */
et_detection et_detect_episode(et_detector detector, const et_view *view, size_t episode,
                               et_steps *steps);

/* The same test on one copy, where that is sound. `steps` may be NULL. */
et_detection et_detect_retransmission(et_detector detector, const et_view *view,
                                      size_t retransmission, et_steps *steps);

const char *et_detector_name(et_detector detector);  /* "eifel_safe" */
const char *et_detector_title(et_detector detector); /* "Eifel, safe variant (RFC 3522)" */
const char *et_result_name(et_result result);

#endif
