#include "headers.h"

#include "../../src/packet/shortcut.h"
#include "eifeltrace/base/array.h"
#include "support/blob.h"
#include "support/suite.h"
#include <string.h>

static const char *const usual[] = {
    ETHERNET("0800") PACKET4,
    ETHERNET("86dd") PACKET6,
    ETHERNET("8100") "e005 0800" PACKET4,
    ETHERNET("8100") "0005 86dd" PACKET6,
    ETHERNET("0800") "4500 002b 1234 4000 4006 a495 c0000201 c0000202 9c40 1389 000003e8 000007d0 "
                     "5018 0200 d195 0000 deadbe 000000",
    ETHERNET("0800") IPV4("0040", "4000", "06") TCP("b", "10") TIMESTAMPS
    "0101050a 00000010 00000020",
    ETHERNET("0800") IPV4("0034", "4000", "06") TCP("8", "02") "020405b4 0402 0101 01030307",
};

/* Whether the short cut took the frame. */
static bool expect_the_walks_segment(const blob *bytes, uint32_t captured, uint32_t length)
{
    et_frame frame = {.number = 7,
                      .time = 8,
                      .bytes = bytes->bytes,
                      .captured = captured,
                      .length = length,
                      .interface = 2,
                      .link_type = LINK_ETHERNET,
                      .direction = 1};
    et_segment quick;
    et_segment walked;
    if (!et_decode_shortcuts(&frame, 1, true, &quick))
        return false;
    et_decoding decoding = et_decode(&frame, NULL, &walked);
    if (decoding.skip != ET_SKIP_NONE || decoding.snap_needed > 0 ||
        memcmp((const uint8_t *)&quick, (const uint8_t *)&walked, sizeof quick) != 0)
        ck_abort_msg("they differ with %u of %u bytes", captured, length);
    return true;
}

TEST_LOOP(agrees_with_the_walk_at_any_length_and_with_any_bit_flipped, ET_COUNT(usual))
{
    blob bytes = {0};
    blob_hex(&bytes, usual[_i]);
    uint32_t size = (uint32_t)bytes.size;
    ck_assert(expect_the_walks_segment(&bytes, size, size));
    for (size_t bit = 0; bit < 8 * bytes.size; bit++) {
        bytes.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        for (uint32_t cut = 0; cut <= size; cut++) {
            expect_the_walks_segment(&bytes, cut, size);
            expect_the_walks_segment(&bytes, cut, cut);
        }
        bytes.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
}
