/* What an output's name says that it holds. A slip such as "-o *.pcap" must cost no capture. */
#ifndef EIFELTRACE_CLI_FILE_NAME_H
#define EIFELTRACE_CLI_FILE_NAME_H

#include "eifeltrace/base/error.h"

/* "jsonl" for all.ndjson, "text" for notes.txt. NULL for a name that says nothing, or for NULL. */
const char *et_format_of_name(const char *path);

/* Fails if the name says that the file holds anything but `format`. `path` may be NULL. */
bool et_check_name(const char *path, const char *format, et_error *error);

#endif
