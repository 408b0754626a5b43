#include "eifeltrace/base/path.h"

#include <fnmatch.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_LINKS = 40,
    MAX_DIGITS = 9,
};

char *et_path_beside(const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    int folder = slash && name[0] != '/' ? (int)(slash - path) + 1 : 0;
    char *joined;
    return asprintf(&joined, "%.*s%s", folder, path, name) < 0 ? NULL : joined;
}

static bool lies_among_descriptors(const char *path)
{
    static const char *const patterns[] = {"/dev/fd/*", "/proc/*/fd/*", "/proc/*/task/*/fd/*",
                                           NULL};
    for (const char *const *pattern = patterns; *pattern; pattern++)
        if (fnmatch(*pattern, path, FNM_PATHNAME) == 0)
            return true;
    return false;
}

static int descriptor_named(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    size_t digits = strspn(name, "0123456789");
    if (digits == 0 || digits > MAX_DIGITS || name[digits])
        return -1;
    char *folder = et_path_beside(path, ".");
    char real[PATH_MAX + 1];
    bool is_descriptor = lies_among_descriptors(path);
    if (!is_descriptor && folder && realpath(folder, real)) {
        memcpy(strchr(real, '\0'), "/", 2);
        is_descriptor = lies_among_descriptors(real);
    }
    free(folder);
    return is_descriptor ? (int)strtol(name, NULL, 10) : -1;
}

char *et_path_follow(const char *path)
{
    char *end = strdup(path);
    for (int i = 0; end && i < MAX_LINKS && descriptor_named(end) < 0; i++) {
        char link[PATH_MAX];
        ssize_t length = readlink(end, link, sizeof link - 1);
        if (length < 0)
            break;
        link[length] = '\0';
        char *next = et_path_beside(end, link);
        free(end);
        end = next;
    }
    return end;
}

int et_path_descriptor(const char *path)
{
    char *end = et_path_follow(path);
    int descriptor = descriptor_named(end ? end : path);
    free(end);
    return descriptor;
}
