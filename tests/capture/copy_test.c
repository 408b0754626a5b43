#include "files.h"

#include "eifeltrace/capture/writer.h"
#include "support/suite.h"

static const char *comment_on_second(void *context, uint64_t frame)
{
    (void)context;
    return frame == 2 ? "ours: new" : NULL;
}

static et_edits edits; /* for the next copy */

static et_read copy_onto(FILE *stream, const blob *file)
{
    et_error error;
    et_reader_config config = {.inputs = &(et_input){"in", file->bytes, file->size},
                               .input_count = 1};
    et_reader *reader = et_reader_open(&config, &error);
    ck_assert_ptr_nonnull(reader);
    edits.prefix = "ours:";
    edits.comment_of = comment_on_second;
    et_read ending = et_pcapng_copy(reader, stream, &edits, &error);
    edits = (et_edits){0};
    et_reader_close(reader);
    return ending;
}

static blob copy(const blob *file, et_read ending)
{
    blob result = {0};
    FILE *stream = fmemopen(result.bytes, sizeof result.bytes, "w");
    ck_assert_int_eq(copy_onto(stream, file), ending);
    result.size = (size_t)ftell(stream);
    ck_assert_int_eq(fclose(stream), 0);
    return result;
}

static void expect_equal(const blob *actual, const blob *expected)
{
    ck_assert_uint_eq(actual->size, expected->size);
    ck_assert_mem_eq(actual->bytes, expected->bytes, expected->size);
}

static blob start(bool big_endian)
{
    blob file = {0};
    section(&file, big_endian);
    interface(&file, 1);
    begin_block(&file, 10);
    blob_bytes(&file, "secrets", 7);
    end_block(&file);
    return file;
}

static void flagged_packet(blob *file, const char *first, const char *last)
{
    begin_packet(file, 0, 12345);
    if (first)
        comment_option(file, first);
    number_option(file, 2, 1, 4);
    comment_option(file, "theirs");
    if (last)
        comment_option(file, last);
    number_option(file, 0, 0, 0);
    end_block(file);
}

TEST_LOOP(changes_nothing_but_our_comments, 2)
{
    blob before = start(_i);
    flagged_packet(&before, "ours: stale", NULL);
    flagged_packet(&before, "ours: old", NULL);
    flagged_packet(&before, "not ours:", NULL);
    blob after = start(_i);
    flagged_packet(&after, NULL, NULL);
    flagged_packet(&after, NULL, "ours: new");
    flagged_packet(&after, "not ours:", NULL);
    blob once = copy(&before, ET_READ_END);
    expect_equal(&once, &after);
    blob twice = copy(&once, ET_READ_END);
    expect_equal(&twice, &after);
}

TEST(a_simple_packet_grows_only_to_take_a_comment)
{
    blob before = start(false);
    simple_packet(&before);
    blob after = before;
    simple_packet(&before);
    begin_packet(&after, 0, 0);
    comment_option(&after, "ours: new");
    number_option(&after, 0, 0, 0);
    end_block(&after);
    blob actual = copy(&before, ET_READ_END);
    expect_equal(&actual, &after);
}

TEST_LOOP(raises_a_snap_length_that_packets_exceed, 2)
{
    blob files[2] = {0};
    for (uint32_t i = 0; i < 2; i++) {
        section(&files[i], _i);
        begin_interface(&files[i], 1, 4 + i);
        end_block(&files[i]);
        packet(&files[i], 0, 0);
    }
    edits.least_snap_length = read_blob(&files[0]).stats.overlong;
    blob actual = copy(&files[0], ET_READ_END);
    expect_equal(&actual, &files[1]);
    ck_assert_uint_eq(read_blob(&actual).stats.overlong, 0);
}

static bool is_first(void *context, uint64_t frame)
{
    (void)context;
    return frame == 1;
}

TEST(an_extract_holds_no_other_packet_and_no_secrets)
{
    blob after = {0};
    section(&after, false);
    interface(&after, 1);
    packet(&after, 0, 0);
    blob before = after;
    packet(&before, 0, 1);
    begin_block(&before, 10);
    number_option(&before, 0, 0, 4);
    end_block(&before);
    edits.keeps = is_first;
    blob actual = copy(&before, ET_READ_END);
    expect_equal(&actual, &after);
}

TEST(a_stated_section_length_becomes_unstated)
{
    blob after = start(false);
    blob before = after;
    before.bytes[23] = 0;
    blob actual = copy(&before, ET_READ_END);
    expect_equal(&actual, &after);
}

TEST(converts_pcap_up_to_its_damage)
{
    blob before = {.is_big_endian = true};
    pcap_header(&before, 0xA1B23C4D, 96, 12);
    pcap_record(&before, 1700000000, 1);
    pcap_record(&before, 1700000000, 2);
    pcap_record_header(&before, 0, 0, UINT32_MAX, 0);
    blob after = copy(&before, ET_READ_DAMAGED);
    reading result = read_blob(&after);
    ck_assert_int_eq(result.ending, ET_READ_END);
    ck_assert_uint_eq(result.count, 2);
    ck_assert_int_eq(result.frames[1].time, 1700000000000000002);
    ck_assert_uint_eq(result.frames[1].length, 60);
    ck_assert_uint_eq(result.frames[1].link_type, 101);
}

TEST(a_pcap_without_packets_gives_a_valid_file)
{
    blob before = {0};
    pcap_header(&before, PCAP_MICROSECONDS, 96, 1);
    blob after = copy(&before, ET_READ_END);
    ck_assert_int_eq(read_blob(&after).ending, ET_READ_END);
}

TEST(reports_a_failed_write)
{
    FILE *full = fopen("/dev/null", "r");
    ck_assert_int_eq(setvbuf(full, NULL, _IONBF, 0), 0);
    blob file = start(false);
    ck_assert_int_eq(copy_onto(full, &file), ET_READ_FAILED);
    (void)fclose(full);
}
