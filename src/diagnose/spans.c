#include "spans.h"

#include "eifeltrace/base/range.h"
#include "eifeltrace/base/sort.h"

static int by_start(const void *a, const void *b)
{
    return ET_COMPARE(((const et_span *)a)->start, ((const et_span *)b)->start);
}

/* Rounding to one power of two and then to a larger is the same as rounding to the larger. */
static void round_off(et_spans *spans)
{
    et_span *items = spans->list.items;
    ET_SORT(&spans->list, by_start);
    et_time last = 0;
    for (size_t i = 0; i < spans->list.count; i++)
        last = et_max(last, items[i].end - 1);
    int shift = 0;
    while ((last >> shift) - (items[0].start >> shift) >= ET_MAX_SPANS)
        shift++;
    size_t kept = 0;
    for (size_t i = 0; i < spans->list.count; i++) {
        const et_span span = {items[i].start >> shift << shift,
                              (((items[i].end - 1) >> shift) + 1) << shift, 0};
        if (kept && span.start <= items[kept - 1].end)
            items[kept - 1].end = et_max(items[kept - 1].end, span.end);
        else
            items[kept++] = span;
    }
    spans->list.count = kept;
    spans->is_rough = true;
}

bool et_spans_add(et_spans *spans, et_span span)
{
    if (span.end <= span.start)
        return true;
    if (spans->list.count == ET_MAX_SPANS)
        round_off(spans);
    et_span *added = ET_ARRAY_PUSH(&spans->list);
    if (added)
        *added = span;
    return added != NULL;
}

et_time et_spans_length(et_spans *spans, bool (*accepts)(const void *context, uint64_t tag),
                        const void *context)
{
    if (spans->is_rough)
        round_off(spans);
    else
        ET_SORT(&spans->list, by_start);
    et_time length = 0;
    et_time reached = 0;
    for (size_t i = 0; i < spans->list.count; i++) {
        const et_span *span = &spans->list.items[i];
        if (span->end > reached && (spans->is_rough || !accepts || accepts(context, span->tag))) {
            length += span->end - et_max(span->start, reached);
            reached = span->end;
        }
    }
    return length;
}
