#include "capture.h"

#include "eifeltrace/base/array.h"
#include "support/suite.h"
#include <string.h>

TEST(numbers_and_times_count_from_the_first_frame_of_any_kind)
{
    begin(LINK_RAW);
    add(0, UDP("c000", "0035"));
    add(ET_SECOND, PACKET4);
    et_source *source = open_source((et_source_config){0});
    et_batch batch = next_segments(source);
    ck_assert_uint_eq(batch.segments[0].frame, 2);
    ck_assert_int_eq(batch.segments[0].time, ET_SECOND);
    ck_assert_uint_eq(count_rest(source), 0);
    const et_source_stats *stats = et_source_statistics(source);
    ck_assert_uint_eq(stats->packets, 2);
    ck_assert_uint_eq(stats->skipped[ET_SKIP_UDP], 1);
    ck_assert_int_eq(stats->start, START);
    ck_assert_int_eq(stats->duration, ET_SECOND);
    ck_assert_uint_eq(stats->files.bytes_read, stats->files.bytes_total);
    et_source_close(source);
}

TEST(warns_of_a_clock_that_steps_back_but_not_of_jitter)
{
    begin(LINK_RAW);
    add(0, PACKET4);
    add(-50 * ET_MICROSECOND, PACKET4);
    add(-2 * ET_SECOND, PACKET4);
    expect_warning(read_all(NULL), "clock_steps_back", "1 time, first at frame 3");
}

TEST(says_which_snap_length_would_do)
{
    writer.snap_length = 60;
    begin(LINK_ETHERNET);
    add(0, ETHERNET("0800") PACKET4);
    expect_warning(read_all(NULL), "options_cut", "-s 94 ");
    begin(LINK_ETHERNET);
    add(0, ETHERNET("86dd") PACKET6);
    expect_warning(read_all(NULL), "headers_cut", "-s 114 ");
}

TEST(names_an_unknown_link_type)
{
    begin(220);
    add(0, PACKET4);
    expect_warning(read_all("tcp"), "unknown_link", "link type 220");
}

static const struct {
    const char *hex;
    const char *words;
} unread[] = {
    {ETHERNET("0800") UDP("c000", "12c0"), "20 packets (95%) of UDP port 4800; if that is a "
                                           "tunnel, name its kind, as in --tunnel-port vxlan:4800"},
    {ETHERNET("0800") UDP("01bb", "c000"), "UDP port 443 (QUIC)"},
    {ETHERNET("0800") UDP("c000", "12b5") "08000000 00000700" ETHERNET("0800") UDP("c000", "0035"),
     "UDP port 53"},
    {ETHERNET("0800") OUTER4("61"), "IP protocol 97"},
    {ETHERNET("8100") "0005 22f3", "EtherType 0x22F3"},
};

TEST_LOOP(names_what_much_of_a_capture_holds, ET_COUNT(unread))
{
    begin(LINK_ETHERNET);
    add(0, ETHERNET("0800") PACKET4);
    for (int i = 0; i < 20; i++)
        add(0, unread[_i].hex);
    expect_warning(read_all(NULL), "much_skipped", unread[_i].words);
    for (int i = 0; i < 80; i++)
        add(0, ETHERNET("0800") PACKET4);
    et_source_stats stats = read_all(NULL);
    ck_assert_uint_eq(et_source_warnings(&stats, (et_source_warning[ET_MAX_SOURCE_WARNINGS]){{0}}),
                      0);
}

static void add_both_directions(uint16_t port)
{
    for (int reply = 0; reply < 2; reply++) {
        blob packet = {.is_big_endian = true};
        blob_hex(&packet, "4500 0028 0000 0000 4006 0000");
        blob_hex(&packet, reply ? "c0000202 c0000201" : "c0000201 c0000202");
        blob_number(&packet, reply ? 80 : port, 2);
        blob_number(&packet, reply ? port : 80, 2);
        blob_hex(&packet, "00000001 00000001 5010 0200 0000 0000");
        add_blob(0, &packet);
    }
}

