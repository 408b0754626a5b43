#include "fixture.h"

#include <string.h>

static const char *const names[][2] = {
    {"/var/tmp/a b.pcap", "a b.pcap"},
    {"-", "standard input"},
    {"caf\xc3\xa9\xff\n", "caf\xc3\xa9\\xff\\x0a"},
    {"a\xef\xbf\xbf", "a\\xef\\xbf\\xbf"},
    {"0123456789012345678901234567890ééé0123456789012345678901234567890",
     "0123456789012345678901234567890…é0123456789012345678901234567890"},
};

TEST_LOOP(a_file_name_becomes_short_and_printable, ET_COUNT(names))
{
    et_phrase phrase = {""};
    et_phrase_append_file(&phrase, names[_i][0]);
    ck_assert_str_eq(phrase.text, names[_i][1]);
}

TEST(a_full_phrase_ends_between_characters)
{
    et_phrase phrase = {""};
    for (size_t i = 0; i < sizeof phrase.text; i++)
        et_phrase_append(&phrase, "→");
    ck_assert_uint_gt(strlen(phrase.text), sizeof phrase.text - 8);
    ck_assert_uint_eq(strlen(phrase.text) % strlen("→"), 0);
}
