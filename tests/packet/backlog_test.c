#include "capture.h"

#include "../../src/packet/reassembly.h"
#include "support/suite.h"

/* A segment of 40 bytes in three parts. Its checksum is right over IPv4. */
#define PART1 "9c40 1389 000003e8 000007d0 5018 0200"
#define PART2 "09c5 0000 01020304 05060708 090a0b0c"
#define PART3 "0d0e0f10 11121314"
#define FRAGMENT4(length, fragment, sum)                                                           \
    "4500" length "1234" fragment "4006" sum "c0000201 c0000202"
#define FIRST FRAGMENT4("0024", "2000", "c49c") PART1
#define MIDDLE FRAGMENT4("0024", "2002", "c49a") PART2
#define LAST FRAGMENT4("001c", "0004", "e4a0") PART3
#define OTHER IPV4("0028", "4000", "06") TCP("5", "10")

typedef struct {
    size_t count;
    et_segment segments[4];
    et_source_stats stats;
} outcome;

static outcome read_segments(const char *filter)
{
    et_source *source = open_source((et_source_config){.filter = filter});
    outcome got = {0};
    uint64_t frame = 0;
    for (et_batch batch; et_source_next(source, &batch, &error) == ET_READ_OK;) {
        for (size_t i = 0; i < batch.count; i++, got.count++) {
            if (batch.segments[i].frame < frame)
                ck_abort_msg("a segment is out of order");
            frame = batch.segments[i].frame;
            if (got.count < ET_COUNT(got.segments))
                got.segments[got.count] = batch.segments[i];
        }
    }
    got.stats = *et_source_statistics(source);
    uint64_t counted = got.stats.tcp_packets;
    for (size_t i = 0; i < ET_SKIP_COUNT; i++)
        counted += got.stats.skipped[i];
    ck_assert_uint_eq(got.stats.packets, counted);
    et_source_close(source);
    return got;
}

static outcome read_frames(uint16_t link_type, const char *const *frames)
{
    begin(link_type);
    size_t count = 0;
    for (; frames[count]; count++)
        add((et_time)count * ET_MILLISECOND, frames[count]);
    outcome got = read_segments(NULL);
    ck_assert_uint_eq(got.stats.packets, count);
    return got;
}

#define READ(link_type, ...) read_frames(link_type, (const char *[]){__VA_ARGS__, NULL})

static void expect_whole(const et_segment *segment, uint64_t frame)
{
    ck_assert_uint_eq(segment->frame, frame);
    ck_assert_uint_eq(segment->seq, 1000);
    ck_assert_uint_eq(segment->length, 20);
    ck_assert(!segment->is_damaged && !segment->is_fragment);
}

TEST_LOOP(reassembles_in_any_order, 6)
{
    const char *frames[4] = {0};
    int first = _i / 2;
    frames[first] = FIRST;
    frames[(first + 1 + _i % 2) % 3] = MIDDLE;
    frames[(first + 2 - _i % 2) % 3] = LAST;
    outcome got = read_frames(LINK_RAW, frames);
    ck_assert_uint_eq(got.count, 1);
    expect_whole(&got.segments[0], (uint64_t)first + 1);
    ck_assert_int_eq(got.segments[0].time, first * ET_MILLISECOND);
    ck_assert_int_eq(got.segments[0].checksum, ET_CHECKSUM_RIGHT);
    ck_assert_uint_eq(got.stats.skipped[ET_SKIP_FRAGMENT], 2);
}

TEST(reassembles_ipv6)
{
    outcome got = READ(LINK_RAW, IPV6("0028", "2c") "0600 0001 00000007" PART1 PART2,
                       IPV6("0010", "2c") "0600 0020 00000008" PART1,
                       IPV6("0010", "2c") "3b00 0020 00000007" PART3);
    ck_assert_uint_eq(got.count, 1);
    expect_whole(&got.segments[0], 1);
}

TEST(reassembles_fragments_within_fragments)
{
#define TUNNEL(length, id, fragment) "4500" length id fragment "4004 0000 c6336401 c6336402"
    outcome got =
        READ(LINK_RAW, TUNNEL("002c", "0001", "2000") FRAGMENT4("0034", "2000", "0000") "9c40 1389",
             TUNNEL("0030", "0002", "0000") LAST, OTHER,
             TUNNEL("0030", "0001", "0003") "000003e8 000007d0 5018 0200" PART2);
    ck_assert_uint_eq(got.count, 2);
    expect_whole(&got.segments[0], 1);
}

TEST(reassembles_capwap)
{
    outcome got =
        READ(LINK_RAW, UDP("c000", "147f") "00104280 0007 0000" ETHERNET("0800") "4500",
             UDP("c000",
                 "147f") "001042c0 0007 0010 003c 1234 4000 4006 0000 c0000201 c0000202" PART1 PART2
                 PART3);
    ck_assert_uint_eq(got.count, 1);
    expect_whole(&got.segments[0], 1);
}

