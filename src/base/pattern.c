#include "eifeltrace/base/pattern.h"

#include <fnmatch.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>

/* A shell's star matches whole UTF-8 characters only. */
static bool is_within_character(const char *at)
{
    return (*at & 0xc0) == 0x80;
}

static size_t common_head(const char *const *names, size_t count)
{
    size_t length = strlen(names[0]);
    for (size_t i = 1; i < count; i++)
        while (strncmp(names[0], names[i], length) != 0)
            length--;
    while (length > 0 && is_within_character(names[0] + length))
        length--;
    return length;
}

static const char *common_tail(const char *const *names, size_t count, size_t head)
{
    const char *tail = names[0] + head;
    for (size_t i = 1; i < count; i++) {
        const char *rest = names[i] + head;
        size_t length = strlen(rest);
        while (strlen(tail) > length || strcmp(rest + length - strlen(tail), tail) != 0)
            tail++;
    }
    while (is_within_character(tail))
        tail++;
    return tail;
}

static char *append_escaped(char *end, const char *text)
{
    for (; *text; text++) {
        if (strchr("*?[\\", *text))
            *end++ = '\\';
        *end++ = *text;
    }
    *end = '\0';
    return end;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static bool matches_no_other(const char *text, const char *const *names, size_t count)
{
    const char **sorted = (const char **)calloc(count, sizeof *sorted);
    if (!sorted)
        return false;
    memcpy((void *)sorted, (const void *)names, count * sizeof *sorted);
    qsort((void *)sorted, count, sizeof *sorted, compare_names);
    glob_t found = {0};
    int status = glob(text, GLOB_NOSORT, NULL, &found);
    bool ok = status == 0 || status == GLOB_NOMATCH;
    for (size_t i = 0; ok && i < found.gl_pathc; i++)
        ok = bsearch((void *)&found.gl_pathv[i], (void *)sorted, count, sizeof *sorted,
                     compare_names) != NULL;
    globfree(&found);
    free((void *)sorted);
    return ok;
}

bool et_pattern_find(et_pattern *pattern, const char *const *names, size_t count)
{
    if (count == 0 || strlen(names[0]) >= sizeof pattern->head)
        return false;
    size_t head = common_head(names, count);
    *pattern = (et_pattern){.tail = common_tail(names, count, head)};
    memcpy(pattern->head, names[0], head);

    char text[2 * sizeof pattern->head];
    char *star = append_escaped(text, pattern->head);
    *star = '*';
    append_escaped(star + 1, pattern->tail);
    for (size_t i = 0; i < count; i++)
        if (fnmatch(text, names[i], FNM_PATHNAME | FNM_PERIOD) != 0)
            return false;
    return matches_no_other(text, names, count);
}
