/*
 * From a flow's stretches to its record. The notes sum up each stretch as it comes, so that memory
 * does not follow the flow's length. Those of different flows may be taken on different threads.
 */
#ifndef EIFELTRACE_REPORT_NOTES_H
#define EIFELTRACE_REPORT_NOTES_H

#include "eifeltrace/base/shelf.h"
#include "eifeltrace/report/record.h"

/* The same for all flows. */
typedef struct {
    et_period period;          /* what lies outside it is left out */
    const et_pairing *pairing; /* or NULL */
    et_shelf *shelf;           /* for each retransmission and episode; NULL keeps only their sums */
    et_detail detail;          /* of those */
    bool keeps_goodput;
} et_note_taking;

enum {
    ET_NOTES_MEMORY = 16 << 20 /* suits the shelf */
};

typedef struct et_flow_notes et_flow_notes;

/* `*notes` starts as NULL. Each fails for lack of memory, or if the shelf does. */
bool et_flow_notes_add(et_flow_notes **notes, const et_note_taking *taking, const et_flow *stretch,
                       const et_judgements *judgements, et_error *error);

/* Optional, after the last stretch: does ahead what needs no record, on that stretch's thread. */
bool et_flow_notes_end(et_flow_notes *notes, const et_flow *flow, et_error *error);

/* After the last stretch; of `flow` it reads only the totals. The record needs both. */
bool et_flow_notes_finish(et_flow_notes *notes, const et_note_taking *taking, const et_flow *flow,
                          et_flow_record *record, et_error *error);

/* Fails if the record has yielded a wrong item, because the shelf could not be read. */
bool et_flow_notes_check(const et_flow_notes *notes, et_error *error);

/* Takes NULL too. */
void et_flow_notes_free(et_flow_notes *notes);

#endif
