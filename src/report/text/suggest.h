/* The commands that a report suggests: short, and ready to paste into a shell. */
#ifndef EIFELTRACE_REPORT_SUGGEST_H
#define EIFELTRACE_REPORT_SUGGEST_H

#include "eifeltrace/report/record.h"
#include <stdio.h>

/*
 * Writes "eifeltrace", the words as they are, and all that finds the same flows and verdicts again,
 * without a newline. Many pieces become a pattern, if one matches them and no other file. CAPTURE
 * stands for what cannot be named: a spent pipe, or many pieces without such a pattern.
 */
void et_put_command(FILE *stream, const et_capture_record *capture, const char *words, ...)
    __attribute__((format(printf, 3, 4)));

#endif
