#include "headers.h"

#include "eifeltrace/base/array.h"
#include "support/suite.h"
#include <stdio.h>
#include <string.h>

#define ZEROS16 "00000000 00000000 00000000 00000000 "
#define INNER ETHERNET("0800") PACKET4
#define INNER6 ETHERNET("86dd") PACKET6
#define VXLAN(vni) "08000000" vni "00"
#define SLL2(interface, direction) "0800 0000" interface "0001" direction "06 0200000000010000"
#define NFLOG(hook) "02000000 0800 0100 0800" hook "00 0500 0a00 00000000 3c00 0900"
#define ERSPAN2(session) OUTER4("2f") "1000 88be 00000001 1000" session "00000000"
#define ERSPAN3(session, flags) OUTER6("2f") "0000 22eb 2000" session "00000000 0000" flags
#define PPI_WIFI(flags)                                                                            \
    "0000 2000 69000000 0200 1400 0000000000000000" flags "0200 6c09 a000 0000 c0a0"
#define PPI_ETHERNET(errors) "0001 1c00 01000000 3075 0100 ff000000 0900 0800 01000000" errors
#define JUNIPER(unit) "4d474383 000d 030101 0404" unit "06020e00 02000000"

/* Each holds the same segment. */
static const struct {
    const char *name;
    uint16_t link_type;
    const char *hex;
} forms[] = {
    {"Ethernet", 1, INNER},
    {"Ethernet, IPv6", 1, ETHERNET("86dd") PACKET6},
    {"VLAN", 1, ETHERNET("8100") "0005 0800" PACKET4},
    {"QinQ", 1, ETHERNET("88a8") "0005 8100 0006 0800" PACKET4},
    {"old QinQ", 1, ETHERNET("9100") "0005 8100 0006 86dd" PACKET6},
    {"LLC/SNAP", 1, ETHERNET("0040") SNAP PACKET4},
    {"LLC/SNAP in a VLAN", 1, ETHERNET("8100") "0005 0040" SNAP PACKET4},
    {"LLC", 1, ETHERNET("003b") "060603" PACKET4},
    {"MPLS", 1, ETHERNET("8847") "00010040 00020140" PACKET4},
    {"MPLS, IPv6", 1, ETHERNET("8847") "00020140" PACKET6},
    {"MPLS pseudowire", 1, ETHERNET("8847") "00020140 00000001" INNER},
    {"MPLS pseudowire, no control word", 1, ETHERNET("8847") "00020140" INNER},
    {"PPPoE", 1, ETHERNET("8864") "1100 0001 003a 0021" PACKET4},
    {"bare PPPoE", 51, "1100 0001 004e 0057" PACKET6},
    {"PPP", 9, "0021" PACKET4},
    {"PPP, framed", 50, "ff03 0057" PACKET6},
    {"PPP, short protocol", 9, "21" PACKET4},
    {"PPP, MPLS", 9, "ff03 0281 00020140" PACKET4},
    {"Cisco HDLC", 104, "0f00 0800" PACKET4},
    {"Cisco HDLC as PPP", 50, "0f00 0800" PACKET4},
    {"FDDI", 10, "50" MACS SNAP PACKET4},
    {"ATM", 100, SNAP PACKET4},
    {"raw", 101, PACKET4},
    {"raw as 12", 12, PACKET6},
    {"raw as 14", 14, PACKET4},
    {"IPv4", 228, PACKET4},
    {"IPv6", 229, PACKET6},
    {"null", 0, "02000000" PACKET4},
    {"null, big-endian", 0, "0000001c" PACKET6},
    {"loop", 108, "00000018" PACKET6},
    {"cooked", 113, "0004 0001 0006 0200000000010000 0800" PACKET4},
    {"cooked, LLC", 113, "0000 0001 0006 0200000000010000 0004" SNAP PACKET4},
    {"cooked v2", 276, SLL2("00000002", "04") PACKET4},
    {"NFLOG", 239, NFLOG("01") PACKET4},
    {"NFLOG, big-endian", 239, "02000000 0008 0001 08000100 003c 0009" PACKET4},
    {"PKTAP", 258,
     "2c000000 01000000 01000000 656e3000" ZEROS16 "00000000 01000000 00000000" INNER},
    {"pflog", 117, "3d020000 656d3000" ZEROS16 ZEROS16 ZEROS16 "00000000 01000000" PACKET4},
    {"802.11", 105, WIFI("0801") SNAP PACKET4},
    {"802.11, QoS", 105, WIFI("8802") "0000" SNAP PACKET4},
    {"802.11, four addresses and HT", 105, WIFI("8883") "020000000004 0000 00000000" SNAP PACKET4},
    {"802.11, A-MSDU", 105, WIFI("8801") "8000" MACS "0040" SNAP PACKET4},
    {"radiotap", 127, "0000 0800 00000000" WIFI("0801") SNAP PACKET4},
    {"radiotap, padded", 127,
     "0000 1900 03000080 00000000 00000000 4040404040404040 20" WIFI(
         "8801") "0000 ffff" SNAP PACKET4},
    {"PPI", 192, "0000 0c00 69000000 00000000" WIFI("0801") SNAP PACKET4},
    {"IPv4 in IPv4", 101, OUTER4("04") PACKET4},
    {"IPv6 in IPv4", 101, OUTER4("29") PACKET6},
    {"IPv4 in IPv6", 101, OUTER6("04") PACKET4},
    {"IPv6 in IPv6", 101, OUTER6("29") PACKET6},
    {"Ethernet in IPv6", 101, OUTER6("8f") INNER},
    {"GRE", 101, OUTER4("2f") "0000 0800" PACKET4},
    {"GRE with all fields", 101, OUTER4("2f") "b000 86dd 00000000 00000007 00000001" PACKET6},
    {"NVGRE", 101, OUTER4("2f") "2000 6558 00000701" INNER},
    {"PPTP", 101, OUTER4("2f") "3081 880b 0039 0001 00000001 00000001 21" PACKET4},
    {"ERSPAN I", 101, OUTER4("2f") "0000 88be" INNER},
    {"ERSPAN II", 101, ERSPAN2("0001") INNER},
    {"ERSPAN III", 101, OUTER4("2f") "0000 22eb 2000 0001 00000000 0000 0000" INNER},
    {"ERSPAN III, IP and a subheader", 101,
     OUTER4("2f") "0000 22eb 2000 0001 00000000 0000 0801 00000000 00000000" PACKET4},
    {"VXLAN", 101, UDP("c000", "12b5") VXLAN("000007") INNER},
    {"VXLAN on Linux's port", 101, UDP("c000", "2118") VXLAN("000007") INNER},
    {"Geneve", 101, UDP("c000", "17c1") "0200 6558 00000700 01020301 00000000" INNER},
    {"Geneve, IP", 101, UDP("c000", "17c1") "0000 0800 00000700" PACKET4},
    {"GTP-U", 101, UDP("c000", "0868") "30ff 0038 00000007" PACKET4},
    {"GTP-U, reply", 101, UDP("0868", "c000") "32ff 003c 00000007 0001 00 85" PACKET4},
    {"GTP-U, extensions", 101,
     UDP("0868", "0868") "34ff 0044 00000007 0000 00 85 01100140 01000000" PACKET4},
    {"GRE in UDP", 101, UDP("c000", "1292") "0000 0800" PACKET4},
    {"MPLS in UDP", 101, UDP("c000", "19eb") "00020140" PACKET4},
    {"pseudowire, to an address like a control word", 1,
     ETHERNET("8847") "00020140 00005e000101 020000000002 0800" PACKET4},
    {"pseudowire, to an address like IPv4", 1,
     ETHERNET("8847") "00020140 45000c112233 020000000002 86dd" PACKET6},
    {"pseudowire, to an address like IPv6", 1,
     ETHERNET("8847") "00020140 64d154445566 020000000002 8100 0005 0800" PACKET4},
    {"pseudowire, flags in the control word", 1, ETHERNET("8847") "00020140 01200001" INNER},
    {"VN-Tag", 1, ETHERNET("8926") "80050000 8100 0005 0800" PACKET4},
    {"E-Tag", 1, ETHERNET("893f") "0000 0005 0000 0800" PACKET4},
    {"security group tag", 1, ETHERNET("8909") "0101 0001 0010 0800" PACKET4},
    {"Arista, 64 bits", 1, ETHERNET("d28b") "0001 0010 0000000100000002 0800" PACKET4},
    {"Arista, 48 bits in UTC", 1, ETHERNET("d28b") "0001 0121 000100000002 0800" PACKET4},
    {"FabricPath", 1, ETHERNET("8903") "0060" INNER},
    {"802.1ah", 1, ETHERNET("88a8") "0064 88e7 00002710" INNER},
    {"MACsec", 1, ETHERNET("88e5") "2000 00000001 0200000000010001 0800" PACKET4},
    {"MACsec, no channel", 1, ETHERNET("88e5") "4000 00000001 0800" PACKET4},
    {"NSH, type 1", 1, ETHERNET("894f") "0fc6 0103 00002aff" ZEROS16 INNER},
    {"NSH, type 2 in IP", 101, OUTER4("91") "0fc3 0202 00002aff 00010100" PACKET6},
    {"VXLAN-GPE", 101, UDP("c000", "12b6") "0c000001 00000700" PACKET4},
    {"VXLAN-GPE, no protocol", 101, UDP("c000", "12b6") VXLAN("000007") INNER},
    {"VXLAN-GPE, NSH", 101, UDP("c000", "12b6") "0c000004 00000700 0fc2 0201 00002aff" PACKET4},
    {"L2TPv2", 101, UDP("06a5", "c000") "0002 0005 0009 ff03 0021" PACKET4},
    {"L2TPv2 with all fields", 101,
     UDP("c000", "06a5") "4a02 0049 0005 0009 0001 0000 0002 0000 21" PACKET4},
    {"L2TPv3", 101, OUTER4("73") "000002bc" INNER},
    {"L2TPv3, cookie and sublayer", 101, OUTER4("73") "000002bc 0123456789abcdef 40000001" INNER},
    {"L2TPv3, PPP", 101, OUTER4("73") "000002bc 01234567 0021" PACKET4},
    {"L2TPv3 in UDP, VLAN", 101,
     UDP("c000", "06a5") "0003 0000 000002bc 01234567" ETHERNET("8100") "0005 0800" PACKET4},
    {"WCCP 1", 101, OUTER4("2f") "0000 883e" PACKET4},
    {"WCCP 2", 101, OUTER4("2f") "0000 883e 40000017" PACKET4},
    {"Aruba", 101, OUTER4("2f") "0000 8200" WIFI("0801") SNAP PACKET4},
    {"Aruba, last type", 101, OUTER4("2f") "0000 8370" WIFI("0801") SNAP PACKET4},
    {"TZSP", 101, UDP("c000", "9090") "0100 0001 01" INNER},
    {"TZSP, tags and 802.11", 101,
     UDP("c000", "9090") "0100 0012 0a01c8 00 110100 01" WIFI("0801") SNAP PACKET4},
    {"CAPWAP", 101, UDP("147f", "c000") "00104200 00000000" INNER},
    {"CAPWAP, 802.11", 101,
     UDP("c000", "147f") "00204320 00000000 04c01e00 00000000" WIFI("0801") SNAP PACKET4},
    {"CAPWAP, Cisco's order", 101,
     UDP("c000", "147f") "00104300 00000000" WIFI("0188") "0000" SNAP PACKET4},
    {"PKTAP 2", 258,
     "2c000028 0000 0100" ZEROS16 "00000000 00000000 00000000 02000800 656e3000" INNER},
    {"enc", 109, "02000000 00001000 000c0000" PACKET4},
    {"Juniper", 178, "4d474380 0003 030101" INNER},
    {"Juniper, no link header", 178, "4d474303 06000000" PACKET6},
    {"Juniper, MPLS", 178, "4d474303 00000005 00020140" PACKET4},
    {"Juniper, PPP", 179, "4d474300 ff03 0021" PACKET4},
    {"ERF", 197, "0000000000000001 0204 0058 0000 0046 0000" INNER},
    {"ERF, extensions and IPv6", 197,
     "0000000000000001 9704 006c 0000 004c 8100000000000000 0100000000000000" PACKET6},
    {"exported IP", 252, "000c 0004 69700000 0000 0000" PACKET4},
    {"exported Ethernet", 252, "0014 0004 c0000209 000c 0003 657468 0000 0000" INNER},
    {"exported raw IP", 252, "000c 0008 7261775f69700000 0000 0000" PACKET4},
    {"security group tag in GRE", 101, OUTER4("2f") "0000 8909 0800 0101 0001 0010" PACKET4},
    {"ERSPAN III under the type of II", 101,
     OUTER4("2f") "1000 88be 00000001 2000 0001 00000000 0000 0000" INNER},
    {"ERSPAN II under the type of III", 101,
     OUTER4("2f") "1000 22eb 00000001 1000 0001 00000000" INNER},
    {"cooked, radiotap", 113,
     "0003 0323 0000 0000000000000000 0004 0000 0800 00000000" WIFI("0801") SNAP PACKET4},
    {"cooked, Ethernet", 113, "0004 0001 0006 0200000000010000 0003" INNER},
    {"TZSP, radiotap", 101,
     UDP("c000", "9090") "0100 007e 01 0000 0800 00000000" WIFI("0801") SNAP PACKET4},
    {"NFLOG, no type", 239, "0a000000 0800 0100 0000 0300 5000 0900" PACKET6},
    {"NFLOG, PPPoE on a bridge", 239,
     "07000000 0800 0100 8864 0100 4400 0900 1100 0001 003a 0021" PACKET4},
    {"ATM, bridged", 100, "aaaa03 0080c2 0007 0000" INNER},
    {"PPI, 802.11 field", 192, PPI_WIFI("0000") WIFI("0801") SNAP PACKET4},
    {"Juniper, extensions and no link header", 178, JUNIPER("45000000") PACKET4},
    {"IPv4 options", 101, "4600 003c 1234 0000 4006 0000 c0000201 c0000202 01010100" SEGMENT},
    {"authentication header", 101,
     IPV4("0044", "0000", "33") "0601 0000 00000001 00000001" SEGMENT},
    {"IPv6 extensions", 101,
     IPV6("003c", "00") "3c00 0104 00000000 2c00 0104 00000000 0600 0000 00000001" SEGMENT},
};

