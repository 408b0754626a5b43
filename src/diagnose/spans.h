/*
 * How long any of many stalls lasted. It is exact up to ET_MAX_SPANS of them. Beyond that they are
 * rounded outward, to a grid that follows from their whole extent, and so not from their order.
 */
#ifndef EIFELTRACE_DIAGNOSE_SPANS_H
#define EIFELTRACE_DIAGNOSE_SPANS_H

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/time.h"

enum {
    ET_MAX_SPANS = 1 << 15
};

typedef struct {
    et_time start;
    et_time end;
    uint64_t tag; /* the caller's own; it means nothing once the spans are rough */
} et_span;

/* Zero is empty; release it with free(spans.list.items). */
typedef struct {
    ET_ARRAY(et_span) list;
    bool is_rough;
} et_spans;

/* Times lie within 0..ET_TIME_MAX. Fails for lack of memory. */
bool et_spans_add(et_spans *spans, et_span span);

/* The length of their union. Unless they are rough, only of those that the optional test accepts.
 */
et_time et_spans_length(et_spans *spans, bool (*accepts)(const void *context, uint64_t tag),
                        const void *context);

#endif
