/* The explanation of a frame that is a retransmission. */
#ifndef EIFELTRACE_REPORT_EXPLAIN_VERDICT_H
#define EIFELTRACE_REPORT_EXPLAIN_VERDICT_H

#include "eifeltrace/report/explain.h"

void et_explain_verdict(const et_page *page, const et_view *view, const et_judgement *judgement,
                        size_t retransmission);

#endif
