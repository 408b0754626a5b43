#include "support/blob.h"

#include <check.h>
#include <stdlib.h>
#include <string.h>

void blob_bytes(blob *to, const void *bytes, size_t size)
{
    if (size > sizeof to->bytes - to->size)
        ck_abort_msg("the blob is full");
    memcpy(to->bytes + to->size, bytes, size);
    to->size += size;
}

void blob_number(blob *to, uint64_t value, size_t width)
{
    for (size_t i = 0; i < width; i++)
        blob_bytes(to, &(uint8_t){(uint8_t)(value >> 8 * (to->is_big_endian ? width - 1 - i : i))},
                   1);
}

void blob_hex(blob *to, const char *hex)
{
    for (hex += strspn(hex, " "); *hex; hex += 2 + strspn(hex + 2, " ")) {
        if (strspn(hex, "0123456789abcdef") < 2)
            ck_abort_msg("no byte at '%s'", hex);
        blob_number(to, strtoul((char[]){hex[0], hex[1], '\0'}, NULL, 16), 1);
    }
}
