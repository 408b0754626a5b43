#include "headers.h"

#include "../../src/packet/checksum.h"
#include "eifeltrace/base/array.h"
#include "support/suite.h"

#define CHECKED_TCP(sum) "9c40 1389 000003e8 000007d0 5018 0200" sum "0000 deadbe"
#define CHECKED4(ip_sum, tcp_sum)                                                                  \
    "4500 002b 1234 4000 4006" ip_sum "c0000201 c0000202" CHECKED_TCP(tcp_sum)
#define SOUND CHECKED4("a495", "d195")
#define GENEVE(sum) OUTER6("11") "c000 17c1 003b" sum "0000 0800 00000700" SOUND
#define GRE(sum) OUTER6("2f") "8000 0800" sum "0000" SOUND

static const struct {
    et_checksum checksum;
    const char *hex;
} packets[] = {
    {ET_CHECKSUM_RIGHT, SOUND},
    {ET_CHECKSUM_RIGHT, SOUND "ffff0001"},
    {ET_CHECKSUM_RIGHT, IPV6("0017", "06") CHECKED_TCP("fa24")},
    {ET_CHECKSUM_WRONG, IPV6("0017", "06") CHECKED_TCP("d195")},
    {ET_CHECKSUM_WRONG, CHECKED4("a495", "0000")},
    {ET_CHECKSUM_WRONG, CHECKED4("0001", "d195")},
    {ET_CHECKSUM_UNKNOWN, CHECKED4("a495", "8421")},
    {ET_CHECKSUM_UNKNOWN, CHECKED4("0000", "840a")},
    {ET_CHECKSUM_UNKNOWN, IPV4("002b", "2000", "06") CHECKED_TCP("d195")},
    {ET_CHECKSUM_RIGHT, GENEVE("4023")},
    {ET_CHECKSUM_RIGHT, GENEVE("0000")},
    {ET_CHECKSUM_WRONG, GENEVE("ffff")},
    {ET_CHECKSUM_RIGHT, GRE("fc20")},
    {ET_CHECKSUM_WRONG, GRE("0001")},
    {ET_CHECKSUM_WRONG, OUTER4("04") SOUND},
};

TEST_LOOP(tests_every_checksum_of_a_whole_packet, ET_COUNT(packets))
{
    decoded got = DECODE(LINK_RAW, .hex = packets[_i].hex);
    ck_assert_int_eq(got.outcome.skip, ET_SKIP_NONE);
    ck_assert_int_eq(got.segment.checksum, packets[_i].checksum);
}

TEST(a_cut_packet_has_no_known_checksum)
{
    ck_assert_int_eq(
        DECODE(LINK_RAW, .hex = CHECKED4("0001", "0001"), .snap_length = 42).segment.checksum,
        ET_CHECKSUM_UNKNOWN);
}

TEST(a_marked_frame_is_damaged_or_if_garbled_skipped)
{
    ck_assert(!DECODE(LINK_RAW, .hex = SOUND).segment.is_damaged);
    decoded marked = DECODE(LINK_RAW, .hex = SOUND, .is_damaged = true);
    ck_assert(marked.outcome.skip == ET_SKIP_NONE && marked.segment.is_damaged);
    marked = DECODE(127, .hex = "0000 0900 02000000 40" WIFI("0801") SNAP SOUND);
    ck_assert(marked.outcome.skip == ET_SKIP_NONE && marked.segment.is_damaged);
    marked = DECODE(LINK_RAW, .hex = CHECKED4("a495", "0001"), .is_damaged = true);
    ck_assert_int_eq(marked.outcome.skip, ET_SKIP_MALFORMED);
}

TEST(the_wide_sum_equals_the_plain_one_at_any_size)
{
    static uint8_t bytes[1 + ET_MAX_SUMMED];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (uint8_t)(i % 7 == 0 ? i * 31 : 0xFF);
    uint64_t plain = 0;
    for (size_t size = 1; size <= ET_MAX_SUMMED; size++) {
        plain += (uint64_t)bytes[size] << (size % 2 == ET_HOST_IS_BIG_ENDIAN ? 8 : 0);
        if (size < 300 || size > ET_MAX_SUMMED - 3)
            ck_assert_uint_eq(et_sum((et_bytes){bytes + 1, size}) % UINT16_MAX, plain % UINT16_MAX);
    }
}