TEST_LOOP(finds_the_innermost_segment, ET_COUNT(forms))
{
    decoded got = DECODE(forms[_i].link_type, .hex = forms[_i].hex);
    const et_segment *segment = &got.segment;
    ck_assert_msg(got.outcome.skip == ET_SKIP_NONE, "%s: %s", forms[_i].name,
                  et_skip_name(got.outcome.skip));
    bool is_ipv4 = segment->source.ip_version == 4;
    const uint8_t ipv4[16] = {192, 0, 2, 1};
    const uint8_t ipv6[16] = {0x20, 0x01, 0x0D, 0xB8, [15] = 1};
    ck_assert_mem_eq(segment->source.address, is_ipv4 ? ipv4 : ipv6, 16);
    ck_assert_uint_eq(segment->destination.address[is_ipv4 ? 3 : 15], 2);
    ck_assert_uint_eq(segment->ip_id, is_ipv4 ? 0x1234 : 0);
    ck_assert_uint_eq(segment->ttl, 64);
    ck_assert_uint_eq(segment->seq, 1000);
    ck_assert_uint_eq(segment->length, 4);
    ck_assert_uint_eq(segment->tsecr, 200);
    ck_assert(!segment->is_fragment);
}

TEST_LOOP(copes_with_every_snap_length, ET_COUNT(forms))
{
    uint32_t size = DECODE(forms[_i].link_type, .hex = forms[_i].hex).size;
    uint32_t options_end = size - 4;
    uint32_t header_end = options_end - 12;
    for (uint32_t snap = 1; snap < size; snap++) {
        decoded got = DECODE(forms[_i].link_type, .hex = forms[_i].hex, .snap_length = snap);
        et_skip skip = got.outcome.skip;
        bool is_right = snap >= header_end ? skip == ET_SKIP_NONE && got.segment.length == 4
                                           : skip == ET_SKIP_TRUNCATED || skip == ET_SKIP_UDP;
        ck_assert_msg(is_right, "%s cut to %u: %s", forms[_i].name, snap, et_skip_name(skip));
        if (snap >= header_end)
            ck_assert_uint_eq(got.segment.options,
                              snap < options_end ? ET_OPTION_CUT : ET_OPTION_TIMESTAMPS);
        if (skip != ET_SKIP_UDP && snap < options_end)
            ck_assert_uint_gt(got.outcome.snap_needed, snap);
    }
}

