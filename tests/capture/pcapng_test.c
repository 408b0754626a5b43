#include "files.h"

#include "eifeltrace/base/array.h"
#include "support/suite.h"
#include <stdlib.h>
#include <string.h>

enum {
    SECOND_PACKET_AT = 88
};

static blob one_packet(void)
{
    blob file = {0};
    section(&file, false);
    interface(&file, 1);
    packet(&file, 0, 1000000);
    return file;
}

TEST(each_section_has_its_own_byte_order_and_interfaces)
{
    blob file = one_packet();
    section(&file, true);
    interface(&file, 113);
    interface(&file, 101);
    packet(&file, 1, 2000000);
    packet(&file, 0, 3000000);
    reading result = read_blob(&file);
    ck_assert_uint_eq(result.count, 3);
    ck_assert_uint_eq(result.frames[0].link_type, 1);
    ck_assert_uint_eq(result.frames[1].link_type, 101);
    ck_assert_uint_eq(result.frames[1].interface, 1);
    ck_assert_uint_eq(result.frames[2].link_type, 113);
    ck_assert_uint_eq(result.frames[2].length, 60);
    ck_assert_int_eq(result.frames[2].time, 3 * ET_SECOND);
}

static const struct {
    uint8_t resolution;
    int64_t offset;
    uint64_t ticks;
    et_time time;
} clocks[] = {
    {0, 0, 7, 7 * ET_SECOND},
    {3, 100, 1500, 101500 * ET_MILLISECOND},
    {9, -1, 1700000000123456789, 1699999999123456789},
    {12, 1700000000, 123456789999, 1700000000123456789},
    {0x80 | 10, 0, 1024 * 5 + 256, 5250 * ET_MILLISECOND},
    {0x80 | 32, 0, (UINT64_C(1700000000) << 32) + UINT32_MAX, 1700000000999999999},
    {0x80 | 60, 0, UINT64_C(7) << 59, 3500 * ET_MILLISECOND},
    {9, 0, ET_TIME_MAX + 5, 5},
};

TEST_LOOP(converts_any_resolution_and_offset, 2 * ET_COUNT(clocks))
{
    blob file = {0};
    section(&file, _i % 2);
    begin_interface(&file, 1, 0);
    comment_option(&file, "odd");
    number_option(&file, 9, clocks[_i / 2].resolution, 1);
    number_option(&file, 14, (uint64_t)clocks[_i / 2].offset, 8);
    end_block(&file);
    packet(&file, 0, clocks[_i / 2].ticks);
    ck_assert_int_eq(read_blob(&file).frames[0].time, clocks[_i / 2].time);
}

TEST(a_simple_packet_takes_the_snap_length_and_the_time_before)
{
    blob file = one_packet();
    simple_packet(&file);
    reading result = read_blob(&file);
    ck_assert_uint_eq(result.frames[1].captured, 5);
    ck_assert_uint_eq(result.frames[1].length, 60);
    ck_assert_int_eq(result.frames[1].time, ET_SECOND);
    ck_assert_uint_eq(result.stats.untimed, 1);
}

TEST_LOOP(reads_the_obsolete_packet_block_and_its_drops, 2)
{
    blob file = one_packet();
    begin_block(&file, 2);
    blob_number(&file, 0, 2);
    blob_number(&file, _i ? 3 : UINT16_MAX, 2);
    pcap_record(&file, 0, 2000000);
    end_block(&file);
    reading result = read_blob(&file);
    ck_assert_int_eq(result.frames[1].time, 2 * ET_SECOND);
    ck_assert_uint_eq(result.stats.drops, _i ? 3 : 0);
}

TEST(numbers_the_blocks_that_wireshark_numbers)
{
    blob file = one_packet();
    const uint32_t types[] = {4, 0xBAD, 10, 9, 0x7777};
    for (size_t i = 0; i < ET_COUNT(types); i++) {
        begin_block(&file, types[i]);
        blob_number(&file, 0, 8);
        end_block(&file);
    }
    packet(&file, 0, 0);
    reading result = read_blob(&file);
    ck_assert_uint_eq(result.count, 4);
    ck_assert_uint_eq(result.frames[1].link_type, ET_LINK_NONE);
    ck_assert_uint_eq(result.stats.untimed, 0);
}

static void statistics(blob *file, uint32_t id, uint64_t by_interface, uint64_t by_system)
{
    begin_block(file, 5);
    blob_number(file, id, 4);
    blob_number(file, 0, 8);
    number_option(file, 5, by_interface, 8);
    number_option(file, 7, by_system, 8);
    end_block(file);
}

