/* Bytes for tests, written in hexadecimal. */
#ifndef TESTS_SUPPORT_BLOB_H
#define TESTS_SUPPORT_BLOB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint8_t bytes[4096];
    size_t size;
    bool is_big_endian; /* for blob_number() */
} blob;

/* Spaces between bytes are ignored. */
void blob_hex(blob *to, const char *hex);

void blob_number(blob *to, uint64_t value, size_t width);

void blob_bytes(blob *to, const void *bytes, size_t size);

#endif
