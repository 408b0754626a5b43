#include "eifeltrace/packet/fragments.h"

#include "backlog.h"
#include "eifeltrace/base/sort.h"

static int compare_numbers(const void *left, const void *right)
{
    return ET_COMPARE(*(const uint64_t *)left, *(const uint64_t *)right);
}

void et_frame_numbers_sort(et_frame_numbers *frames)
{
    ET_SORT(frames, compare_numbers);
    size_t kept = 0;
    for (size_t i = 0; i < frames->count; i++)
        if (kept == 0 || frames->items[i] != frames->items[kept - 1])
            frames->items[kept++] = frames->items[i];
    frames->count = kept;
}

size_t et_frame_numbers_find(const et_frame_numbers *frames, uint64_t frame)
{
    size_t at = ET_RANK(frames, &frame, compare_numbers);
    return at < frames->count && frames->items[at] == frame ? at : frames->count;
}

static bool find_links(et_fragment_links *links, et_reader *reader,
                       const et_decode_options *options, et_error *error)
{
    et_backlog backlog = {.reassembly.links = links};
    et_frame frame;
    et_read status = ET_READ_OK;
    bool has_memory = true;
    while (has_memory && (status = et_reader_next(reader, &frame, error)) == ET_READ_OK) {
        has_memory = et_backlog_add(&backlog, &frame, options, false);
        while (et_backlog_take(&backlog))
            continue;
    }
    has_memory = has_memory && et_backlog_finish(&backlog);
    et_backlog_free(&backlog);
    return has_memory ? status == ET_READ_END || status == ET_READ_DAMAGED : et_fail_memory(error);
}

/* A fragment may itself have come in fragments of a tunnel, so each round may call for another. */
static bool follow_links(et_frame_numbers *frames, const et_fragment_links *links)
{
    et_frame_numbers_sort(frames);
    for (size_t known = 0; known < frames->count; et_frame_numbers_sort(frames)) {
        known = frames->count;
        for (size_t i = 0; i < links->count; i++) {
            const et_frame_numbers sorted = {frames->items, known, known};
            if (et_frame_numbers_find(&sorted, links->items[i].first_frame) == known)
                continue;
            uint64_t *added = ET_ARRAY_PUSH(frames);
            if (!added)
                return false;
            *added = links->items[i].other_frame;
        }
    }
    return true;
}

bool et_add_other_fragments(et_frame_numbers *frames, et_reader *reader,
                            const et_decode_options *options, et_error *error)
{
    et_fragment_links links = {0};
    bool ok = find_links(&links, reader, options, error) &&
              (follow_links(frames, &links) || et_fail_memory(error));
    free(links.items);
    return ok;
}
