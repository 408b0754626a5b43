/* The few packets that an explanation shows. */
#ifndef EIFELTRACE_REPORT_EXPLAIN_PACKETS_H
#define EIFELTRACE_REPORT_EXPLAIN_PACKETS_H

#include "eifeltrace/infer/flow.h"
#include "eifeltrace/report/layout.h"

/* Zero but for `packets` is the empty list. */
typedef struct {
    const et_trace *packets;
    size_t count;
    struct {
        const et_packet *packet;
        const char *note;
    } rows[24]; /* by frame */
} et_cast;

/* Ignores a frame that is not among them, or is listed already. */
void et_cast_add(et_cast *cast, uint64_t frame, const char *note);

void et_cast_put(const et_page *page, const et_cast *cast);

#endif
