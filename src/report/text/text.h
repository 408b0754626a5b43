/* The sections of the text report. Each begins with an empty line, or writes nothing. */
#ifndef EIFELTRACE_REPORT_TEXT_H
#define EIFELTRACE_REPORT_TEXT_H

#include "../record/digest.h"
#include "../record/summary.h"
#include "eifeltrace/report/layout.h"

/* The verdicts, what they say about the path, and what they cost. */
void et_put_answers(const et_page *page, const et_summary *summary, const et_digest *digest);

/* The worst flows and the worst episode, with commands that look closer. */
void et_put_worst(const et_page *page, const et_summary *summary, const et_digest *digest);

/* One flow's directions, episodes and retransmissions. */
void et_put_details(const et_page *page, const et_flow_record *flow);

static inline et_text_style et_verdict_style(et_verdict verdict)
{
    if (verdict == ET_VERDICT_UNKNOWN)
        return ET_STYLE_PLAIN;
    return verdict == ET_VERDICT_SPURIOUS ? ET_STYLE_SPURIOUS : ET_STYLE_GENUINE;
}

#endif