TEST(a_packet_that_lacks_a_fragment_is_damaged_and_keeps_its_place)
{
    outcome got = READ(LINK_RAW, FIRST, MIDDLE, OTHER);
    ck_assert_uint_eq(got.count, 2);
    ck_assert(got.segments[0].is_damaged && got.segments[0].is_fragment);
    ck_assert_uint_eq(got.segments[0].length, 12);
    ck_assert_int_eq(got.segments[0].checksum, ET_CHECKSUM_UNKNOWN);

    got = READ(LINK_RAW, IPV4("002c", "2000", "06") PART1 "0000 0000 01020304", LAST);
    ck_assert(got.segments[0].is_damaged && !got.segments[0].is_fragment);
    ck_assert_uint_eq(got.segments[0].length, 20);

    got = READ(LINK_RAW, TUNNEL("003c", "0001", "2000") IPV4("05dc", "0000", "06") TCP("5", "10"));
    ck_assert(got.segments[0].is_damaged && !got.segments[0].is_fragment);
    ck_assert_uint_eq(got.segments[0].length, 1460);

    ck_assert_uint_eq(READ(LINK_RAW, MIDDLE, LAST).stats.skipped[ET_SKIP_FRAGMENT], 2);
    ck_assert_uint_eq(READ(LINK_RAW, FIRST, LAST).stats.skipped[ET_SKIP_FRAGMENT], 2);
}

TEST(the_snap_length_damages_nothing)
{
    writer.snap_length = 40;
    outcome got = READ(LINK_RAW, IPV4("0034", "2000", "06") PART1 PART2, LAST);
    expect_whole(&got.segments[0], 1);
    ck_assert_int_eq(got.segments[0].checksum, ET_CHECKSUM_UNKNOWN);
}

TEST(what_was_captured_twice_is_reassembled_twice)
{
    outcome got = READ(LINK_RAW, FIRST, FIRST, MIDDLE, MIDDLE, LAST, LAST);
    expect_whole(&got.segments[0], 1);
    expect_whole(&got.segments[1], 2);
}

TEST(a_fragment_prefers_those_that_came_its_way_but_takes_others)
{
#define WAY_A ETHERNET("0800")
#define WAY_B "020000000001 020000000009 0800"
    outcome got =
        READ(LINK_ETHERNET, WAY_A FIRST, WAY_A MIDDLE, WAY_B FIRST, WAY_B MIDDLE, WAY_B LAST);
    ck_assert(got.segments[0].is_damaged);
    expect_whole(&got.segments[1], 3);
    got = READ(LINK_ETHERNET, WAY_A FIRST, WAY_B MIDDLE, WAY_B LAST);
    expect_whole(&got.segments[0], 1);
}

TEST(a_filter_on_ports_keeps_a_fragmented_segment_whole)
{
    READ(LINK_RAW, FIRST, MIDDLE, LAST);
    outcome got = read_segments("port 5001");
    expect_whole(&got.segments[0], 1);
    ck_assert_uint_eq(read_segments("port 9").count, 0);
}

static void add_stray_fragment(unsigned id)
{
    blob packet = {.is_big_endian = true};
    blob_hex(&packet, "4500 001c");
    blob_number(&packet, id, 2);
    blob_hex(&packet, "0004 4011 0000 c0000201 c0000202" PART3);
    add_blob(0, &packet);
}

TEST_LOOP(waits_for_a_fragment_only_within_the_limits, 6)
{
    bool is_past = _i % 2;
    begin(LINK_RAW);
    add(0, FIRST);
    add(0, MIDDLE);
    for (int i = 0; _i / 2 == 0 && i < ET_REASSEMBLY_PACKETS - 1 + is_past; i++)
        add(0, OTHER);
    for (unsigned i = 1; _i / 2 == 1 && i < (unsigned)ET_REASSEMBLY_DATAGRAMS + is_past; i++)
        add_stray_fragment(i);
    add(_i / 2 == 2 ? ET_REASSEMBLY_TIME + is_past * ET_SECOND : 0, LAST);
    ck_assert_int_eq(read_segments(NULL).segments[0].is_damaged, is_past);
}

TEST(reads_every_packet_of_an_a_msdu_and_counts_the_frame_once)
{
#define SUBFRAME(length) MACS length SNAP
    outcome got =
        READ(105, WIFI("8801") "8000" SUBFRAME("0024") UDP("c000", "0035") "0000" SUBFRAME("0031")
                      IPV4("0029", "0000", "06") TCP("5", "10") "ff 00" SUBFRAME("0040") PACKET4
             "11223344");
    ck_assert_uint_eq(got.count, 2);
    ck_assert(got.segments[0].frame == 1 && got.segments[1].frame == 1);
    ck_assert(got.segments[0].length == 1 && got.segments[1].length == 4);
    ck_assert_uint_eq(got.stats.tcp_packets, 1);
}

TEST(warns_of_the_packets_that_the_snap_length_hides_in_an_a_msdu)
{
    writer.snap_length = 104;
    outcome got =
        READ(105, WIFI("8801") "8000" SUBFRAME("0040") PACKET4 "0000" SUBFRAME("0040") PACKET4);
    ck_assert_uint_eq(got.count, 1);
    expect_warning(got.stats, "aggregates_cut", "1 A-MSDU");
}
