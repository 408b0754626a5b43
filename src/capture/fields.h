/* The fixed fields of a header that is about to be written, in either byte order. */
#ifndef EIFELTRACE_CAPTURE_FIELDS_H
#define EIFELTRACE_CAPTURE_FIELDS_H

#include "eifeltrace/capture/bytes.h"
#include <stdio.h>

typedef struct {
    bool is_big_endian;
    size_t size;
    uint8_t bytes[32];
} et_fields;

static inline void et_fields_add(et_fields *fields, uint64_t value, size_t width)
{
    for (size_t i = 0; i < width && fields->size < sizeof fields->bytes; i++)
        fields->bytes[fields->size++] =
            (uint8_t)(value >> 8 * (fields->is_big_endian ? width - 1 - i : i));
}

static inline bool et_write_bytes(FILE *file, et_bytes bytes)
{
    return bytes.size == 0 || fwrite(bytes.data, 1, bytes.size, file) == bytes.size;
}

static inline bool et_write_fields(FILE *file, const et_fields *fields)
{
    return et_write_bytes(file, (et_bytes){fields->bytes, fields->size});
}

#endif
