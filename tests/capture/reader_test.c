#include "files.h"

#include "eifeltrace/base/array.h"
#include "support/suite.h"
#include <archive.h>
#include <archive_entry.h>
#include <string.h>

static blob piece(uint32_t first_second, uint32_t last_second)
{
    blob file = {0};
    pcap_header(&file, PCAP_MICROSECONDS, 65535, 1);
    pcap_record(&file, first_second, 0);
    pcap_record(&file, last_second, 0);
    return file;
}

#define INPUT(file)                                                                                \
    {                                                                                              \
#file, (file).bytes, (file).size                                                           \
    }

TEST(takes_pieces_in_order_of_time_whatever_their_format)
{
    blob first = piece(1, 2);
    blob second = {0};
    section(&second, true);
    interface(&second, 101);
    packet(&second, 0, 3000000);
    blob third = piece(4, 5);
    reading result = read_inputs((et_input[]){INPUT(third), INPUT(first), INPUT(second)}, 3);
    ck_assert_uint_eq(result.count, 5);
    for (int i = 0; i < 5; i++)
        ck_assert_int_eq(result.frames[i].time, (i + 1) * ET_SECOND);
    ck_assert_ptr_null(result.stats.overlap);
    ck_assert_uint_eq(result.stats.bytes_read, first.size + second.size + third.size);
}

TEST(notices_pieces_that_overlap)
{
    blob early = piece(1, 5);
    blob late = piece(2, 6);
    ck_assert_str_eq(read_inputs((et_input[]){INPUT(late), INPUT(early)}, 2).stats.overlap, "late");
}

TEST(goes_on_after_a_piece_that_is_cut_off_or_still_empty)
{
    blob empty = {0};
    blob cut = piece(1, 2);
    cut.size--;
    blob whole = piece(3, 4);
    reading result = read_inputs((et_input[]){INPUT(empty), INPUT(cut), INPUT(whole)}, 3);
    ck_assert_int_eq(result.ending, ET_READ_END);
    ck_assert_uint_eq(result.count, 3);
    ck_assert_str_eq(result.stats.cut_off, "cut");
}

TEST(a_piece_counts_once_and_the_longer_copy_is_read)
{
    blob shorter = piece(1, 2);
    blob longer = piece(1, 2);
    pcap_record(&longer, 3, 0);
    blob cut = longer;
    blob_number(&cut, 4, 4);
    blob last = piece(4, 5);
    reading result = read_inputs(
        (et_input[]){INPUT(shorter), INPUT(cut), INPUT(last), INPUT(longer), INPUT(last)}, 5);
    ck_assert_int_eq(result.ending, ET_READ_END);
    ck_assert_uint_eq(result.count, 5);
    ck_assert_uint_eq(result.stats.repeats, 3);
    ck_assert(!result.stats.overlap && !result.stats.cut_off);
    ck_assert_uint_eq(result.stats.bytes_read, result.stats.bytes_total);
}

TEST(pieces_that_only_begin_alike_both_count)
{
    blob one = piece(1, 2);
    blob other = piece(1, 3);
    ck_assert_uint_eq(read_inputs((et_input[]){INPUT(one), INPUT(other)}, 2).count, 4);
}

TEST(a_damaged_piece_hides_no_later_one)
{
    blob damaged = piece(1, 2);
    pcap_record_header(&damaged, 3, 0, UINT32_MAX, 0);
    blob unreadable = piece(3, 4);
    unreadable.bytes[4] = 9;
    blob whole = piece(5, 6);
    reading result = read_inputs((et_input[]){INPUT(unreadable), INPUT(damaged), INPUT(whole)}, 3);
    ck_assert_uint_eq(result.count, 4);
    ck_assert(result.stats.gaps == 1 && result.stats.drops == 1);
    expect_message(&result, ET_READ_DAMAGED, "damaged: damaged at frame 3");
    expect_message(&result, ET_READ_DAMAGED, "likewise 1 other file");
}

TEST(reads_files_of_any_format_that_were_joined)
{
    blob file = piece(1, 2);
    pcap_header(&file, PCAP_MICROSECONDS, 65535, 1);
    file.is_big_endian = true;
    pcap_header(&file, 0xA1B23C4D, 65535, 101);
    pcap_record(&file, 3, 7);
    blob next = {0};
    section(&next, false);
    interface(&next, 9);
    packet(&next, 0, 4000000);
    pcap_header(&next, PCAP_MICROSECONDS, 65535, 1);
    pcap_record(&next, PCAP_MICROSECONDS, 0);
    blob_bytes(&file, next.bytes, next.size);
    reading result = read_blob(&file);
    ck_assert_int_eq(result.ending, ET_READ_END);
    ck_assert_uint_eq(result.count, 5);
    ck_assert_int_eq(result.frames[2].time, 3 * ET_SECOND + 7);
    ck_assert(result.frames[2].link_type == 101 && result.frames[3].link_type == 9);
    for (size_t size = 24; size < file.size; size++)
        ck_assert_int_eq(read_bytes(file.bytes, size).ending, ET_READ_END);
}

TEST(checks_every_piece_before_it_reads_any)
{
    blob whole = piece(1, 2);
    reading result = read_inputs((et_input[]){INPUT(whole), {.path = "/no/such/file"}}, 2);
    expect_message(&result, ET_READ_FAILED, "/no/such/file: No such file");
    ck_assert_uint_eq(result.count, 0);
}