TEST_LOOP(skips_a_frame_that_ends_within_its_headers, ET_COUNT(forms))
{
    uint32_t size = DECODE(forms[_i].link_type, .hex = forms[_i].hex).size;
    for (uint32_t cut = 1; cut < size - 16; cut++) {
        decoded got =
            DECODE(forms[_i].link_type, .hex = forms[_i].hex, .snap_length = cut, .length = cut);
        ck_assert_msg(got.outcome.skip != ET_SKIP_NONE, "%s of %u", forms[_i].name, cut);
    }
}

static const struct {
    et_skip skip;
    uint16_t link_type;
    const char *hex;
} skips[] = {
    {ET_SKIP_UNKNOWN_LINK, 220, PACKET4},
    {ET_SKIP_ARP, 1, ETHERNET("0806") "0001"},
    {ET_SKIP_NOT_IP, 1, ETHERNET("88cc") PACKET4},
    {ET_SKIP_NOT_IP, 1, ETHERNET("0026") "424203 0000"},
    {ET_SKIP_NOT_IP, 1, ETHERNET("0040") "aaaa03 00000c 0800" PACKET4},
    {ET_SKIP_NOT_IP, 9, "ff03 c021 0101"},
    {ET_SKIP_NOT_IP, 0, "07000000" PACKET4},
    {ET_SKIP_NOT_IP, 105, WIFI("8000") SNAP PACKET4},
    {ET_SKIP_NOT_IP, 105, WIFI("4801")},
    {ET_SKIP_NOT_IP, 239, "02000000 0800 0100 08000100"},
    {ET_SKIP_ARP, 239, "03000000 0800 0100 0806 0000 0800 0900 00010800"},
    {ET_SKIP_NOT_IP, 100, "aaaa03 0080c2 000e 0000" INNER},
    {ET_SKIP_NOT_IP, 252, "000c 0004 69707800 0000 0000" PACKET4},
    {ET_SKIP_NOT_IP, 101, OUTER4("2f") "0000 8208" WIFI("0801") SNAP PACKET4},
    {ET_SKIP_ENCRYPTED, 105, WIFI("0841") PACKET4},
    {ET_SKIP_ENCRYPTED, 1, ETHERNET("88e5") "0c00 00000001 0800" PACKET4},
    {ET_SKIP_ENCRYPTED, 101, UDP("c000", "147f") "01000000 17fefd00" PACKET4},
    {ET_SKIP_OTHER_IP, 101, OUTER4("73") "00000000" INNER},
    {ET_SKIP_UDP, 101, UDP("c000", "06a5") "c802 0046 0005 0009 0001 0000 21" PACKET4},
    {ET_SKIP_UDP, 101, UDP("c000", "147f") "00100008 00000000" INNER},
    {ET_SKIP_UDP, 101, UDP("c000", "9090") "0104 0001 01" INNER},
    {ET_SKIP_UDP, 101, UDP("c000", "12c0") VXLAN("000007") INNER},
    {ET_SKIP_MALFORMED, 101, IPV4("0038", "1fff", "06") SEGMENT},
    {ET_SKIP_MALFORMED, 197, "0000000000000001 1610 0048 0000 0038" PACKET4},
    {ET_SKIP_MALFORMED, 101, IPV4("0014", "2000", "06")},
    {ET_SKIP_ENCRYPTED, 101, OUTER4("32") SEGMENT},
    {ET_SKIP_ICMP, 101, OUTER4("01") "0304 0000 0000 0578" PACKET4},
    {ET_SKIP_ICMP, 101, OUTER6("3a") "0200 0000 00000500" PACKET6},
    {ET_SKIP_OTHER_IP, 101, OUTER4("84") SEGMENT},
    {ET_SKIP_UDP, 101, UDP("c000", "0035") PACKET4},
    {ET_SKIP_UDP, 101, UDP("12b5", "0035") VXLAN("000007") INNER},
    {ET_SKIP_UDP, 101, UDP("0035", "12b5") "00000000 00000700" INNER},
    {ET_SKIP_UDP, 101, UDP("0868", "0868") "3201 0004 00000000 00010000"},
    {ET_SKIP_UDP, 101, UDP("0868", "0868") "34ff 0040 00000007 0000 00 85 00000000" PACKET4},
    {ET_SKIP_FRAGMENT, 101, IPV4("0038", "00b9", "06") SEGMENT},
    {ET_SKIP_FRAGMENT, 101, IPV6("002c", "2c") "0600 05c8 00000001" SEGMENT},
    {ET_SKIP_FRAGMENT, 101, IPV4("001c", "2000", "06") "9c40 1389 000003e8"},
    {ET_SKIP_MALFORMED, 101, "5500" PACKET4},
    {ET_SKIP_MALFORMED, 101, "4400 0038 1234 0000 4006 0000 c0000201 c0000202" SEGMENT},
    {ET_SKIP_MALFORMED, 101, IPV4("0013", "0000", "06") SEGMENT},
    {ET_SKIP_MALFORMED, 101, IPV4("0030", "0000", "06") SEGMENT},
    {ET_SKIP_MALFORMED, 101, IPV4("0028", "0000", "06") TCP("4", "10")},
    {ET_SKIP_MALFORMED, 127, "0000 0900 02000000 40" WIFI("0801") SNAP PACKET4},
    {ET_SKIP_MALFORMED, 127, "0000 0400 00000000" WIFI("0801") SNAP PACKET4},
    {ET_SKIP_MALFORMED, 239, "02000000 0000 0100" PACKET4},
};

