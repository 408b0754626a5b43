/* How the numbers of shares add up. No result depends on the order, and none overflows. */
#ifndef EIFELTRACE_DIAGNOSE_TALLY_H
#define EIFELTRACE_DIAGNOSE_TALLY_H

#include "eifeltrace/diagnose/diagnosis.h"

/* A negative number counts as 0. */
static inline int64_t et_sum(int64_t a, int64_t b)
{
    a = et_max(0, a);
    return a + et_min(et_max(0, b), INT64_MAX - a);
}

/* Sums, or keeps the least or the greatest, as befits the tally. 0 changes nothing. */
void et_tally_add(int64_t *tallies, et_tally tally, int64_t value);

void et_tallies_add(int64_t *tallies, const int64_t *more);

#endif