static const struct {
    const char *path;
    size_t at;
    const char *content;
    const char *words;
} foreigners[] = {
    {"a", 0, "", "is empty"},
    {"a", 0, "GMBU\x03\x02", "NetMon"},
    {"a", 0, "RTSS\x01\x01", "NetMon"},
    {"a.ETL", 4, "anything", "etl2pcapng"},
    {"a", 0, "PK\x03\x04", "unzip"},
    {"a", 257, "ustar", "tar -xf"},
    {"a", 0, "\xFF\xFEt", "PowerShell"},
    {"a", 0, "12:00:00.000001 IP 192.0.2.1.40000 > 192.0.2.2.80: Flags [S], seq 1", "tcpdump -w"},
    {"a", 0, "x", "editcap"},
    {"a", 0, "\xD4\xC3\xB2\xA1\x02", "cut off before its first packet"},
};

TEST_LOOP(names_what_it_cannot_read, ET_COUNT(foreigners))
{
    blob file = {.size = foreigners[_i].at};
    blob_bytes(&file, foreigners[_i].content, strlen(foreigners[_i].content));
    reading result = read_inputs(&(et_input){foreigners[_i].path, file.bytes, file.size}, 1);
    expect_message(&result, ET_READ_FAILED, foreigners[_i].words);
}

TEST(knows_etl_by_its_content)
{
    blob file = {.size = 72};
    blob_hex(&file, "020002c0");
    reading result = read_blob(&file);
    expect_message(&result, ET_READ_FAILED, "ETL");
}

static const int compressions[] = {
    ARCHIVE_FILTER_GZIP,  ARCHIVE_FILTER_ZSTD, ARCHIVE_FILTER_XZ,
    ARCHIVE_FILTER_BZIP2, ARCHIVE_FILTER_LZ4,
};

static void add_compressed(blob *to, int compression, const uint8_t *bytes, size_t size)
{
    struct archive *archive = archive_write_new();
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_write_add_filter(archive, compression);
    archive_write_set_format_raw(archive);
    archive_write_set_bytes_in_last_block(archive, 1);
    size_t used = 0;
    archive_write_open_memory(archive, to->bytes + to->size, sizeof to->bytes - to->size, &used);
    ck_assert_int_eq(archive_write_header(archive, entry), ARCHIVE_OK);
    ck_assert_int_eq(archive_write_data(archive, bytes, size), (la_ssize_t)size);
    ck_assert_int_eq(archive_write_free(archive), ARCHIVE_OK);
    archive_entry_free(entry);
    to->size += used;
}

static blob compressed(int compression, const blob *plain)
{
    blob file = {0};
    add_compressed(&file, compression, plain->bytes, plain->size);
    return file;
}

TEST_LOOP(decompresses_by_content_and_across_members, ET_COUNT(compressions))
{
    blob plain = piece(1, 2);
    blob file = {0};
    add_compressed(&file, compressions[_i], plain.bytes, 50);
    add_compressed(&file, compressions[_i], plain.bytes + 50, plain.size - 50);
    reading result = read_blob(&file);
    ck_assert_int_eq(result.ending, ET_READ_END);
    ck_assert_uint_eq(result.count, 2);
    ck_assert_ptr_null(result.stats.cut_off);
}

TEST_LOOP(a_cut_in_a_compressed_file_is_never_missed_nor_called_damage, ET_COUNT(compressions))
{
    blob plain = piece(1, 2);
    blob file = compressed(compressions[_i], &plain);
    for (size_t size = 0; size < file.size; size++) {
        reading result = read_bytes(file.bytes, size);
        ck_assert_msg(result.ending == ET_READ_FAILED ||
                          (result.ending == ET_READ_END && result.stats.cut_off),
                      "%zu of %zu bytes: %s", size, file.size, result.error.message);
    }
}

TEST(gzip_gives_all_before_a_cut_and_checks_its_crc)
{
    blob plain = piece(1, 2);
    blob file = compressed(ARCHIVE_FILTER_GZIP, &plain);
    ck_assert_uint_eq(read_bytes(file.bytes, file.size - 8).count, 2);
    ck_assert_int_eq(read_bytes(file.bytes, file.size + 100).ending, ET_READ_END);
    file.bytes[file.size - 8] ^= 1;
    reading result = read_blob(&file);
    expect_message(&result, ET_READ_DAMAGED, "does not decompress");
}

TEST(zstd_may_have_the_longest_window_and_checks_its_sum)
{
    blob plain = piece(1, 2);
    blob file = {0};
    blob_hex(&file, "28b52ffd 00 a0"); /* a window of 1 GiB */
    blob_number(&file, plain.size << 3 | 1, 3);
    blob_bytes(&file, plain.bytes, plain.size);
    ck_assert_uint_eq(read_blob(&file).count, 2);
    file.bytes[4] = 0x04;
    blob_number(&file, 0, 4);
    ck_assert_int_ne(read_blob(&file).ending, ET_READ_END);
}

TEST(looks_inside_a_compressed_foreign_file)
{
    blob plain = {0};
    blob_bytes(&plain, "snoop\0\0\0", 8);
    blob file = compressed(ARCHIVE_FILTER_XZ, &plain);
    reading result = read_blob(&file);
    expect_message(&result, ET_READ_FAILED, "snoop capture");
}