TEST_LOOP(says_why_a_frame_is_skipped, ET_COUNT(skips))
{
    ck_assert_str_eq(et_skip_name(DECODE(skips[_i].link_type, .hex = skips[_i].hex).outcome.skip),
                     et_skip_name(skips[_i].skip));
}

/* Only their bytes tell what these are, so they cannot be known once they are cut. */
static const struct {
    bool is_mislabelled;
    uint16_t link_type;
    const char *hex;
} disguised[] = {
    {true, 1, WIFI("0801") SNAP PACKET4},
    {true, 1, WIFI("8842") "0000 0100002000000000" SNAP PACKET6},
    {true, 1, PACKET4},
    {true, 1, PACKET6},
    {false, 1, "080027000001 020000000002 0800" PACKET4},
    {false, 1, "450000460000 020000000002 0800" PACKET4},
    {false, 105, WIFI("0841") SNAP PACKET4},
    {false, 105, WIFI("8801") "0001" SNAP PACKET4},
    {false, 105, WIFI("8802") "0001 011f 01000000 020000000009" SNAP PACKET4},
    {false, 105, WIFI("8803") "020000000004 0001 001f 01000000" SNAP PACKET4},
    {false, 105, WIFI("8843") "020000000004 0001 021f 01000000" MACS SNAP PACKET4},
    {false, 105, WIFI("8803") "020000000004 8001" MACS "0046 001f 01000000" SNAP PACKET4},
    {false, 1, ETHERNET("8847") "00020140 4500 0038 1234 4000 4006 0000 08004501 c0000202" SEGMENT},
};

