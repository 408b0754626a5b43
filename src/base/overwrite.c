#include "overwrite.h"

#include "eifeltrace/base/range.h"
#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

static bool copy(int source, int target, off_t from, off_t to)
{
    char bytes[1 << 16];
    while (from < to) {
        ssize_t size = pread(source, bytes, (size_t)et_min(to - from, sizeof bytes), from);
        if (size > 0)
            size = pwrite(target, bytes, (size_t)size, from);
        if (size <= 0)
            return false;
        from += size;
    }
    return true;
}

/* What needs new room goes first, so that a full disk leaves the older contents as they were. */
static bool fill(int source, int target)
{
    struct stat newer;
    struct stat older;
    if (fstat(source, &newer) != 0 || fstat(target, &older) != 0)
        return false;
    if (!copy(source, target, older.st_size, newer.st_size)) {
        int cause = errno;
        if (ftruncate(target, older.st_size) == 0)
            errno = cause;
        return false;
    }
    return copy(source, target, 0, et_min(older.st_size, newer.st_size)) &&
           ftruncate(target, newer.st_size) == 0;
}

bool et_overwrite(const char *path, int source)
{
    int target = open(path, O_WRONLY | O_CLOEXEC);
    if (target < 0)
        return false;
    bool ok = fill(source, target);
    return close(target) == 0 && ok;
}
