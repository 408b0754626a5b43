/* One frame in words: the packets and the steps behind its verdict, or what else it is. */
#ifndef EIFELTRACE_REPORT_EXPLAIN_H
#define EIFELTRACE_REPORT_EXPLAIN_H

#include "eifeltrace/packet/decode.h"
#include "eifeltrace/report/layout.h"
#include "eifeltrace/verdict/judgement.h"

/*
 * Returns false, and writes nothing, unless the frame is in the view's stretch. `doubts` are those
 * of the whole flow.
 */
bool et_explain_packet(const et_page *page, const et_view *view, const et_judgements *judgements,
                       unsigned doubts, uint64_t frame);

/* For a frame that belongs to no flow. */
void et_explain_skipped(const et_page *page, uint64_t frame, et_skip skip);

#endif