TEST_LOOP(believes_the_bytes_before_a_label, ET_COUNT(disguised))
{
    decoded got = DECODE(disguised[_i].link_type, .hex = disguised[_i].hex);
    ck_assert_int_eq(got.outcome.skip, ET_SKIP_NONE);
    ck_assert_uint_eq(got.segment.tsecr, 200);
    ck_assert_int_eq(got.outcome.is_mislabelled, disguised[_i].is_mislabelled);
}

/* In IPv6, and to be cut before the payload, so that no checksum has a say. */
static const struct {
    bool is_damaged;
    uint16_t link_type;
    const char *hex;
} marked[] = {
    {true, 101, ERSPAN3("1801", "0000") INNER6},
    {false, 101, ERSPAN3("1001", "0000") INNER6},
    {false, 101, ERSPAN2("1801") INNER6},
    {true, 192, PPI_WIFI("0500") WIFI("0801") SNAP PACKET6},
    {true, 192, PPI_WIFI("0800") WIFI("0801") SNAP PACKET6},
    {false, 192, PPI_WIFI("0300") WIFI("0801") SNAP PACKET6},
    {true, 192, PPI_ETHERNET("01000000") INNER6},
    {false, 192, PPI_ETHERNET("00000000") INNER6},
    {true, 192, "0000 1900 01000000 3075 0100 ff 0900 0800 01000000 01000000" INNER6},
};

