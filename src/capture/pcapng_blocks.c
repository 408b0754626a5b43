#include "pcapng_blocks.h"

#include "pcapng.h"

enum {
    OPTION_TIME_OFFSET = 14,
    OPTION_PACKET_FLAGS = 2,
    OPTION_PACKET_DROPS = 4,
    OPTION_INTERFACE_DROPS = 5,
    OPTION_SYSTEM_DROPS = 7,
    DEFAULT_RESOLUTION = 6,
    CAPTURED_AT = 20,
    SMALLEST_PACKET = ET_PACKET_DATA_AT + 4,
};

/* Of a packet's flags. A wrong gap between frames is the one link error that harms neither. */
#define FLAGS_DIRECTION 0x00000003U
#define FLAGS_LINK_ERRORS 0xF7000000U

/* Writers mark an unknown count with all ones; leaving such out also keeps sums from wrapping. */
#define MAX_DROPS (UINT64_C(1) << 40)

/* The value of the first such option, or no bytes. */
static et_bytes find_option(const et_pcapng_reader *reader, et_bytes options, uint16_t code)
{
    et_pcapng_option option;
    while (et_pcapng_take_option(&options, reader->is_big_endian, &option))
        if (option.code == code)
            return option.value;
    return et_bytes_part(options, 0, 0);
}

static uint64_t find_drops(const et_pcapng_reader *reader, et_bytes options, uint16_t code)
{
    uint64_t drops = et_u64(find_option(reader, options, code), 0, reader->is_big_endian);
    return drops < MAX_DROPS ? drops : 0;
}

static void raise_drops(et_pcapng_reader *reader, et_pcapng_interface *interface, uint64_t total)
{
    if (total > interface->drops) {
        reader->drops += total - interface->drops;
        interface->drops = total;
    }
}

static void count_drops(et_pcapng_reader *reader, uint32_t id, uint64_t drops)
{
    et_pcapng_interface *interface = &reader->interfaces.items[id];
    interface->drops_between_packets += drops;
    raise_drops(reader, interface, interface->drops_between_packets);
}

static bool has_fields(et_pcapng_reader *reader, et_bytes block, size_t size)
{
    return block.size >= size || ET_PCAPNG_DAMAGED(reader, "a block of type %u is too short",
                                                   et_pcapng_word(reader, block, 0));
}

static et_pcapng_interface *find_interface(et_pcapng_reader *reader, uint32_t id)
{
    if (id < reader->interfaces.count)
        return &reader->interfaces.items[id];
    ET_PCAPNG_DAMAGED(reader, "a packet names interface %u, and its section describes %zu", id,
                      reader->interfaces.count);
    return NULL;
}

bool et_pcapng_read_section(et_pcapng_reader *reader, et_bytes block)
{
    unsigned version = et_u16(block, 12, reader->is_big_endian);
    reader->interfaces.count = 0;
    return has_fields(reader, block, 24) &&
           (version == 1 ||
            ET_PCAPNG_DAMAGED(reader, "a section has pcapng version %u, not 1", version));
}

static bool read_interface(et_pcapng_reader *reader, et_bytes block)
{
    if (!has_fields(reader, block, 16))
        return false;
    if (reader->interfaces.count == ET_MAX_INTERFACES)
        return ET_PCAPNG_DAMAGED(reader, "a section passes the limit of %d interfaces",
                                 ET_MAX_INTERFACES);
    et_pcapng_interface *interface = ET_ARRAY_PUSH(&reader->interfaces);
    if (!interface)
        return et_feed_stop_for_memory(reader->feed);
    *interface = (et_pcapng_interface){
        .link_type = et_u16(block, 8, reader->is_big_endian),
        .snap_length = et_pcapng_word(reader, block, 12),
    };
    et_bytes options = et_bytes_from(block, 16);
    et_bytes stated = find_option(reader, options, ET_PCAPNG_TIME_RESOLUTION);
    uint8_t resolution = stated.size > 0 ? et_u8(stated, 0) : DEFAULT_RESOLUTION;
    et_bytes offset = find_option(reader, options, OPTION_TIME_OFFSET);
    return et_pcapng_clock_init(&interface->clock, resolution,
                                et_u64(offset, 0, reader->is_big_endian)) ||
           ET_PCAPNG_DAMAGED(reader, "an interface has the impossible time resolution %u",
                             resolution);
}

/* Statistics are an extra, so a faulty block of them is no reason to stop. */
static void read_statistics(et_pcapng_reader *reader, et_bytes block)
{
    uint32_t id = et_pcapng_word(reader, block, 8);
    et_bytes options = et_bytes_from(block, 20);
    if (id < reader->interfaces.count)
        raise_drops(reader, &reader->interfaces.items[id],
                    find_drops(reader, options, OPTION_INTERFACE_DROPS) +
                        find_drops(reader, options, OPTION_SYSTEM_DROPS));
}

static void read_packet_options(et_pcapng_reader *reader, et_bytes options, et_frame *frame)
{
    uint32_t flags = et_pcapng_word(reader, find_option(reader, options, OPTION_PACKET_FLAGS), 0);
    frame->direction = flags & FLAGS_DIRECTION;
    frame->is_damaged = flags & FLAGS_LINK_ERRORS;
    count_drops(reader, frame->interface, find_drops(reader, options, OPTION_PACKET_DROPS));
}

