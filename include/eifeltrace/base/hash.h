/* A quick hash without a secret. Shards and simulations rest on its values: never change them. */
#ifndef EIFELTRACE_BASE_HASH_H
#define EIFELTRACE_BASE_HASH_H

#include <stdint.h>

static inline uint64_t et_hash_add(uint64_t hash, uint64_t value)
{
    hash = (hash + value + 1) * UINT64_C(0x9E3779B97F4A7C15);
    return hash ^ hash >> 32;
}

#endif
