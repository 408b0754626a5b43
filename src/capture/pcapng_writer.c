/*
 * Blocks of a pcapng input are copied as they are, in their section's byte order, unless a comment
 * changes. Frames of a pcap input get a section of their own.
 */
#include "eifeltrace/capture/writer.h"

#include "fields.h"
#include "pcapng.h"
#include "record.h"
#include <errno.h>

enum {
    NANOSECONDS = 9,
    LINK_RAW = 101,
    SECTION_LENGTH_AT = 16,
    SNAP_LENGTH_AT = 12,
};

typedef struct {
    FILE *file;
    et_edits edits;
    bool is_big_endian;
    /* The one interface of the section that we began for pcap frames, if we are in it. */
    bool has_own_section;
    uint16_t link_type;
    uint32_t snap_length;
} copier;

static bool write_number(const copier *copy, uint64_t value, size_t width)
{
    et_fields fields = {.is_big_endian = copy->is_big_endian};
    et_fields_add(&fields, value, width);
    return et_write_fields(copy->file, &fields);
}

static bool write_padded(const copier *copy, et_bytes bytes)
{
    return et_write_bytes(copy->file, bytes) &&
           write_number(copy, 0, et_align(bytes.size, 4) - bytes.size);
}

static bool write_plain_block(const copier *copy, uint32_t type, const et_fields *body)
{
    size_t size = ET_BLOCK_FRAMING + body->size;
    return write_number(copy, type, 4) && write_number(copy, size, 4) &&
           et_write_fields(copy->file, body) && write_number(copy, size, 4);
}

static uint32_t raised(const copier *copy, uint32_t snap_length)
{
    uint32_t least = copy->edits.least_snap_length;
    return snap_length > 0 && snap_length < least ? least : snap_length;
}

static bool begin_own_section(copier *copy, uint16_t link_type, uint32_t snap_length)
{
    if (copy->has_own_section && copy->link_type == link_type && copy->snap_length == snap_length)
        return true;
    copy->has_own_section = true;
    copy->link_type = link_type;
    copy->snap_length = snap_length;

    et_fields section = {0};
    et_fields_add(&section, ET_BYTE_ORDER_MAGIC, 4);
    et_fields_add(&section, 1, 4);          /* version 1.0 */
    et_fields_add(&section, UINT64_MAX, 8); /* of unstated length */

    et_fields interface = {0};
    /* Old pcap files hold their own system's number for raw IP. */
    et_fields_add(&interface, link_type == 12 || link_type == 14 ? LINK_RAW : link_type, 4);
    et_fields_add(&interface, snap_length, 4);
    et_fields_add(&interface, ET_PCAPNG_TIME_RESOLUTION, 2);
    et_fields_add(&interface, 1, 2);
    et_fields_add(&interface, NANOSECONDS, 4);
    et_fields_add(&interface, ET_PCAPNG_END_OF_OPTIONS, 4);
    return write_plain_block(copy, ET_BLOCK_SECTION, &section) &&
           write_plain_block(copy, ET_BLOCK_INTERFACE, &interface);
}

/* Comments change the section's length, so it becomes unstated. */
static bool copy_section(copier *copy, et_bytes block)
{
    copy->has_own_section = false;
    return et_write_bytes(copy->file, et_bytes_part(block, 0, SECTION_LENGTH_AT)) &&
           write_number(copy, UINT64_MAX, 8) &&
           et_write_bytes(copy->file, et_bytes_from(block, SECTION_LENGTH_AT + 8));
}

static bool copy_interface(const copier *copy, et_bytes block)
{
    return et_write_bytes(copy->file, et_bytes_part(block, 0, SNAP_LENGTH_AT)) &&
           write_number(copy, raised(copy, et_u32(block, SNAP_LENGTH_AT, copy->is_big_endian)),
                        4) &&
           et_write_bytes(copy->file, et_bytes_from(block, SNAP_LENGTH_AT + 4));
}

static bool begins_with(et_bytes text, const char *prefix)
{
    return prefix && et_bytes_match(text, 0, prefix, strlen(prefix));
}

static bool is_replaced(const copier *copy, const et_pcapng_option *option)
{
    return option->code == ET_PCAPNG_COMMENT &&
           (begins_with(option->value, copy->edits.prefix) ||
            begins_with(option->value, copy->edits.second_prefix));
}

static size_t option_size(et_bytes value)
{
    return 4 + et_align(value.size, 4);
}

/* The room taken by the options that are replaced, or by those that are kept. */
static size_t measure_options(const copier *copy, et_bytes options, bool replaced)
{
    size_t size = 0;
    et_pcapng_option option;
    while (et_pcapng_take_option(&options, copy->is_big_endian, &option))
        if (is_replaced(copy, &option) == replaced)
            size += option_size(option.value);
    return size;
}

static bool write_option(const copier *copy, uint16_t code, et_bytes value)
{
    return write_number(copy, code, 2) && write_number(copy, value.size, 2) &&
           write_padded(copy, value);
}