/* Of a block whose interface and captured length have been checked. Returns its options. */
static inline et_bytes read_sound_packet(et_pcapng_reader *reader, et_bytes block, uint32_t id,
                                         et_frame *frame)
{
    const et_pcapng_interface *interface = &reader->interfaces.items[id];
    et_bytes header = {block.data, ET_PACKET_DATA_AT};
    uint64_t ticks =
        (uint64_t)et_pcapng_word(reader, header, 12) << 32 | et_pcapng_word(reader, header, 16);
    uint32_t captured = et_pcapng_word(reader, header, CAPTURED_AT);
    uint32_t length = et_pcapng_word(reader, header, 24);
    *frame = (et_frame){
        .time = et_pcapng_clock_read(&interface->clock, ticks),
        .bytes = block.data + ET_PACKET_DATA_AT,
        .captured = captured,
        .length = length > captured ? length : captured,
        .snap_length = interface->snap_length,
        .interface = id,
        .link_type = interface->link_type,
    };
    et_bytes options = et_bytes_from(block, ET_PACKET_DATA_AT + et_align(captured, 4));
    if (options.size > 0)
        read_packet_options(reader, options, frame);
    return options;
}

static bool read_packet(et_pcapng_reader *reader, et_bytes block, et_record *record,
                        et_frame *frame)
{
    if (!has_fields(reader, block, ET_PACKET_DATA_AT))
        return false;
    bool is_obsolete = et_pcapng_word(reader, block, 0) == ET_BLOCK_OBSOLETE_PACKET;
    uint32_t id =
        is_obsolete ? et_u16(block, 8, reader->is_big_endian) : et_pcapng_word(reader, block, 8);
    uint32_t captured = et_pcapng_word(reader, block, CAPTURED_AT);
    if (!find_interface(reader, id))
        return false;
    if (!et_bytes_has(block, ET_PACKET_DATA_AT, captured))
        return ET_PCAPNG_DAMAGED(reader, "a packet of %u bytes overruns its block", captured);
    record->is_frame = true;
    record->options = read_sound_packet(reader, block, id, frame);
    if (is_obsolete) /* all ones for "not known" */
        count_drops(reader, id, et_u16(block, 10, reader->is_big_endian) % UINT16_MAX);
    return true;
}

size_t et_pcapng_reader_take(et_pcapng_reader *reader, et_frame *frames, size_t room)
{
    et_bytes at_hand = et_feed_peek(reader->feed, 0);
    size_t at = 0;
    size_t count = 0;
    for (; count < room && at_hand.size - at >= SMALLEST_PACKET; count++) {
        et_bytes header = {at_hand.data + at, ET_PACKET_DATA_AT};
        uint32_t size = et_pcapng_word(reader, header, 4);
        uint32_t id = et_pcapng_word(reader, header, 8);
        if (et_pcapng_word(reader, header, 0) != ET_BLOCK_ENHANCED_PACKET ||
            size < SMALLEST_PACKET || size % 4 != 0 || size > at_hand.size - at ||
            id >= reader->interfaces.count ||
            et_pcapng_word(reader, header, CAPTURED_AT) > size - SMALLEST_PACKET ||
            et_pcapng_word(reader, (et_bytes){header.data + size - 4, 4}, 0) != size)
            break;
        read_sound_packet(reader, (et_bytes){header.data, size - 4}, id, &frames[count]);
        at += size;
    }
    et_feed_consume(reader->feed, at);
    return count;
}

static bool read_simple_packet(et_pcapng_reader *reader, et_bytes block, et_record *record,
                               et_frame *frame)
{
    const et_pcapng_interface *interface = find_interface(reader, 0);
    if (!interface || !has_fields(reader, block, 12))
        return false;
    uint32_t length = et_pcapng_word(reader, block, 8);
    uint32_t limit = interface->snap_length;
    et_bytes packet = et_bytes_part(block, 12, limit > 0 && limit < length ? limit : length);
    *frame = (et_frame){
        .bytes = packet.data,
        .captured = (uint32_t)packet.size,
        .length = length,
        .link_type = interface->link_type,
        .is_untimed = true,
    };
    record->is_frame = true;
    return true;
}

/* Wireshark gives frame numbers to journal entries, system call events and custom blocks. */
static bool is_numbered(uint32_t type)
{
    return type == 9 || type == 0x204 || type == 0x216 || type == 0x221 || type == 0xBAD ||
           type == 0x40000BAD;
}

bool et_pcapng_read_block(et_pcapng_reader *reader, et_bytes block, et_record *record,
                          et_frame *frame)
{
    uint32_t type = et_pcapng_word(reader, block, 0);
    switch (type) {
    case ET_BLOCK_ENHANCED_PACKET:
    case ET_BLOCK_OBSOLETE_PACKET:
        return read_packet(reader, block, record, frame);
    case ET_BLOCK_SIMPLE_PACKET:
        return read_simple_packet(reader, block, record, frame);
    case ET_BLOCK_SECTION:
        return et_pcapng_read_section(reader, block);
    case ET_BLOCK_INTERFACE:
        return read_interface(reader, block);
    case ET_BLOCK_STATISTICS:
        read_statistics(reader, block);
        return true;
    default:
        record->is_frame = is_numbered(type);
        *frame = (et_frame){.bytes = block.data, .link_type = ET_LINK_NONE, .is_untimed = true};
        return true;
    }
}
