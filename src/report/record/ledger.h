/* The retransmissions and episodes of one flow: their sums, and if need be their records. */
#ifndef EIFELTRACE_REPORT_LEDGER_H
#define EIFELTRACE_REPORT_LEDGER_H

#include "eifeltrace/report/notes.h"

typedef struct et_flow_ledger et_flow_ledger;

/* `*ledger` starts as NULL, and stays so while nothing is resent. */
bool et_flow_ledger_add(et_flow_ledger **ledger, const et_note_taking *taking,
                        const et_flow *stretch, const et_judgements *judgements, et_error *error);

/* Enters all in a record that has its directions and its diagnosis, and must then stay in place. */
bool et_flow_ledger_finish(et_flow_ledger *ledger, const et_flow *flow, et_flow_record *record,
                           et_error *error);

bool et_flow_ledger_check(const et_flow_ledger *ledger, et_error *error);

void et_flow_ledger_free(et_flow_ledger *ledger);

#endif
