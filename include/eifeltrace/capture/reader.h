/*
 * Reads pcap and pcapng, plain or compressed, as one run of frames. Formats are known by content.
 * Several inputs are pieces of one capture, taken in the order of their first frames' times. A
 * piece that another repeats is left out, and damage ends only the piece that it is in.
 */
#ifndef EIFELTRACE_CAPTURE_READER_H
#define EIFELTRACE_CAPTURE_READER_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/capture/frame.h"
#include <stddef.h>

/* Past one of these, the capture counts as damaged. */
enum {
    ET_MAX_RECORD_SIZE = 1 << 18,  /* captured bytes of a pcap record: libpcap's limit */
    ET_MAX_BLOCK_SIZE = 16 << 20,  /* of a pcapng block */
    ET_MAX_SECRETS_SIZE = 1 << 30, /* of one that holds TLS keys or the like */
    ET_MAX_INTERFACES = 1 << 16,   /* in a pcapng section */
};

typedef enum {
    ET_READ_OK,
    ET_READ_END,         /* a cut-off last record ends a capture too */
    ET_READ_INTERRUPTED, /* the caller asked to stop */
    ET_READ_DAMAGED,     /* an end too; the error names the first damaged file, frame and offset */
    ET_READ_FAILED,      /* the error says why */
} et_read;

typedef struct {
    const char *path;  /* "-" is standard input. With `bytes`, only a name for messages. */
    const void *bytes; /* if not NULL, the file's contents; they must outlive the reader */
    size_t size;
} et_input;

typedef struct {
    const et_input *inputs; /* at least one; the paths must outlive the reader */
    size_t input_count;
    bool will_rewind; /* keep what pipes deliver in a temporary file */
    /* Optional: called when a pipe runs dry, and ten times a second after. False interrupts. */
    bool (*keep_waiting)(void *context);
    void *context;
} et_reader_config;

typedef struct {
    const char *path;
    uint64_t first_frame; /* the number that its first frame has, or would have */
} et_piece_start;

/* What the files have shown so far, besides their frames. */
typedef struct {
    uint64_t bytes_read;  /* as stored, so compressed if the file is */
    uint64_t bytes_total; /* 0 if an input is a pipe */
    uint64_t drops;       /* packets that the capturing program says it missed, and one a gap */
    uint64_t gaps;        /* pieces that end in damage or a cut, and are not the last */
    uint64_t untimed;     /* packets without a time: pcapng's simple blocks */
    uint32_t overlong;    /* the most bytes in a frame that exceeds its snap length, or 0 */
    uint32_t cut_to;      /* the most bytes kept of a frame that was cut short, or 0 */
    const char *cut_off;  /* the first file that ends within a record, or NULL */
    const char *overlap;  /* the first file to begin well before the one before it ends, or NULL */
    const char *repeat;   /* the first file that was left out because another holds it, or NULL */
    size_t repeats;
    const et_piece_start *pieces; /* those begun, in order; they stay as they are until a rewind */
    size_t piece_count;
} et_reader_stats;

typedef struct et_reader et_reader;

/* Checks the start of every input. NULL if one is missing, empty or foreign, or if interrupted. */
et_reader *et_reader_open(const et_reader_config *config, et_error *error);

/* The frame's bytes last until the next call. After any result but OK, only rewind or close. */
et_read et_reader_next(et_reader *reader, et_frame *frame, et_error *error);

/* The same for up to `room` frames at once, which is faster. With OK there is at least one. */
et_read et_reader_next_frames(et_reader *reader, et_frame *frames, size_t room, size_t *count,
                              et_error *error);

/* Starts again, with fresh statistics. A file that has grown still ends where it ended before. */
bool et_reader_rewind(et_reader *reader, et_error *error);

et_reader_stats et_reader_statistics(const et_reader *reader);

/* Takes NULL too. */
void et_reader_close(et_reader *reader);

#endif
