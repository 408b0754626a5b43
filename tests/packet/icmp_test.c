#include "headers.h"

#include "eifeltrace/base/array.h"
#include "support/suite.h"

#define ICMP(header) OUTER4("01") header
#define ICMPV6(header) OUTER6("3a") header
#define TOO_BIG ICMP("0304 0000 0000 0578")
#define QUOTE IPV4("05dc", "4000", "06") "9c40 1389 000003e8"

static const struct {
    et_icmp kind;
    uint16_t code;
    uint16_t mtu;
    const char *hex;
} errors[] = {
    {ET_ICMP_TOO_BIG, 4, 1400, TOO_BIG QUOTE},
    {ET_ICMP_TOO_BIG, 4, 0, ICMP("0304 0000 0000 0000") PACKET4},
    {ET_ICMP_UNREACHABLE, 13, 0, ICMP("030d 0000 0011 2233") QUOTE},
    {ET_ICMP_TIME_EXCEEDED, 1, 0, ICMP("0b01 0000 00000000") IPV4("0038", "2000", "06") SEGMENT},
    {ET_ICMP_TOO_BIG, 0, 1280, ICMPV6("0200 0000 00000500") PACKET6},
    {ET_ICMP_TOO_BIG, 0, 65535, ICMPV6("0200 0000 00020000") PACKET6},
    {ET_ICMP_UNREACHABLE, 4, 0, ICMPV6("0104 0000 00000000") PACKET6},
    {ET_ICMP_TIME_EXCEEDED, 0, 0, ICMPV6("0300 0000 00000000") PACKET6},
    {ET_ICMP_TOO_BIG, 4, 1400, OUTER6("2f") "0000 0800" TOO_BIG QUOTE},
    {ET_ICMP_TOO_BIG, 4, 1376, TOO_BIG OUTER4("2f") "0000 0800" QUOTE},
};

TEST_LOOP(reads_an_error_and_the_segment_that_it_quotes, ET_COUNT(errors))
{
    decoded got = DECODE(LINK_RAW, .hex = errors[_i].hex);
    const et_segment *segment = &got.segment;
    ck_assert_int_eq(got.outcome.skip, ET_SKIP_ICMP);
    ck_assert_int_eq(segment->icmp, errors[_i].kind);
    ck_assert_uint_eq(segment->window, errors[_i].code);
    ck_assert_uint_eq(segment->mss, errors[_i].mtu);
    ck_assert_uint_eq(segment->source.address[segment->source.ip_version == 4 ? 3 : 15], 1);
    ck_assert_uint_eq(segment->destination.port, 5001);
    ck_assert_uint_eq(segment->seq, 1000);
    ck_assert(!segment->length && !segment->flags && !segment->ttl && !segment->is_fragment);
}

static const char *const others[] = {
    ICMP("0800 0000 00000000") QUOTE,
    ICMP("0501 0000 c0000209") QUOTE,
    ICMP("0304"),
    ICMPV6("8000 0000 00000000") PACKET6,
    TOO_BIG UDP("c000", "0035"),
    TOO_BIG IPV4("05dc", "00b9", "06") SEGMENT,
    TOO_BIG IPV4("05dc", "4000", "06") "9c40 1389 0000",
    TOO_BIG TOO_BIG QUOTE,
};

TEST_LOOP(other_messages_give_no_segment, ET_COUNT(others))
{
    decoded got = DECODE(LINK_RAW, .hex = others[_i]);
    ck_assert_int_eq(got.outcome.skip, ET_SKIP_ICMP);
    ck_assert_int_eq(got.segment.icmp, ET_ICMP_NONE);
    ck_assert_uint_eq(got.outcome.snap_needed, 0);
}