TEST_LOOP(reads_the_mark_of_a_link_error, ET_COUNT(marked))
{
    uint16_t link_type = marked[_i].link_type;
    uint32_t size = DECODE(link_type, .hex = marked[_i].hex).size;
    decoded got = DECODE(link_type, .hex = marked[_i].hex, .snap_length = size - 4);
    ck_assert_int_eq(got.outcome.skip, ET_SKIP_NONE);
    ck_assert_int_eq(got.segment.is_damaged, marked[_i].is_damaged);
}

static et_skip skip_with_port(const char *kind, uint16_t port, const char *hex)
{
    et_tunnel_port named = {.port = port};
    while (strcmp(et_tunnel_name(named.kind), kind) != 0)
        named.kind++;
    return DECODE(LINK_RAW, .hex = hex, .tunnel_port = named).outcome.skip;
}

TEST(reads_a_tunnel_on_the_port_that_the_operator_names)
{
    ck_assert_int_eq(skip_with_port("vxlan", 4800, UDP("c000", "12c0") VXLAN("000007") INNER),
                     ET_SKIP_NONE);
    ck_assert_int_eq(skip_with_port("vxlan", 4800, UDP("12c0", "0035") VXLAN("000007") INNER),
                     ET_SKIP_UDP);
    ck_assert_int_eq(skip_with_port("vxlan", 4800, UDP("c000", "12b5") VXLAN("000007") INNER),
                     ET_SKIP_NONE);
    ck_assert_int_eq(skip_with_port("ip", 4789, UDP("c000", "12b5") PACKET4), ET_SKIP_NONE);
    ck_assert_int_eq(skip_with_port("gtp", 4800, UDP("12c0", "c000") "30ff 0038 00000007" PACKET4),
                     ET_SKIP_NONE);
}

