/* The stored bytes of one input: a file, a pipe or memory, each readable more than once. */
#ifndef EIFELTRACE_CAPTURE_FILE_H
#define EIFELTRACE_CAPTURE_FILE_H

#include "eifeltrace/capture/reader.h"
#include "feed.h"
#include <stdio.h>

typedef struct {
    et_input input;
    const et_reader_config *config;
    int descriptor; /* -1 while closed */
    FILE *spool;    /* what a pipe has delivered */
    bool is_pipe;
    bool is_spooling;
    uint64_t origin; /* where standard input stood in its file */
    uint64_t size;   /* 0 for a pipe */
    uint64_t position;
    uint64_t delivered; /* by a pipe, in all passes */
    uint64_t spooled;
    uint64_t end; /* where reading first found nothing more; until then UINT64_MAX */
} et_file;

void et_file_init(et_file *file, const et_input *input, const et_reader_config *config);

/* The name for messages. */
const char *et_file_name(const et_file *file);

/* Makes `feed` deliver the file from its start. On failure the feed says why. */
bool et_file_open(et_file *file, et_feed *feed);

/* Gives back the descriptor, if the file can be opened again. */
void et_file_rest(et_file *file);

void et_file_free(et_file *file);

#endif
