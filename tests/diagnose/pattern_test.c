/* Which pattern the tallies of a path's losses show. */
#include "../../src/diagnose/kinds/kinds.h"
#include "support/suite.h"

static const struct {
    int64_t events;
    int64_t swollen;
    int64_t flat;
    int64_t holes;
    et_trouble kind;
} paths[] = {
    {20, 20, 0, 20, ET_TROUBLE_CONGESTION},  /* one drop a cycle, always at the peak */
    {20, 14, 0, 60, ET_TROUBLE_CONGESTION},  /* roughly timed, but the queue stays full */
    {20, 14, 0, 20, ET_TROUBLE_LOSS},        /* single holes at a steady depth */
    {20, 14, 4, 20, ET_TROUBLE_RANDOM_LOSS}, /* and some with no queue at all */
    {20, 4, 1, 60, ET_TROUBLE_LOSS},         /* many holes, and nearly always some queue */
    {20, 0, 20, 60, ET_TROUBLE_RANDOM_LOSS},
};

TEST_LOOP(the_holes_of_a_recovery_count_beside_the_rtt, ET_COUNT(paths))
{
    static const et_curve no_curve;
    const int64_t tallies[ET_TALLY_COUNT] = {[ET_TALLY_LOSS_EVENTS] = paths[_i].events,
                                             [ET_TALLY_TIMED_EVENTS] = paths[_i].events,
                                             [ET_TALLY_SWOLLEN_EVENTS] = paths[_i].swollen,
                                             [ET_TALLY_FLAT_EVENTS] = paths[_i].flat,
                                             [ET_TALLY_LOST_RUNS] = paths[_i].holes};
    ck_assert_int_eq(et_loss_pattern(tallies, &no_curve), paths[_i].kind);
}
