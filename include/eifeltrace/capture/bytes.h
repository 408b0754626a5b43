/* Untrusted bytes, and the only ways to read them. A read past the end yields zero. */
#ifndef EIFELTRACE_CAPTURE_BYTES_H
#define EIFELTRACE_CAPTURE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const uint8_t *data;
    size_t size;
} et_bytes;

static inline bool et_bytes_has(et_bytes bytes, size_t at, size_t size)
{
    return size <= bytes.size && at <= bytes.size - size;
}

/* As much of the given part as there is. */
static inline et_bytes et_bytes_part(et_bytes bytes, size_t at, size_t size)
{
    if (at >= bytes.size)
        return (et_bytes){bytes.data, 0};
    return (et_bytes){bytes.data + at, size < bytes.size - at ? size : bytes.size - at};
}

static inline et_bytes et_bytes_from(et_bytes bytes, size_t at)
{
    return et_bytes_part(bytes, at, SIZE_MAX);
}

static inline bool et_bytes_match(et_bytes bytes, size_t at, const void *wanted, size_t size)
{
    return et_bytes_has(bytes, at, size) && memcmp(bytes.data + at, wanted, size) == 0;
}

static inline void et_bytes_copy(et_bytes bytes, size_t at, void *to, size_t size)
{
    if (et_bytes_has(bytes, at, size))
        memcpy(to, bytes.data + at, size);
    else
        memset(to, 0, size);
}

static inline uint8_t et_u8(et_bytes bytes, size_t at)
{
    return at < bytes.size ? bytes.data[at] : 0;
}

#define ET_HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

static inline uint16_t et_u16(et_bytes bytes, size_t at, bool big_endian)
{
    uint16_t value = 0;
    et_bytes_copy(bytes, at, &value, sizeof value);
    return big_endian == ET_HOST_IS_BIG_ENDIAN ? value : __builtin_bswap16(value);
}

static inline uint32_t et_u32(et_bytes bytes, size_t at, bool big_endian)
{
    uint32_t value = 0;
    et_bytes_copy(bytes, at, &value, sizeof value);
    return big_endian == ET_HOST_IS_BIG_ENDIAN ? value : __builtin_bswap32(value);
}

static inline uint64_t et_u64(et_bytes bytes, size_t at, bool big_endian)
{
    uint64_t value = 0;
    et_bytes_copy(bytes, at, &value, sizeof value);
    return big_endian == ET_HOST_IS_BIG_ENDIAN ? value : __builtin_bswap64(value);
}

static inline uint16_t et_be16(et_bytes bytes, size_t at)
{
    return et_u16(bytes, at, true);
}

static inline uint32_t et_be32(et_bytes bytes, size_t at)
{
    return et_u32(bytes, at, true);
}

static inline uint64_t et_be64(et_bytes bytes, size_t at)
{
    return et_u64(bytes, at, true);
}

static inline uint16_t et_le16(et_bytes bytes, size_t at)
{
    return et_u16(bytes, at, false);
}

static inline uint32_t et_le32(et_bytes bytes, size_t at)
{
    return et_u32(bytes, at, false);
}

/* Rounds up to a power of two. */
static inline size_t et_align(size_t size, size_t unit)
{
    return (size + unit - 1) & ~(unit - 1);
}

#endif
