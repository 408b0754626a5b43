#include "eifeltrace/base/array.h"
#include "eifeltrace/base/text.h"
#include "support/suite.h"

#include <stdlib.h>

#define STRAY "\xef\xbf\xbd"

static const struct {
    const char *text;
    const char *utf8;
    const char *printable;
} texts[] = {
    {"", "", ""},
    {"caf\xc3\xa9 \xf0\x9f\x93\xa6", "caf\xc3\xa9 \xf0\x9f\x93\xa6",
     "caf\xc3\xa9 \xf0\x9f\x93\xa6"},
    {"a\n\033[2J\x7f", "a\n\033[2J\x7f", "a\\x0a\\x1b[2J\\x7f"},
    {"caf\xe9", "caf" STRAY, "caf\\xe9"},
    {"\xe2\x82", STRAY STRAY, "\\xe2\\x82"},                               /* cut short */
    {"\xc0\xaf", STRAY STRAY, "\\xc0\\xaf"},                               /* overlong */
    {"\xed\xa0\x80", STRAY STRAY STRAY, "\\xed\\xa0\\x80"},                /* a surrogate */
    {"\xf4\x90\x80\x80", STRAY STRAY STRAY STRAY, "\\xf4\\x90\\x80\\x80"}, /* past U+10FFFF */
    {"\xc2\x9b", "\xc2\x9b", "\\xc2\\x9b"},                                /* CSI */
    {"\xe2\x80\xac", "\xe2\x80\xac", "\\xe2\\x80\\xac"},                   /* a bidi control */
    {"\xef\xbf\xbf", "\xef\xbf\xbf", "\\xef\\xbf\\xbf"},                   /* not allowed in XML */
};

TEST_LOOP(makes_any_bytes_valid_and_printable, ET_COUNT(texts))
{
    char *utf8 = et_text_utf8(texts[_i].text);
    char *printable = et_text_printable(texts[_i].text);
    ck_assert_str_eq(utf8, texts[_i].utf8);
    ck_assert_str_eq(printable, texts[_i].printable);
    free(utf8);
    free(printable);
}

static const char *const quotings[][2] = {
    {"dir/a-1.pcap", "dir/a-1.pcap"}, {"", "''"},       {"a b$c", "'a b$c'"},
    {"it's", "'it'\\''s'"},           {"~/x", "'~/x'"}, {"a\n'\\", "$'a\\x0a\\'\\\\'"},
};

TEST_LOOP(quotes_for_the_shell, ET_COUNT(quotings))
{
    char written[64] = "";
    FILE *stream = fmemopen(written, sizeof written, "w");
    et_text_put_quoted(stream, quotings[_i][0]);
    fclose(stream);
    ck_assert_str_eq(written, quotings[_i][1]);
}

static void expect(et_word word, const char *text)
{
    ck_assert_str_eq(word.text, text);
}

TEST(groups_digits)
{
    expect(et_text_count(999), "999");
    expect(et_text_count(10031), "10,031");
    expect(et_text_count(UINT64_MAX), "18,446,744,073,709,551,615");
    expect(et_text_counted(1, "flow"), "1 flow");
    expect(et_text_counted(0, "flow"), "0 flows");
}

TEST(rounds_into_the_next_unit)
{
    expect(et_text_bytes(999), "999 B");
    expect(et_text_bytes(2896), "2.9 kB");
    expect(et_text_bytes(9960), "10 kB");
    expect(et_text_bytes(999999), "1.0 MB");
    expect(et_text_rate(9600), "9.6 kb/s");
    expect(et_text_duration(0), "0 s");
    expect(et_text_duration(999900), "1 ms");
    expect(et_text_duration(-12449 * ET_MILLISECOND), "-12.4 s");
    expect(et_text_duration(905 * ET_SECOND), "15 min 05 s");
    expect(et_text_duration(7199 * ET_SECOND), "2 h 00 min");
}

TEST(never_rounds_a_share_to_none_or_all)
{
    expect(et_text_percent(0, 0), "0%");
    expect(et_text_percent(1, 5000), "<0.1%");
    expect(et_text_percent(31, 1000), "3.1%");
    expect(et_text_percent(4999, 5000), ">99%");
    expect(et_text_percent(5, 5), "100%");
}

TEST(writes_dates_past_2038)
{
    expect(et_text_date(INT64_C(4102444800) * ET_SECOND + 5), "2100-01-01T00:00:00.000000005Z");
}

TEST(dates_go_past_2038_and_come_back)
{
    static const struct {
        int64_t seconds;
        const char *text;
    } dates[] = {
        {0, "1970-01-01T00:00:00.000000007Z"},
        {951868799, "2000-02-29T23:59:59.000000007Z"},
        {1735689599, "2024-12-31T23:59:59.000000007Z"},
        {2147483648, "2038-01-19T03:14:08.000000007Z"},
        {4107542400, "2100-03-01T00:00:00.000000007Z"},
    };
    et_time time;
    for (size_t i = 0; i < sizeof dates / sizeof *dates; i++) {
        ck_assert(et_text_parse_date(dates[i].text, &time));
        ck_assert_int_eq(time, dates[i].seconds * ET_SECOND + 7);
    }
    ck_assert(!et_text_parse_date("2100-02-29T00:00:00.000000000Z", &time));
    ck_assert(!et_text_parse_date("2000-13-01T00:00:00.000000000Z", &time));
    ck_assert(!et_text_parse_date("9999-01-01T00:00:00.000000000Z", &time));
    ck_assert(!et_text_parse_date("2000-01-01", &time));
}
