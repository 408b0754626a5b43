#include "order.h"

#include "eifeltrace/base/hash.h"
#include "eifeltrace/base/sort.h"
#include "piece.h"
#include <stdlib.h>

static bool next_frame(et_capture_piece *piece, et_frame *frame)
{
    et_record record;
    while (et_piece_next(piece, &record, frame))
        if (record.is_frame && !frame->is_untimed)
            return true;
    return false;
}

/* False if the piece was stopped by something worse than damage. */
static bool close_piece(et_capture_piece *piece, et_error *error)
{
    bool has_failed = piece->feed->state > ET_FEED_DAMAGED;
    if (has_failed)
        et_piece_ending(piece, 0, error);
    et_piece_close(piece);
    return !has_failed;
}

static bool find_start(et_listed_file *listed, et_error *error)
{
    et_capture_piece piece;
    et_frame frame;
    listed->start = ET_TIME_MAX;
    if (et_piece_open(&piece, &listed->file, error) == ET_READ_OK && next_frame(&piece, &frame)) {
        listed->start = frame.time;
        for (size_t i = 0; i < frame.captured; i++)
            listed->likeness = et_hash_add(listed->likeness, frame.bytes[i]);
    }
    return close_piece(&piece, error);
}

static bool is_same_frame(const et_frame *a, const et_frame *b)
{
    return a->time == b->time && a->length == b->length && a->captured == b->captured &&
           memcmp(a->bytes, b->bytes, a->captured) == 0;
}

/* A packed copy may still be in the making, so the longer counts, and of equals the one that ends
 * well. */
static void mark_repeat(et_listed_file *const files[2], et_capture_piece pieces[2])
{
    et_frame frames[2];
    bool has_frame[2];
    do {
        for (size_t i = 0; i < 2; i++)
            has_frame[i] = next_frame(&pieces[i], &frames[i]);
    } while (has_frame[0] && has_frame[1] && is_same_frame(&frames[0], &frames[1]));
    if (has_frame[0] != has_frame[1])
        files[has_frame[0]]->is_repeat = true;
    else if (!has_frame[0])
        files[pieces[0].feed->state <= pieces[1].feed->state]->is_repeat = true;
}

static bool compare_contents(et_listed_file *const files[2], et_error *error)
{
    et_capture_piece pieces[2];
    bool is_open = true;
    for (size_t i = 0; i < 2; i++)
        is_open &= et_piece_open(&pieces[i], &files[i]->file, error) == ET_READ_OK;
    if (is_open)
        mark_repeat(files, pieces);
    bool ok = close_piece(&pieces[0], error);
    return close_piece(&pieces[1], error) && ok;
}

static bool find_repeats(et_listed_file *files, size_t count, et_error *error)
{
    for (size_t i = 0; i < count && files[i].start < ET_TIME_MAX; i++)
        for (size_t j = i + 1; j < count && files[j].start == files[i].start && !files[i].is_repeat;
             j++)
            if (files[j].likeness == files[i].likeness && !files[j].is_repeat &&
                !compare_contents((et_listed_file *const[]){&files[i], &files[j]}, error))
                return false;
    return true;
}

static int compare_starts(const void *left, const void *right)
{
    const et_listed_file *a = left;
    const et_listed_file *b = right;
    return a->start != b->start ? ET_COMPARE(a->start, b->start) : ET_COMPARE(a->rank, b->rank);
}

bool et_order_files(et_listed_file *files, size_t count, et_error *error)
{
    for (size_t i = 0; i < count; i++) {
        files[i].rank = i;
        if (!find_start(&files[i], error))
            return false;
    }
    qsort(files, count, sizeof *files, compare_starts);
    return find_repeats(files, count, error);
}
