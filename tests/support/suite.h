/* Check tests that register themselves: a test program is just its files, with one suite each. */
#ifndef TESTS_SUPPORT_SUITE_H
#define TESTS_SUPPORT_SUITE_H

#include <check.h>

void suite_register(const char *file, const TTest *test, int rounds);

/* A test whose body runs `rounds` times, with the round in Check's variable _i. */
#define TEST_LOOP(name, rounds)                                                                    \
    static void name(int _i);                                                                      \
    __attribute__((constructor)) static void name##_register(void)                                 \
    {                                                                                              \
        static const TTest test = {#name, name, __FILE__, __LINE__};                               \
        suite_register(__FILE__, &test, (int)(rounds));                                            \
    }                                                                                              \
    static void name(int _i __attribute__((unused)))

#define TEST(name) TEST_LOOP(name, 1)

#endif