TEST(shards_share_out_whole_flows)
{
    begin(LINK_RAW);
    for (uint16_t port = 1000; port < 1300; port++)
        add_both_directions(port);
    uint32_t owner[601] = {0};
    for (uint32_t shard = 1; shard <= 3; shard++) {
        et_source *source = open_source((et_source_config){.shard = shard, .shard_count = 3});
        et_batch batch = next_segments(source);
        ck_assert_uint_gt(batch.count, 150);
        ck_assert_uint_eq(et_source_statistics(source)->tcp_packets, 600);
        for (size_t i = 0; i < batch.count; i++) {
            ck_assert_uint_eq(owner[batch.segments[i].frame], 0);
            owner[batch.segments[i].frame] = shard;
        }
        et_source_close(source);
    }
    for (size_t frame = 1; frame <= 600; frame += 2)
        ck_assert(owner[frame] != 0 && owner[frame] == owner[frame + 1]);
}

TEST(an_icmp_error_comes_in_the_shard_of_its_flow_and_counts_as_skipped)
{
    begin(LINK_RAW);
    add(0, PACKET4);
    add(0, OUTER4("01") "0304 0000 0000 0578" PACKET4);
    add(0, OUTER4("01") "0800 0000 0000 0000" PACKET4);
    for (uint32_t shard = 1; shard <= 5; shard++) {
        et_source *source = open_source((et_source_config){.shard = shard, .shard_count = 5});
        uint64_t count = count_rest(source);
        ck_assert(count == 0 || count == 2);
        ck_assert_uint_eq(et_source_statistics(source)->skipped[ET_SKIP_ICMP], 2);
        ck_assert_uint_eq(et_source_statistics(source)->tcp_packets, 1);
        et_source_close(source);
    }
    et_source *source = open_source((et_source_config){0});
    ck_assert_uint_eq(count_rest(source), 2);
    et_source_close(source);
}

TEST(starts_again_from_the_middle_of_a_long_pass)
{
    begin(LINK_RAW);
    for (uint16_t port = 0; port < 20000; port++)
        add_both_directions(port);
    et_source *source = open_source((et_source_config){0});
    size_t first = next_segments(source).count;
    ck_assert_uint_eq(et_source_statistics(source)->packets, first);
    ck_assert(et_source_rewind(source, &error));
    ck_assert_uint_eq(count_rest(source), 40000);
    et_source_close(source);
}

TEST(a_silent_pipe_holds_nothing_back_and_can_be_interrupted)
{
    begin_pipe();
    add(0, PACKET4);
    volatile sig_atomic_t interrupted = 0;
    et_source *source = open_source((et_source_config){.interrupted = &interrupted});
    ck_assert_uint_eq(next_segments(source).count, 1);
    et_batch batch;
    ck_assert_int_eq(et_source_next(source, &batch, &error), ET_READ_OK);
    ck_assert_uint_eq(batch.count, 0);
    interrupted = 1;
    ck_assert_int_eq(et_source_next(source, &batch, &error), ET_READ_INTERRUPTED);
    ck_assert_uint_eq(et_source_statistics(source)->packets, 1);
    et_source_close(source);
}

TEST(a_second_pass_over_a_pipe_goes_on_where_the_first_stopped)
{
    begin_pipe();
    add(0, PACKET4);
    et_source *source = open_source((et_source_config){.will_rewind = true});
    next_segments(source);
    ck_assert(et_source_rewind(source, &error));
    add(0, PACKET4);
    ck_assert_int_eq(fclose(writer.file), 0);
    ck_assert_uint_eq(count_rest(source), 2);
    ck_assert(et_source_rewind(source, &error));
    ck_assert_uint_eq(count_rest(source), 2);
    et_source_close(source);
}

TEST(a_pipe_is_not_kept_unless_asked)
{
    begin_pipe();
    et_source *source = open_source((et_source_config){0});
    ck_assert(!et_source_rewind(source, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "cannot be read twice"));
    et_source_close(source);
}

TEST(a_second_pass_ignores_what_a_file_has_gained)
{
    begin(LINK_RAW);
    add(0, PACKET4);
    et_source *source = open_source((et_source_config){0});
    ck_assert_uint_eq(count_rest(source), 1);
    add(0, PACKET4);
    ck_assert_int_eq(fflush(writer.file), 0);
    ck_assert(et_source_rewind(source, &error));
    ck_assert_uint_eq(count_rest(source), 1);
    et_source_close(source);
}