static et_skip skip_under_tags(int tags)
{
    char hex[1024] = MACS;
    size_t length = sizeof MACS - 1;
    for (int i = 0; i < tags; i++)
        length += (size_t)snprintf(hex + length, sizeof hex - length, "81000005");
    (void)snprintf(hex + length, sizeof hex - length, "0800" PACKET4);
    return DECODE(LINK_ETHERNET, .hex = hex).outcome.skip;
}

TEST(stops_at_the_limit_of_layers)
{
    ck_assert_int_eq(skip_under_tags(ET_MAX_LAYERS - 3), ET_SKIP_NONE);
    ck_assert_int_eq(skip_under_tags(ET_MAX_LAYERS - 2), ET_SKIP_TOO_DEEP);
}

static const struct {
    bool is_same_tap;
    bool is_same_network;
    uint16_t link_type;
    const char *one;
    const char *other;
} pairs[] = {
    {false, true, 1, INNER, "020000000001 020000000009 0800" PACKET4},
    {false, false, 1, ETHERNET("8100") "0005 0800" PACKET4, ETHERNET("8100") "0006 0800" PACKET4},
    {true, true, 1, ETHERNET("8100") "0005 0800" PACKET4, ETHERNET("8100") "e005 0800" PACKET4},
    {false, true, 1, INNER, ETHERNET("8100") "e000 0800" PACKET4},
    {false, true, 276, SLL2("00000002", "00") PACKET4, SLL2("00000002", "04") PACKET4},
    {false, true, 276, SLL2("00000002", "00") PACKET4, SLL2("00000003", "00") PACKET4},
    {true, true, 113, "0000 0001 0006 020000000001 0000 0800" PACKET4,
     "0000 0001 0006 020000000001 ffff 0800" PACKET4},
    {false, true, 239, NFLOG("01") PACKET4, NFLOG("04") PACKET4},
    {false, true, 178, JUNIPER("45000000") PACKET4, JUNIPER("46000000") PACKET4},
    {false, true, 109, "02000000 00001000 000c0000" PACKET4, "02000000 00002000 000c0000" PACKET4},
    {false, true, 197, "0000000000000001 1604 0048 0000 0038" PACKET4,
     "0000000000000001 1644 0048 0000 0038" PACKET4},
    {false, true, 192, "0000 1000 01000000 0800 0400 00000000" INNER,
     "0000 1000 01000000 0800 0400 01000000" INNER},
    {false, true, 1, ETHERNET("893f") "0000 0005 0001 0800" PACKET4,
     ETHERNET("893f") "0000 0005 0002 0800" PACKET4},
    {false, true, 101, ERSPAN3("0001", "0010") INNER, ERSPAN3("0001", "0020") INNER},
    {false, true, 101, ERSPAN3("0001", "0001") "0c000001 00000007" INNER,
     ERSPAN3("0001", "0001") "0c000002 00000007" INNER},
    {true, true, 101, ERSPAN3("0001", "0001") "0c000001 00000007" INNER,
     ERSPAN3("0001", "0001") "0c000001 00000008" INNER},
    {false, true, 101, ERSPAN3("0001", "0001") "04000001 00000007" INNER,
     ERSPAN3("0001", "0001") "04000001 00000008" INNER},
    {false, true, 101, PACKET4, OUTER4("04") PACKET4},
    {false, true, 101, ERSPAN2("0001") INNER, ERSPAN2("0002") INNER},
    {false, false, 101, UDP("c000", "12b5") VXLAN("000007") INNER,
     UDP("c000", "12b5") VXLAN("000008") INNER},
    {true, true, 101, UDP("c000", "12b5") VXLAN("000007") INNER,
     UDP("c001", "12b5") VXLAN("000007") INNER},
};

TEST_LOOP(tells_taps_and_networks_apart, ET_COUNT(pairs))
{
    uint16_t link_type = pairs[_i].link_type;
    et_segment one = DECODE(link_type, .hex = pairs[_i].one, .split_vlans = true).segment;
    et_segment other = DECODE(link_type, .hex = pairs[_i].other, .split_vlans = true).segment;
    ck_assert_int_eq(one.tap == other.tap, pairs[_i].is_same_tap);
    ck_assert_int_eq(one.network == other.network, pairs[_i].is_same_network);
    ck_assert_uint_eq(DECODE(link_type, .hex = pairs[_i].other).segment.network, 0);
}

TEST(the_interface_is_part_of_the_tap)
{
    ck_assert_uint_ne(DECODE(LINK_RAW, .hex = PACKET4).segment.tap,
                      DECODE(LINK_RAW, .hex = PACKET4, .interface = 1).segment.tap);
}
