/* The layout of pcapng (draft-ietf-opsawg-pcapng), as its reader and its writer share it. */
#ifndef EIFELTRACE_CAPTURE_PCAPNG_H
#define EIFELTRACE_CAPTURE_PCAPNG_H

#include "eifeltrace/capture/bytes.h"

enum {
    ET_BLOCK_INTERFACE = 1,
    ET_BLOCK_OBSOLETE_PACKET = 2,
    ET_BLOCK_SIMPLE_PACKET = 3,
    ET_BLOCK_STATISTICS = 5,
    ET_BLOCK_ENHANCED_PACKET = 6,
    ET_BLOCK_SECRETS = 10,
    ET_BLOCK_SECTION = 0x0A0D0D0A,
};

enum {
    ET_BYTE_ORDER_MAGIC = 0x1A2B3C4D,
    ET_BLOCK_FRAMING = 12,   /* the type, and the length before and after */
    ET_PACKET_DATA_AT = 28,  /* in an enhanced or obsolete packet block */
    ET_SECTION_MINIMUM = 28, /* the size of a section header without options */
};

enum {
    ET_PCAPNG_END_OF_OPTIONS = 0,
    ET_PCAPNG_COMMENT = 1,
    ET_PCAPNG_TIME_RESOLUTION = 9,
};

typedef struct {
    uint16_t code;
    et_bytes value;
} et_pcapng_option;

/* Takes the first option off `options`. False at their end, or if it overruns them. */
static inline bool et_pcapng_take_option(et_bytes *options, bool big_endian,
                                         et_pcapng_option *option)
{
    size_t size = et_u16(*options, 2, big_endian);
    option->code = et_u16(*options, 0, big_endian);
    if (option->code == ET_PCAPNG_END_OF_OPTIONS || !et_bytes_has(*options, 4, size))
        return false;
    option->value = et_bytes_part(*options, 4, size);
    *options = et_bytes_from(*options, 4 + et_align(size, 4));
    return true;
}

#endif