TEST(counts_each_drop_once)
{
    blob file = one_packet();
    interface(&file, 1);
    for (uint32_t id = 0; id < 2; id++) {
        begin_packet(&file, id, 0);
        number_option(&file, 4, 2, 8);
        end_block(&file);
    }
    statistics(&file, 0, 10, UINT64_MAX);
    statistics(&file, 0, 30, 100);
    statistics(&file, 9, 1000, 0);
    ck_assert_uint_eq(read_blob(&file).stats.drops, 132);
}

TEST(reads_all_before_a_cut_at_any_byte)
{
    blob file = one_packet();
    packet(&file, 0, 0);
    const size_t ends[] = {28, 48, SECOND_PACKET_AT, file.size};
    expect_every_cut_to_be_read(&file, ends, ET_COUNT(ends), 2);
}

static const struct {
    size_t at; /* in the second packet's block */
    uint32_t value;
    const char *words;
} damages[] = {
    {4, 0, "claims 0 bytes"},
    {4, ET_MAX_BLOCK_SIZE + 4, "16777216"},
    {4, 9000, "length 9000 and ends with 40"},
    {36, 44, "length 40 and ends with 44"},
    {8, 1, "interface 1"},
    {20, 9, "overruns"},
    {20, UINT32_MAX, "overruns"},
    {0, 0x0A0D0D0A, "byte-order"},
};

TEST_LOOP(names_the_frame_and_offset_of_damage, ET_COUNT(damages))
{
    blob file = one_packet();
    packet(&file, 0, 0);
    packet(&file, 0, 0);
    size_t size = file.size;
    file.size = SECOND_PACKET_AT + damages[_i].at;
    blob_number(&file, damages[_i].value, 4);
    reading result = read_bytes(file.bytes, size);
    expect_message(&result, ET_READ_DAMAGED, "damaged at frame 2, offset 88:");
    expect_message(&result, ET_READ_DAMAGED, damages[_i].words);
}

TEST_LOOP(a_block_without_its_fields_is_damage, 4)
{
    blob file = one_packet();
    begin_block(&file, (uint32_t[]){1, 2, 3, 6}[_i]);
    end_block(&file);
    reading result = read_blob(&file);
    expect_message(&result, ET_READ_DAMAGED, "too short");
}

TEST(refuses_an_impossible_clock_and_an_unknown_version)
{
    blob file = one_packet();
    begin_interface(&file, 1, 0);
    number_option(&file, 9, 20, 1);
    end_block(&file);
    reading result = read_blob(&file);
    expect_message(&result, ET_READ_DAMAGED, "resolution 20");
    file.bytes[12] = 2;
    result = read_blob(&file);
    expect_message(&result, ET_READ_FAILED, "version 2");
}

/* One packet, and then zeros. */
static uint8_t *large_file(size_t more)
{
    blob start = one_packet();
    uint8_t *bytes = calloc(1, start.size + more);
    ck_assert_ptr_nonnull(bytes);
    return memcpy(bytes, start.bytes, start.size);
}

TEST(takes_interfaces_up_to_the_limit)
{
    blob block = {0};
    interface(&block, 1);
    size_t more = ET_MAX_INTERFACES * block.size;
    uint8_t *bytes = large_file(more);
    for (size_t at = 0; at < more; at += block.size)
        memcpy(bytes + SECOND_PACKET_AT + at, block.bytes, block.size);
    ck_assert_int_eq(read_bytes(bytes, SECOND_PACKET_AT + more - block.size).ending, ET_READ_END);
    reading result = read_bytes(bytes, SECOND_PACKET_AT + more);
    expect_message(&result, ET_READ_DAMAGED, "limit of 65536 interfaces");
    free(bytes);
}

TEST(takes_a_block_of_the_largest_size)
{
    blob length = {0};
    blob_number(&length, ET_MAX_BLOCK_SIZE, 4);
    uint8_t *bytes = large_file(ET_MAX_BLOCK_SIZE);
    memcpy(bytes + SECOND_PACKET_AT + 4, length.bytes, 4);
    memcpy(bytes + SECOND_PACKET_AT + ET_MAX_BLOCK_SIZE - 4, length.bytes, 4);
    reading result = read_bytes(bytes, SECOND_PACKET_AT + ET_MAX_BLOCK_SIZE);
    ck_assert_int_eq(result.ending, ET_READ_END);
    ck_assert_ptr_null(result.stats.cut_off);
    free(bytes);
}

TEST_LOOP(reads_the_direction_and_link_errors_of_a_packet, 2)
{
    blob file = {0};
    section(&file, _i);
    interface(&file, 1);
    static const uint32_t flags[] = {0x01000001, 0x08000002};
    for (size_t i = 0; i < 2; i++) {
        begin_packet(&file, 0, 1);
        number_option(&file, 2, flags[i], 4);
        end_block(&file);
    }
    reading result = read_blob(&file);
    ck_assert(result.frames[0].is_damaged && !result.frames[1].is_damaged);
    ck_assert_uint_eq(result.frames[1].direction, 2);
}
