#include "eifeltrace/base/error.h"
#include "support/suite.h"

#include <string.h>

TEST(formats_the_message_and_returns_false)
{
    et_error error;
    ck_assert(!et_fail(&error, "%s: frame %d", "a.pcap", 7));
    ck_assert_str_eq(error.message, "a.pcap: frame 7");
}

TEST(cuts_a_long_message)
{
    et_error error;
    et_fail(&error, "%5000d", 1);
    ck_assert_uint_eq(strlen(error.message), sizeof error.message - 1);
}
