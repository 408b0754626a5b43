/* Puts the files of a capture in the order of their first frames, and finds those given twice. */
#ifndef EIFELTRACE_CAPTURE_ORDER_H
#define EIFELTRACE_CAPTURE_ORDER_H

#include "file.h"

typedef struct {
    et_file file;
    et_time start;     /* ET_TIME_MAX if no frame has a time */
    uint64_t likeness; /* a hash of that frame */
    size_t rank;       /* on the command line */
    bool is_repeat;    /* another file begins with all its frames */
} et_listed_file;

/* Fails if a file is missing or foreign, or if interrupted. Damage is left for the pass to find. */
bool et_order_files(et_listed_file *files, size_t count, et_error *error);

#endif