static bool write_options(const copier *copy, et_bytes options, et_bytes comment)
{
    et_pcapng_option option;
    while (et_pcapng_take_option(&options, copy->is_big_endian, &option))
        if (!is_replaced(copy, &option) && !write_option(copy, option.code, option.value))
            return false;
    return (comment.size == 0 || write_option(copy, ET_PCAPNG_COMMENT, comment)) &&
           write_number(copy, ET_PCAPNG_END_OF_OPTIONS, 4);
}

/* The fields before the packet's bytes. A simple block has no room for comments, so it grows. */
static et_fields packet_header(const et_record *record, const et_frame *frame, size_t size)
{
    uint32_t type = et_u32(record->block, 0, record->is_big_endian);
    bool is_copied = type == ET_BLOCK_ENHANCED_PACKET || type == ET_BLOCK_OBSOLETE_PACKET;
    et_fields header = {.is_big_endian = record->is_big_endian};
    et_fields_add(&header, is_copied ? type : ET_BLOCK_ENHANCED_PACKET, 4);
    et_fields_add(&header, size, 4);
    if (is_copied) {
        for (size_t at = header.size; at < ET_PACKET_DATA_AT; at += 4)
            et_fields_add(&header, et_u32(record->block, at, record->is_big_endian), 4);
        return header;
    }
    uint64_t ticks = frame->is_untimed ? 0 : (uint64_t)frame->time;
    et_fields_add(&header, frame->interface, 4);
    et_fields_add(&header, ticks >> 32, 4);
    et_fields_add(&header, ticks, 4);
    et_fields_add(&header, frame->captured, 4);
    et_fields_add(&header, frame->length, 4);
    return header;
}

static bool write_packet(const copier *copy, const et_record *record, const et_frame *frame,
                         et_bytes comment)
{
    size_t options = measure_options(copy, record->options, false) +
                     (comment.size > 0 ? option_size(comment) : 0);
    size_t size =
        ET_PACKET_DATA_AT + et_align(frame->captured, 4) + (options > 0 ? options + 4 : 0) + 4;
    et_fields header = packet_header(record, frame, size);
    return et_write_fields(copy->file, &header) &&
           write_padded(copy, (et_bytes){frame->bytes, frame->captured}) &&
           (options == 0 || write_options(copy, record->options, comment)) &&
           write_number(copy, size, 4);
}

static et_bytes find_comment(const copier *copy, const et_frame *frame)
{
    const et_edits *edits = &copy->edits;
    const char *text = edits->comment_of ? edits->comment_of(edits->context, frame->number) : NULL;
    if (!text || frame->link_type == ET_LINK_NONE)
        return (et_bytes){0};
    return (et_bytes){(const uint8_t *)text, strnlen(text, UINT16_MAX)};
}

/* An extract is for passing on: names and TLS secrets may be those of other flows. */
static bool is_kept(const copier *copy, const et_record *record, const et_frame *frame)
{
    const et_edits *edits = &copy->edits;
    if (!edits->keeps)
        return true;
    if (record->is_frame)
        return edits->keeps(edits->context, frame->number);
    uint32_t type = et_u32(record->block, 0, record->is_big_endian);
    return type == ET_BLOCK_SECTION || type == ET_BLOCK_INTERFACE;
}

static bool write_record(copier *copy, const et_record *record, const et_frame *frame)
{
    copy->is_big_endian = record->is_big_endian;
    et_bytes comment = record->is_frame ? find_comment(copy, frame) : (et_bytes){0};
    if (record->block.size == 0)
        return begin_own_section(copy, frame->link_type, raised(copy, frame->snap_length)) &&
               write_packet(copy, record, frame, comment);
    uint32_t type = et_u32(record->block, 0, record->is_big_endian);
    if (type == ET_BLOCK_SECTION)
        return copy_section(copy, record->block);
    if (type == ET_BLOCK_INTERFACE)
        return copy_interface(copy, record->block);
    /* Only the snap length says how much of its packet a simple block holds. */
    bool needs_length = type == ET_BLOCK_SIMPLE_PACKET && copy->edits.least_snap_length > 0;
    if (needs_length || comment.size > 0 || measure_options(copy, record->options, true) > 0)
        return write_packet(copy, record, frame, comment);
    return et_write_bytes(copy->file, record->block);
}

et_read et_pcapng_copy(et_reader *reader, FILE *file, const et_edits *edits, et_error *error)
{
    copier copy = {.file = file, .edits = edits ? *edits : (et_edits){0}};
    et_record record;
    et_frame frame;
    et_read status = ET_READ_OK;
    bool is_empty = true;
    bool is_written = true;
    while (is_written &&
           (status = et_reader_next_record(reader, &record, &frame, error)) == ET_READ_OK) {
        if (!is_kept(&copy, &record, &frame))
            continue;
        is_written = write_record(&copy, &record, &frame);
        is_empty = false;
    }
    if (is_empty)
        is_written = begin_own_section(&copy, LINK_RAW, 0);
    if (is_written)
        return status;
    et_fail(error, "cannot write the capture: %s", strerror(errno));
    return ET_READ_FAILED;
}
