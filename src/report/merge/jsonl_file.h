/* A JSON Lines file that can be read more than once, even if it is a pipe or compressed. */
#ifndef EIFELTRACE_REPORT_JSONL_FILE_H
#define EIFELTRACE_REPORT_JSONL_FILE_H

#include "eifeltrace/base/error.h"
#include <stdint.h>
#include <stdio.h>
#include <sys/types.h>

typedef struct {
    off_t offset;
    uint64_t lines_before;
} et_jsonl_place;

typedef struct {
    const char *name;
    FILE *stream;
    bool can_reopen; /* by name, so that thousands of files need not stay open */
    bool is_spooled;
    et_jsonl_place next;
    char *line; /* the last one read */
    size_t length;
    size_t capacity;
} et_jsonl_file;

/*
 * Close it even if this fails. "-" is standard input. What is no plain file is added to `*spool`,
 * which begins as NULL, serves all inputs, and is the caller's to close. So read each to its end
 * before opening the next.
 */
bool et_jsonl_open(et_jsonl_file *file, const char *path, FILE **spool, et_error *error);

/* Reads the next line that is not empty. At the end of the file, `length` is 0. */
bool et_jsonl_read(et_jsonl_file *file, et_error *error);

/* Gives back what it can, until the next et_jsonl_seek(). */
void et_jsonl_pause(et_jsonl_file *file);

bool et_jsonl_seek(et_jsonl_file *file, et_jsonl_place place, et_error *error);

/* Puts the file's name and the line's number before the error's message. Returns false. */
bool et_jsonl_blame(const et_jsonl_file *file, et_error *error);

void et_jsonl_close(et_jsonl_file *file);

#endif
