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

et_text_style et_verdict_style(et_verdict verdict);

/* A sentence's list: "a", "a and b", "a, b and c". Zero is empty; what does not fit is dropped. */
typedef struct {
    et_cell items[ET_SKIP_COUNT];
    size_t count;
    char text[1024];
} et_listing;

void et_listing_add(et_listing *listing, const char *item);

/* Adds "2 keep-alives", unless there are none. */
void et_listing_add_count(et_listing *listing, uint64_t count, const char *one, const char *many);

const char *et_listing_text(et_listing *listing);

#endif
