/* Turns captures into first inputs for a target: seed decoder|reassembly|flow FOLDER CAPTURE... */
#include "fuzz.h"

#include "eifeltrace/capture/reader.h"
#include "eifeltrace/packet/decode.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    DECODER_FRAMES = 12, /* from the start of each capture */
    DECODER_BYTES = 256,
    FLOW_SEGMENTS = 200,
};

static _Noreturn void fail(const char *what)
{
    fprintf(stderr, "seed: %s\n", what);
    exit(EXIT_FAILURE);
}

/* Closes the seed before, if any, and begins another in `folder`, if that is not NULL. */
static FILE *next_seed(const char *folder)
{
    static FILE *file;
    static unsigned count;
    if (file && (ferror(file) || fclose(file) != 0))
        fail("cannot write a seed");
    if (!folder)
        return NULL;
    char path[4096];
    snprintf(path, sizeof path, "%s/seed-%u", folder, count++);
    file = fopen(path, "wb");
    if (!file)
        fail("cannot create a seed");
    return file;
}

static void seed_decoder(et_reader *reader, const char *folder)
{
    et_frame frame;
    et_error error;
    while (et_reader_next(reader, &frame, &error) == ET_READ_OK && frame.number <= DECODER_FRAMES) {
        uint32_t kept = frame.captured < DECODER_BYTES ? frame.captured : DECODER_BYTES;
        fuzz_frame head = {.link_type = frame.link_type, .uncaptured = frame.length - kept};
        FILE *file = next_seed(folder);
        fwrite(&head, sizeof head, 1, file);
        fwrite(frame.bytes, 1, kept, file);
    }
}

static void seed_reassembly(et_reader *reader, const char *folder)
{
    FILE *file = next_seed(folder);
    fputc(0, file);
    et_frame frame;
    et_error error;
    while (et_reader_next(reader, &frame, &error) == ET_READ_OK && frame.number <= DECODER_FRAMES) {
        uint16_t kept = (uint16_t)(frame.captured < DECODER_BYTES ? frame.captured : DECODER_BYTES);
        fuzz_run_frame head = {.link_type = frame.link_type,
                               .captured = kept,
                               .uncaptured = (uint16_t)(frame.length - kept)};
        fwrite(&head, sizeof head, 1, file);
        fwrite(frame.bytes, 1, kept, file);
    }
}

static uint8_t port_of(const et_endpoint *endpoint)
{
    return (uint8_t)(endpoint->port % 251);
}

static fuzz_segment record_of(const et_segment *segment, et_time before)
{
    fuzz_segment record = {.microseconds = (int32_t)((segment->time - before) / ET_MICROSECOND),
                           .seq = segment->seq,
                           .ack = segment->ack,
                           .tsval = segment->tsval,
                           .tsecr = segment->tsecr,
                           .length = segment->length,
                           .flags = segment->flags,
                           .window = segment->window,
                           .ip_id = segment->ip_id,
                           .mss = segment->mss,
                           .source_port = port_of(&segment->source),
                           .destination_port = port_of(&segment->destination),
                           .options = segment->options,
                           .sack_count = segment->sack_count,
                           .window_scale = segment->window_scale,
                           .ttl = segment->ttl};
    for (size_t i = 0; i < segment->sack_count; i++) {
        record.sack[i][0] = (int32_t)(segment->sack[i].start - segment->ack);
        record.sack[i][1] = (int32_t)(segment->sack[i].end - segment->ack);
    }
    return record;
}

static void seed_flow(et_reader *reader, const char *folder)
{
    FILE *file = next_seed(folder);
    static const int settings[] = {FUZZ_TRACE, FUZZ_PAIRED, FUZZ_LONG, FUZZ_TRACE,
                                   FUZZ_LONG | FUZZ_PAIRED};
    static size_t count;
    fputc(settings[count++ % (sizeof settings / sizeof *settings)], file);
    et_time before = 0;
    et_frame frame;
    et_error error;
    while (et_reader_next(reader, &frame, &error) == ET_READ_OK && frame.number <= FLOW_SEGMENTS) {
        et_segment segment;
        if (et_decode(&frame, NULL, &segment).skip != ET_SKIP_NONE)
            continue;
        fuzz_segment record = record_of(&segment, before ? before : segment.time);
        fwrite(&record, sizeof record, 1, file);
        before = segment.time;
    }
}

int main(int argc, char **argv)
{
    if (argc < 4)
        fail("usage: seed decoder|reassembly|flow FOLDER CAPTURE...");
    for (int i = 3; i < argc; i++) {
        et_error error;
        et_reader *reader = et_reader_open(
            &(et_reader_config){.inputs = &(et_input){.path = argv[i]}, .input_count = 1}, &error);
        if (!reader)
            fail(error.message);
        if (strcmp(argv[1], "reassembly") == 0)
            seed_reassembly(reader, argv[2]);
        else
            (strcmp(argv[1], "flow") == 0 ? seed_flow : seed_decoder)(reader, argv[2]);
        et_reader_close(reader);
    }
    next_seed(NULL);
    return EXIT_SUCCESS;
}
