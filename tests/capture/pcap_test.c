#include "files.h"

#include "eifeltrace/base/array.h"
#include "eifeltrace/capture/writer.h"
#include "support/suite.h"
#include <stdlib.h>
#include <string.h>

static blob one_record(void)
{
    blob file = {0};
    pcap_header(&file, PCAP_MICROSECONDS, 65535, 1);
    pcap_record(&file, 10, 0);
    return file;
}

static const struct {
    uint32_t magic;
    et_time tick;
    size_t extra;
} variants[] = {
    {PCAP_MICROSECONDS, ET_MICROSECOND, 0},
    {0xA1B23C4D, 1, 0},
    {0xA1B2CD34, ET_MICROSECOND, 8},
};

TEST_LOOP(reads_each_variant_in_each_byte_order, 2 * ET_COUNT(variants))
{
    blob file = {.is_big_endian = _i % 2};
    pcap_header(&file, variants[_i / 2].magic, 65535, 101);
    size_t ends[3] = {file.size};
    for (uint32_t i = 1; i <= 2; i++) {
        pcap_record_header(&file, i, 7, 5, 60);
        blob_number(&file, 0, variants[_i / 2].extra);
        blob_bytes(&file, "hello", 5);
        ends[i] = file.size;
    }
    reading result = read_blob(&file);
    ck_assert_int_eq(result.frames[1].time, 2 * ET_SECOND + 7 * variants[_i / 2].tick);
    ck_assert_uint_eq(result.frames[1].length, 60);
    ck_assert_uint_eq(result.frames[1].link_type, 101);
    expect_every_cut_to_be_read(&file, ends, ET_COUNT(ends), 2);
}

TEST(times_go_on_past_2038)
{
    blob file = one_record();
    pcap_record(&file, UINT32_MAX, 0);
    ck_assert_int_eq(read_blob(&file).frames[1].time, UINT32_MAX * ET_SECOND);
}

TEST(ignores_an_understated_snap_length_and_the_checksum_bits_of_the_link_type)
{
    blob file = {0};
    pcap_header(&file, PCAP_MICROSECONDS, 2, 0x24000001);
    pcap_record(&file, 1, 0);
    reading result = read_blob(&file);
    ck_assert_uint_eq(result.frames[0].captured, 5);
    ck_assert_uint_eq(result.frames[0].link_type, 1);
}

TEST(a_packet_is_as_long_as_what_was_captured_of_it)
{
    blob file = one_record();
    pcap_record_header(&file, 11, 0, 5, 3);
    blob_bytes(&file, "hello", 5);
    ck_assert_uint_eq(read_blob(&file).frames[1].length, 5);
}

static const uint32_t damaged_records[][4] = {
    {11, 0, ET_MAX_RECORD_SIZE + 1, ET_MAX_RECORD_SIZE + 1},
    {11, 0, 9000, 60}, /* runs into the end of the file, yet is no cut */
    {11, 0, 5, UINT32_MAX},
    {11, UINT32_MAX, 5, 3},
    {0, 0, 0, 0},
};

TEST_LOOP(names_the_frame_and_offset_of_damage, ET_COUNT(damaged_records))
{
    const uint32_t *fields = damaged_records[_i];
    blob file = one_record();
    pcap_record_header(&file, fields[0], fields[1], fields[2], fields[3]);
    pcap_record(&file, 12, 0);
    reading result = read_blob(&file);
    ck_assert_uint_eq(result.count, 1);
    expect_message(&result, ET_READ_DAMAGED, "sample: damaged at frame 2, offset 45:");
}

TEST(refuses_an_unknown_version)
{
    blob file = one_record();
    file.bytes[4] = 9;
    reading result = read_blob(&file);
    expect_message(&result, ET_READ_FAILED, "version");
}

TEST_LOOP(reads_back_what_it_wrote_up_to_the_largest_record, 2)
{
    static const uint8_t bytes[ET_MAX_RECORD_SIZE + 1] = "hello";
    char *written = NULL;
    size_t size = 0;
    et_pcap_writer writer = {open_memstream(&written, &size), ET_MAX_RECORD_SIZE, 9, _i == 1};
    et_frame frame = {
        .time = 3000001234, .bytes = bytes, .captured = sizeof bytes, .length = 1 << 20};
    ck_assert(et_pcap_write_header(&writer));
    ck_assert(et_pcap_write_frame(&writer, &frame) && et_pcap_write_frame(&writer, &frame));
    ck_assert_int_eq(fclose(writer.file), 0);
    reading result = read_bytes(written, size);
    ck_assert_uint_eq(result.count, 2);
    ck_assert_int_eq(result.frames[1].time, writer.has_nanoseconds ? 3000001234 : 3000001000);
    ck_assert_uint_eq(result.frames[1].captured, ET_MAX_RECORD_SIZE);
    ck_assert_uint_eq(result.frames[1].length, 1 << 20);
    ck_assert_uint_eq(result.frames[1].link_type, 9);
    free(written);
}
