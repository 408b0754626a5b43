#include "headers.h"

#include "support/suite.h"

#define FILLING IPV4("0000", "4000", "06")
#define TWO_BLOCKS "01010512 00000010 00000020 00000030 00000040"

static et_segment raw(const char *hex)
{
    decoded got = DECODE(LINK_RAW, .hex = hex);
    ck_assert_int_eq(got.outcome.skip, ET_SKIP_NONE);
    return got.segment;
}

TEST(reads_the_fixed_header)
{
    et_segment segment = raw(FILLING "9c40 1389 000003e8 000007d0 53c2 0200 abcd 0000");
    ck_assert_uint_eq(segment.source.port, 40000);
    ck_assert_uint_eq(segment.destination.port, 5001);
    ck_assert_uint_eq(segment.ack, 2000);
    ck_assert_uint_eq(segment.flags,
                      ET_TCP_XMIT | ET_TCP_XMIT_ECHO | ET_TCP_CWR | ET_TCP_ECE | ET_TCP_SYN);
    ck_assert_uint_eq(segment.window, 512);
    ck_assert_uint_eq(segment.options, 0);
}

TEST(reads_the_options_of_a_syn)
{
    et_segment segment =
        raw(FILLING TCP("b", "02") "020405b4 0402 080a 00000064 00000000 01 030307 22020000");
    ck_assert_uint_eq(segment.options, ET_OPTION_MSS | ET_OPTION_SACK_PERMITTED |
                                           ET_OPTION_TIMESTAMPS | ET_OPTION_WINDOW_SCALE);
    ck_assert_uint_eq(segment.mss, 1460);
    ck_assert_uint_eq(segment.tsval, 100);
    ck_assert_uint_eq(segment.window_scale, 7);
}

TEST(caps_the_window_scale)
{
    ck_assert_uint_eq(raw(FILLING TCP("6", "02") "010303ff").window_scale, 14);
}

TEST(reads_sack_blocks)
{
    et_segment segment = raw(FILLING TCP("d", "10") TIMESTAMPS TWO_BLOCKS);
    ck_assert_uint_eq(segment.sack_count, 2);
    ck_assert_uint_eq(segment.sack[0].start, 0x10);
    ck_assert_uint_eq(segment.sack[1].end, 0x40);
}

TEST(keeps_the_sack_blocks_that_the_snap_length_spares)
{
    decoded got = DECODE(LINK_RAW, .hex = FILLING TCP("a", "10") TWO_BLOCKS, .snap_length = 59);
    ck_assert_uint_eq(got.segment.sack_count, 1);
    ck_assert_uint_eq(got.segment.options, ET_OPTION_CUT);
    ck_assert_uint_eq(got.outcome.snap_needed, 80);
}

TEST(ignores_faulty_options)
{
    ck_assert_uint_eq(raw(FILLING TCP("9", "10") "fe000000" TIMESTAMPS).options, 0);
    ck_assert_uint_eq(raw(FILLING TCP("9", "10") "00000000" TIMESTAMPS).options, 0);
    ck_assert_uint_eq(raw(FILLING TCP("7", "10") "0808 000000000000").options, 0);
    ck_assert_uint_eq(raw(FILLING TCP("7", "10") TIMESTAMPS).options, 0);
    ck_assert_uint_eq(raw(FILLING TCP("8", "10") "050c 00000010 00000020 0000").sack_count, 0);
    ck_assert_uint_eq(raw(FILLING TCP("8", "10") TWO_BLOCKS).sack_count, 0);
}

TEST(padding_is_not_payload)
{
    ck_assert_uint_eq(raw(IPV4("0028", "0000", "06") TCP("5", "10") "000000000000").length, 0);
}

TEST(padding_that_the_ip_length_counts_shows_in_the_length_of_pppoe)
{
#define IN_PPPOE(length) "1100 0001 002a 0021" IPV4(length, "0000", "06") TCP("5", "10")
    ck_assert_uint_eq(DECODE(51, .hex = IN_PPPOE("002e") "000000000000").segment.length, 0);
    ck_assert_uint_eq(DECODE(51, .hex = IN_PPPOE("05dc")).segment.length, 1460);
}

TEST(trusts_the_ip_length_of_a_frame_that_was_cut_without_a_trace)
{
    ck_assert_uint_eq(raw(IPV4("05dc", "0000", "06") TCP("5", "10")).length, 1460);
}

TEST(a_syn_has_no_more_payload_than_its_frame)
{
    ck_assert_uint_eq(raw(IPV4("0034", "0000", "06") TCP("5", "02")).length, 0);
    ck_assert_uint_eq(raw(IPV4("002a", "0000", "06") TCP("5", "02") "6869").length, 2);
}

TEST(a_length_of_zero_fills_the_frame)
{
    ck_assert_uint_eq(
        DECODE(LINK_RAW, .hex = FILLING TCP("5", "10"), .length = 80040).segment.length, 80000);
    ck_assert_uint_eq(
        DECODE(LINK_RAW, .hex = IPV6("0000", "06") TCP("5", "10"), .length = 80060).segment.length,
        80000);
}

TEST(reads_the_length_of_a_jumbogram)
{
    ck_assert_uint_eq(raw(IPV6("0000", "00") "0600 c204 0001389c" TCP("5", "10")).length, 80000);
}

TEST(marks_a_first_fragment)
{
    ck_assert(raw(IPV4("0038", "2000", "06") SEGMENT).is_fragment);
    ck_assert(raw(IPV6("002c", "2c") "0600 0001 00000001" SEGMENT).is_fragment);
}

TEST(the_first_fragment_of_a_tunnel_stands_for_the_whole_segment)
{
    et_segment segment = raw(IPV4("003c", "2000", "04") IPV4("05dc", "0000", "06") TCP("5", "10"));
    ck_assert(!segment.is_fragment);
    ck_assert_uint_eq(segment.length, 1460);
}

TEST(a_routing_header_names_the_real_destination)
{
#define ROUTED(type, left)                                                                         \
    IPV6("004c", "2b") "0604" type left "01000000" HOST6("0a") HOST6("0b") SEGMENT
    ck_assert_uint_eq(raw(ROUTED("04", "01")).destination.address[15], 0x0A);
    ck_assert_uint_eq(raw(ROUTED("00", "01")).destination.address[15], 0x0B);
    ck_assert_uint_eq(raw(ROUTED("04", "00")).destination.address[15], 0x02);
}
