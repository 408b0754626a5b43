/*
 * An output file that appears whole or not at all. A regular file is written under a hidden name
 * beside its place and renamed at the end; through a symbolic link, the target is replaced and the
 * link stays. A replaced file keeps its owner and mode. Standard output, descriptors such as
 * /dev/fd/3, devices and FIFOs are written directly.
 */
#ifndef EIFELTRACE_BASE_OUTPUT_H
#define EIFELTRACE_BASE_OUTPUT_H

#include "eifeltrace/base/error.h"
#include <stdio.h>

/* Must stay at one address while it is open. Zero is a closed output. */
typedef struct et_output {
    FILE *stream; /* write here, and leave errors to et_output_check() and et_output_commit() */
    bool is_terminal;
    bool is_copied; /* into the older file at the end, whose owner a rename would change */
    char *name;
    char *target;
    char *temporary;
    struct et_output *next_pending;
} et_output;

/*
 * `path` is NULL or "-" for standard output. Refuses a file that is, under any name, one of
 * `inputs`, where "-" is standard input. On failure nothing is left to discard.
 */
bool et_output_open(et_output *output, const char *path, const char *const *inputs,
                    size_t input_count, et_error *error);

/* Fails if a write has failed. Call it soon after writing, while errno still holds the cause. */
bool et_output_check(const et_output *output, et_error *error);

/* Writes out what is buffered. Flush all files that belong together before committing any. */
bool et_output_flush(const et_output *output, et_error *error);

/* Puts the file in place and closes it. On failure it is discarded, and an older file is kept. */
bool et_output_commit(et_output *output, et_error *error);

/* Closes it and removes what was written. Harmless on a closed output. */
void et_output_discard(et_output *output);

/* Removes the unfinished files of all open outputs. For the handler of a fatal signal. */
void et_output_remove_pending(void);

#endif
