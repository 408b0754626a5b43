/* What a file's name leads to. */
#ifndef EIFELTRACE_BASE_PATH_H
#define EIFELTRACE_BASE_PATH_H

/* `name`, as seen from the folder that `path` is in. NULL when memory has run out. */
char *et_path_beside(const char *path, const char *name);

/*
 * Where its symbolic links lead. Unlike realpath(), this follows a link whose target does not exist
 * yet, and stops at a descriptor's name. NULL when memory has run out.
 */
char *et_path_follow(const char *path);

/* N for a name that leads to /dev/fd/N or /proc/PID/fd/N, as /dev/stderr does; otherwise -1. */
int et_path_descriptor(const char *path);

#endif
