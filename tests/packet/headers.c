#include "headers.h"

#include "support/blob.h"
#include <check.h>
#include <stdlib.h>
#include <string.h>

decoded decode_sample(sample given)
{
    blob whole = {0};
    blob_hex(&whole, given.hex);
    decoded result = {.size = (uint32_t)whole.size};
    uint32_t captured =
        given.snap_length > 0 && given.snap_length < result.size ? given.snap_length : result.size;
    uint8_t *bytes = malloc(captured);
    ck_assert_ptr_nonnull(bytes);
    memcpy(bytes, whole.bytes, captured);
    et_frame frame = {
        .bytes = bytes,
        .captured = captured,
        .length = given.length > 0 ? given.length : result.size,
        .interface = given.interface,
        .link_type = given.link_type,
        .is_damaged = given.is_damaged,
    };
    et_decode_options options = {
        given.split_vlans, given.tunnel_port.port != 0, {given.tunnel_port}};
    result.outcome = et_decode(&frame, &options, &result.segment);
    free(bytes);
    return result;
}
