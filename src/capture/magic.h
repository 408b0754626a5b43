/* How the files of each format begin. */
#ifndef EIFELTRACE_CAPTURE_MAGIC_H
#define EIFELTRACE_CAPTURE_MAGIC_H

#include "pcapng.h"

#define ET_PCAP_MICROSECONDS 0xA1B2C3D4
#define ET_PCAP_NANOSECONDS 0xA1B23C4D
#define ET_PCAP_MODIFIED 0xA1B2CD34 /* Kuznetzov's patch: eight more bytes a record */

enum {
    ET_PCAP_FILE_HEADER = 24,
    ET_PCAP_SNAP_LENGTH_AT = 16,
    ET_PCAP_RECORD_HEADER = 16,
    ET_JOINT_SIZE = 16, /* bytes that tell a file's header from a record */
};

static inline bool et_is_pcap_magic(uint32_t word)
{
    return word == ET_PCAP_MICROSECONDS || word == ET_PCAP_NANOSECONDS || word == ET_PCAP_MODIFIED;
}

/* For these two, four bytes tell. */
static inline bool et_is_pcap(et_bytes start)
{
    return et_is_pcap_magic(et_le32(start, 0)) || et_is_pcap_magic(et_be32(start, 0));
}

static inline bool et_is_pcapng(et_bytes start)
{
    return et_be32(start, 0) == ET_BLOCK_SECTION;
}

/*
 * Whether another file begins where a record was due, as after cat. A magic number alone could be
 * a time; but where a record has its length on the wire, a pcap header has an unused field.
 */
static inline bool et_is_joint(et_bytes bytes)
{
    if (et_is_pcapng(bytes))
        return et_le32(bytes, 8) == ET_BYTE_ORDER_MAGIC || et_be32(bytes, 8) == ET_BYTE_ORDER_MAGIC;
    return et_is_pcap(bytes) && bytes.size >= ET_JOINT_SIZE && et_le32(bytes, 12) == 0;
}

#endif
