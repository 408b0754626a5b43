#include "headers.h"

#include "eifeltrace/base/array.h"
#include "eifeltrace/capture/writer.h"
#include "eifeltrace/packet/source.h"
#include "support/blob.h"
#include "support/suite.h"
#include <string.h>
#include <unistd.h>

#define START (1000 * ET_SECOND)

/* Check forks for each test, so each has these to itself. */
static et_pcap_writer writer = {.snap_length = 65535};
static char path[32];
static const char *const paths[] = {path};
static et_error error;

static void begin_in(FILE *file, int read_end, uint16_t link_type)
{
    ck_assert_ptr_nonnull(file);
    writer.file = file;
    writer.link_type = link_type;
    (void)snprintf(path, sizeof path, "/dev/fd/%d", read_end);
    ck_assert(et_pcap_write_header(&writer));
}

static void begin(uint16_t link_type)
{
    FILE *file = tmpfile();
    begin_in(file, file ? fileno(file) : -1, link_type);
}

static void begin_pipe(void)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    begin_in(fdopen(ends[1], "w"), ends[0], LINK_RAW);
}

static void add_blob(et_time time, const blob *packet)
{
    et_frame frame = {.time = START + time, .bytes = packet->bytes};
    frame.captured = frame.length = (uint32_t)packet->size;
    if (!et_pcap_write_frame(&writer, &frame))
        ck_abort_msg("cannot write");
}

static void add(et_time time, const char *hex)
{
    blob packet = {0};
    blob_hex(&packet, hex);
    add_blob(time, &packet);
}

static et_source *open_source(et_source_config config)
{
    ck_assert_int_eq(fflush(writer.file), 0);
    config.paths = paths;
    config.path_count = 1;
    et_source *source = et_source_open(&config, &error);
    ck_assert_msg(source, "%s", error.message);
    return source;
}

static et_batch next_segments(et_source *source)
{
    et_batch batch = {0};
    while (batch.count == 0)
        ck_assert_int_eq(et_source_next(source, &batch, &error), ET_READ_OK);
    return batch;
}

static uint64_t count_rest(et_source *source)
{
    uint64_t count = 0;
    et_batch batch;
    et_read status;
    while ((status = et_source_next(source, &batch, &error)) == ET_READ_OK)
        count += batch.count;
    ck_assert_int_eq(status, ET_READ_END);
    return count;
}

static et_source_stats read_all(const char *filter)
{
    et_source *source = open_source((et_source_config){.filter = filter});
    uint64_t count = count_rest(source);
    et_source_stats stats = *et_source_statistics(source);
    ck_assert_uint_eq(stats.tcp_packets, count);
    et_source_close(source);
    return stats;
}

static void expect_warning(et_source_stats stats, const char *name, const char *words)
{
    et_source_warning warnings[ET_MAX_SOURCE_WARNINGS];
    ck_assert_uint_eq(et_source_warnings(&stats, warnings), 1);
    ck_assert_str_eq(warnings[0].name, name);
    ck_assert_msg(strstr(warnings[0].message, words), "%s", warnings[0].message);
}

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
    {239, "02000000 3c00 0900" PACKET4},
};

TEST_LOOP(filters_on_every_link_type, ET_COUNT(filtered))
{
    begin(filtered[_i].link_type);
    add(0, filtered[_i].hex);
    ck_assert_uint_eq(read_all("tcp port 5001").tcp_packets, 1);
    et_source_stats stats = read_all("not port 5001");
    ck_assert_uint_eq(stats.skipped[ET_SKIP_FILTERED], 1);
    expect_warning(stats, "filter_matches_nothing", "vlan");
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
