#include "capture.h"

#include "eifeltrace/base/array.h"
#include "support/suite.h"
#include <string.h>

#define ZEROS20 "00000000 00000000 00000000 00000000 00000000"

static const struct {
    uint16_t link_type;
    const char *hex;
} filtered[] = {
    {1, ETHERNET("0800") PACKET4},
    {0, "0000001e" PACKET6},
    {9, "0021" PACKET4},
    {12, PACKET4},
    {101, PACKET6},
    {105, WIFI("0801") SNAP PACKET4},
    {113, "0004 0001 0006 0200000000010000 0800" PACKET4},
    {192, "0000 0800 01000000" ETHERNET("0800") PACKET4},
    {1, WIFI("0801") SNAP PACKET4},
    {109, "1c000000 00001000 000c0000" PACKET6},
    {117, "3d1c0000" ZEROS20 ZEROS20 ZEROS20 PACKET6},
    {178, "4d474303 02000000" PACKET4},
    {239, "02000000 3c00 0900" PACKET4},
};

TEST_LOOP(filters_on_every_link_type, ET_COUNT(filtered))
{
    begin(filtered[_i].link_type);
    add(0, filtered[_i].hex);
    ck_assert_uint_eq(read_all("tcp port 5001").tcp_packets, 1);
    et_source_stats stats = read_all("not port 5001");
    ck_assert_uint_eq(stats.skipped[ET_SKIP_FILTERED], 1);
    expect_warning(stats, "filter_matches_nothing", "addresses and ports");
}

TEST(warns_of_a_filter_for_another_link_type)
{
    begin(LINK_RAW);
    add(0, PACKET4);
    expect_warning(read_all("ether host 2:0:0:0:0:1"), "filter_unfit", "link type");
}

TEST(refuses_a_bad_filter)
{
    ck_assert(!et_filter_check("port and", &error));
    ck_assert_ptr_nonnull(strstr(error.message, "'port and'"));
}

static const struct {
    uint16_t link_type;
    const char *hex;
    const char *words;
    const char *remedy;
} hidden[] = {
    {1, ETHERNET("8100") "0005 0800" PACKET4, "VLAN; as in tcpdump, write 'vlan and (",
     "vlan and (port 5001)"},
    {1, ETHERNET("88a8") "0005 8100 0006 0800" PACKET4, "'vlan and vlan and (",
     "vlan and vlan and (port 5001)"},
    {1, ETHERNET("8847") "00020140" PACKET4, "'mpls and (", "mpls and (port 5001)"},
    {1, ETHERNET("8100") "0005 8864 1100 0001 003a 0021" PACKET4, "'vlan and pppoes and (",
     "vlan and pppoes and (port 5001)"},
    {113, "0004 0001 0006 0200000000010000 8100 0005 0800" PACKET4, "'vlan and (",
     "vlan 5 and (port 5001)"},
    {276, "8100 0000 00000002 0001 04 06 0200000000010000 0005 0800" PACKET4, "'vlan and (",
     "vlan 5 and (port 5001)"},
    {1, ETHERNET("0800") OUTER4("04") PACKET4, "inside a tunnel", "host 198.51.100.1"},
};

TEST_LOOP(says_what_hides_tcp_from_a_filter_and_the_remedy_works, ET_COUNT(hidden))
{
    begin(hidden[_i].link_type);
    add(0, hidden[_i].hex);
    expect_warning(read_all("port 5001"), "filter_matches_nothing", hidden[_i].words);
    expect_warning(read_all("port 9"), "filter_matches_nothing", "addresses and ports");
    ck_assert_uint_eq(read_all(hidden[_i].remedy).tcp_packets, 1);
}

TEST(only_some_links_know_the_direction)
{
    begin(LINK_ETHERNET);
    add(0, ETHERNET("0800") PACKET4);
    expect_warning(read_all("tcp and not inbound"), "filter_unfit", "cannot answer 'inbound'");
    begin(113);
    add(0, "0004 0001 0006 0200000000010000 0800" PACKET4);
    ck_assert_uint_eq(read_all("tcp and not inbound").tcp_packets, 1);
}
