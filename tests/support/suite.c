#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

static SRunner *runner;

void suite_register(const char *file, const TTest *test, int rounds)
{
    static const char *current_file;
    static TCase *current;
    if (!runner)
        runner = srunner_create(NULL);
    if (!current_file || strcmp(file, current_file) != 0) {
        const char *slash = strrchr(file, '/');
        Suite *suite = suite_create(slash ? slash + 1 : file);
        current_file = file;
        current = tcase_create("tests");
        /* Only a guard against hangs: no test measures speed. */
        tcase_set_timeout(current, 600);
        suite_add_tcase(suite, current);
        srunner_add_suite(runner, suite);
    }
    tcase_add_loop_test(current, test, 0, rounds);
}

int main(void)
{
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
