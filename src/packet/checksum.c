#include "checksum.h"

/* The compiler maps this to the processor's vector registers, or else to plain ones. */
typedef uint32_t lanes __attribute__((vector_size(16)));

static lanes load(const uint8_t *bytes)
{
    lanes words;
    memcpy(&words, bytes, sizeof words);
    return words;
}

/* The sum of whole words wraps around, but that of their upper halves tells by how much. */
uint64_t et_sum_strides(et_bytes bytes)
{
    lanes words = {0};
    lanes upper = {0};
    for (const uint8_t *at = bytes.data; at < bytes.data + bytes.size; at += ET_SUM_STRIDE) {
        lanes a = load(at);
        lanes b = load(at + sizeof a);
        lanes c = load(at + 2 * sizeof a);
        lanes d = load(at + 3 * sizeof a);
        words += (a + b) + (c + d);
        upper += ((a >> 16) + (b >> 16)) + ((c >> 16) + (d >> 16));
    }
    lanes halves = upper + (words - (upper << 16));
    return (uint64_t)halves[0] + halves[1] + halves[2] + halves[3];
}
