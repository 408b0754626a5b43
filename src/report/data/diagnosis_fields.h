/* The fields of stalls, findings and groups. */
#ifndef EIFELTRACE_REPORT_DIAGNOSIS_FIELDS_H
#define EIFELTRACE_REPORT_DIAGNOSIS_FIELDS_H

#include "field.h"

extern const et_words et_trouble_words;
extern const et_field et_time_budget_fields[];
extern const et_field et_diagnosis_fields[]; /* all but its time budgets */
extern const et_field et_finding_fields[];
extern const et_field et_group_fields[]; /* the key is first */

#endif
