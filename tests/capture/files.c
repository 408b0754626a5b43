#include "files.h"

#include "eifeltrace/base/array.h"
#include <check.h>
#include <string.h>

static size_t block_start;

void pcap_header(blob *file, uint32_t magic, uint32_t snap_length, uint32_t link_type)
{
    blob_number(file, magic, 4);
    blob_number(file, 2, 2);
    blob_number(file, 4, 2);
    blob_number(file, 0, 8);
    blob_number(file, snap_length, 4);
    blob_number(file, link_type, 4);
}

void pcap_record_header(blob *file, uint32_t seconds, uint32_t fraction, uint32_t captured,
                        uint32_t length)
{
    blob_number(file, seconds, 4);
    blob_number(file, fraction, 4);
    blob_number(file, captured, 4);
    blob_number(file, length, 4);
}

void pcap_record(blob *file, uint32_t seconds, uint32_t fraction)
{
    pcap_record_header(file, seconds, fraction, 5, 60);
    blob_bytes(file, "hello", 5);
}

static void pad(blob *file)
{
    blob_number(file, 0, (4 - file->size % 4) % 4);
}

void begin_block(blob *file, uint32_t type)
{
    block_start = file->size;
    blob_number(file, type, 4);
    blob_number(file, 0, 4);
}

void end_block(blob *file)
{
    pad(file);
    blob_number(file, file->size + 4 - block_start, 4);
    memcpy(file->bytes + block_start + 4, file->bytes + file->size - 4, 4);
}

void section(blob *file, bool big_endian)
{
    file->is_big_endian = big_endian;
    begin_block(file, 0x0A0D0D0A);
    blob_number(file, 0x1A2B3C4D, 4);
    blob_number(file, 1, 2);
    blob_number(file, 0, 2);
    blob_number(file, UINT64_MAX, 8);
    end_block(file);
}

void begin_interface(blob *file, uint16_t link_type, uint32_t snap_length)
{
    begin_block(file, 1);
    blob_number(file, link_type, 2);
    blob_number(file, 0, 2);
    blob_number(file, snap_length, 4);
}

void interface(blob *file, uint16_t link_type)
{
    begin_interface(file, link_type, 5);
    end_block(file);
}

void begin_packet(blob *file, uint32_t interface, uint64_t ticks)
{
    begin_block(file, 6);
    blob_number(file, interface, 4);
    pcap_record(file, (uint32_t)(ticks >> 32), (uint32_t)ticks);
    pad(file);
}

void packet(blob *file, uint32_t interface, uint64_t ticks)
{
    begin_packet(file, interface, ticks);
    end_block(file);
}

void simple_packet(blob *file)
{
    begin_block(file, 3);
    blob_number(file, 60, 4);
    blob_bytes(file, "hello", 5);
    end_block(file);
}

void number_option(blob *file, uint16_t code, uint64_t value, uint16_t width)
{
    blob_number(file, code, 2);
    blob_number(file, width, 2);
    blob_number(file, value, width);
    pad(file);
}

void comment_option(blob *file, const char *text)
{
    blob_number(file, 1, 2);
    blob_number(file, strlen(text), 2);
    blob_bytes(file, text, strlen(text));
    pad(file);
}

reading read_inputs(const et_input *inputs, size_t count)
{
    reading result = {.ending = ET_READ_FAILED};
    et_reader_config config = {.inputs = inputs, .input_count = count};
    et_reader *reader = et_reader_open(&config, &result.error);
    if (!reader)
        return result;
    et_frame frame;
    size_t taken = 0;
    while ((result.ending = et_reader_next_frames(reader, &frame, 1, &taken, &result.error)) ==
           ET_READ_OK) {
        bool is_hello = frame.captured >= 5 && memcmp(frame.bytes, "hello", 5) == 0;
        if (frame.number != result.count + 1 || (frame.link_type != ET_LINK_NONE && !is_hello))
            ck_abort_msg("frame %zu is wrong", result.count + 1);
        frame.bytes = NULL;
        if (result.count < ET_COUNT(result.frames))
            result.frames[result.count] = frame;
        result.count++;
    }
    result.stats = et_reader_statistics(reader);
    et_reader_close(reader);
    return result;
}

reading read_bytes(const void *bytes, size_t size)
{
    return read_inputs(&(et_input){"sample", bytes, size}, 1);
}

reading read_blob(const blob *file)
{
    return read_bytes(file->bytes, file->size);
}

void expect_message(const reading *result, et_read ending, const char *words)
{
    ck_assert_int_eq(result->ending, ending);
    ck_assert_msg(strstr(result->error.message, words), "no '%s' in '%s'", words,
                  result->error.message);
}

void expect_every_cut_to_be_read(const blob *file, const size_t *ends, size_t count, size_t frames)
{
    size_t whole = 0;
    for (size_t size = 0; size <= file->size; size++) {
        whole += whole < count && size == ends[whole];
        reading result = read_bytes(file->bytes, size);
        ck_assert_int_eq(result.ending, whole > 0 ? ET_READ_END : ET_READ_FAILED);
        ck_assert_uint_eq(result.count, whole + frames > count ? whole + frames - count : 0);
        ck_assert_int_eq(result.stats.cut_off != NULL, whole > 0 && size != ends[whole - 1]);
    }
}
