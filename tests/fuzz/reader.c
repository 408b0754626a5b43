/* Any bytes as a capture file. What can be read must come back the same from a pcapng copy. */
#include "fuzz.h"

#include "eifeltrace/capture/writer.h"
#include <stdlib.h>

/* A few compressed bytes can stand for gigabytes: such inputs are slow, and no fault. */
enum {
    MAX_FRAMES = 4096,
    MAX_BYTES = 1 << 22,
};

typedef struct {
    et_read ending; /* ET_READ_OK if it is too long */
    uint64_t frames;
    uint64_t bytes;
    uint64_t hash;
} digest;

static et_reader *open_bytes(const void *bytes, size_t size)
{
    et_input input = {.path = "input", .bytes = bytes, .size = size};
    et_error error = {{0}};
    et_reader *reader =
        et_reader_open(&(et_reader_config){.inputs = &input, .input_count = 1}, &error);
    assert(reader || error.message[0]);
    return reader;
}

static digest read_all(et_reader *reader)
{
    digest seen = {0};
    et_error error = {{0}};
    et_frame frame;
    size_t count;
    while (seen.frames < MAX_FRAMES && seen.bytes < MAX_BYTES &&
           (seen.ending = et_reader_next_frames(reader, &frame, 1, &count, &error)) == ET_READ_OK) {
        seen.frames++;
        seen.bytes += frame.captured;
        assert(frame.number == seen.frames);
        assert(frame.captured <= frame.length);
        assert(frame.time >= 0 && frame.time <= ET_TIME_MAX);
        /* A copy gives raw IP its portable number. */
        unsigned link_type = frame.link_type == 12 || frame.link_type == 14 ? 101 : frame.link_type;
        seen.hash = (seen.hash * 31 + (uint64_t)frame.time) * 31 + link_type;
        for (uint32_t i = 0; i < frame.captured; i++)
            seen.hash = seen.hash * 31 + frame.bytes[i];
    }
    assert(seen.ending == ET_READ_OK || seen.ending == ET_READ_END || error.message[0]);
    return seen;
}

static const char *comment_on_odd(void *context, uint64_t frame)
{
    (void)context;
    return frame % 2 ? "note: odd" : NULL;
}

static void check_copy(et_reader *reader, digest original)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&bytes, &size);
    et_error error;
    bool is_rewound = et_reader_rewind(reader, &error);
    assert(file && is_rewound);
    et_edits edits = {.prefix = "note:", .comment_of = comment_on_odd};
    et_read ending = et_pcapng_copy(reader, file, &edits, &error);
    fclose(file);
    assert(ending == original.ending);

    et_reader *again = open_bytes(bytes, size);
    digest copy = again ? read_all(again) : (digest){0};
    assert(copy.frames == original.frames && copy.hash == original.hash);
    et_reader_close(again);
    free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    et_reader *reader = open_bytes(data, size);
    if (!reader)
        return 0;
    digest original = read_all(reader);
    if (original.ending != ET_READ_OK)
        check_copy(reader, original);
    et_reader_close(reader);
    return 0;
}
