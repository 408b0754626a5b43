/* What the tests of fates share. */
#ifndef TESTS_PAIR_EXPECT_H
#define TESTS_PAIR_EXPECT_H

#include "support/suite.h"
#include "wire.h"

typedef enum {
    PROVEN,
    LIKELY,
} sureness;

#define expect_earlier(packet, delivery, sure)                                                     \
    do {                                                                                           \
        ck_assert_int_eq(fate(packet).sending, ET_SENDING_REPEAT);                                 \
        ck_assert_int_eq(fate(packet).earlier, ET_DELIVERY_##delivery);                            \
        ck_assert_int_eq(fate(packet).is_earlier_likely, (sure) == LIKELY);                        \
    } while (0)

#define expect_delivery(packet, expected)                                                          \
    ck_assert_int_eq(fate(packet).delivery, ET_DELIVERY_##expected)

/* The flow goes on for long enough that nothing can still be on its way. */
static inline const et_fate_counts *go_on_and_pair(uint32_t seq)
{
    wire_chat(1000, seq, 12, 300);
    return &wire_pair_flow()->fates[ET_CLIENT];
}

#endif
