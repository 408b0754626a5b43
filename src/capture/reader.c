/* Puts the pieces of a capture in order, and numbers their frames. */
#include "piece.h"

#include "eifeltrace/base/sort.h"

#include <stdlib.h>

/* Frames from several processors or queues are out of order by less than this. */
#define OVERLAP_TOLERANCE (10 * ET_MILLISECOND)

typedef struct {
    et_file file;
    et_time start; /* ET_TIME_MAX if no frame has a time */
    size_t rank;   /* on the command line */
} part;

typedef struct {
    size_t parts_done;
    uint64_t frames;
    et_time time;
    et_reader_stats stats; /* bytes and drops of the finished parts only */
} progress;

struct et_reader {
    et_reader_config config;
    et_capture_piece piece;
    progress pass;
    size_t part_count;
    part parts[];
};

/* Reads up to the first frame that has a time. What stops it on the way will stop the pass too. */
static bool find_start(part *next, et_error *error)
{
    et_capture_piece piece;
    et_record record;
    et_frame frame;
    et_read status = et_piece_open(&piece, &next->file, error);
    while (status == ET_READ_OK && next->start == ET_TIME_MAX &&
           et_piece_next(&piece, &record, &frame))
        if (record.is_frame && !frame.is_untimed)
            next->start = frame.time;
    if (status == ET_READ_OK && piece.feed->state > ET_FEED_DAMAGED)
        status = et_piece_ending(&piece, 0, error);
    et_piece_close(&piece);
    return status == ET_READ_OK || status == ET_READ_END;
}

static int compare_parts(const void *left, const void *right)
{
    const part *a = left;
    const part *b = right;
    return a->start != b->start ? ET_COMPARE(a->start, b->start) : ET_COMPARE(a->rank, b->rank);
}

static bool sort_parts(et_reader *reader, et_error *error)
{
    for (size_t i = 0; i < reader->part_count; i++) {
        et_file *file = &reader->parts[i].file;
        file->is_spooling = true;
        if (!find_start(&reader->parts[i], error))
            return false;
        file->is_spooling = reader->config.will_rewind;
    }
    qsort(reader->parts, reader->part_count, sizeof *reader->parts, compare_parts);
    return true;
}

static bool names_standard_input_twice(const et_reader_config *config)
{
    size_t count = 0;
    for (size_t i = 0; i < config->input_count; i++)
        count += strcmp(config->inputs[i].path, "-") == 0;
    return count > 1;
}

et_reader *et_reader_open(const et_reader_config *config, et_error *error)
{
    if (names_standard_input_twice(config)) {
        et_fail(error, "standard input can be read only once; name - once");
        return NULL;
    }
    et_reader *reader = calloc(1, sizeof *reader + config->input_count * sizeof(part));
    if (!reader) {
        et_fail_memory(error);
        return NULL;
    }
    reader->config = *config;
    reader->part_count = config->input_count;
    for (size_t i = 0; i < reader->part_count; i++) {
        reader->parts[i] = (part){.start = ET_TIME_MAX, .rank = i};
        et_file_init(&reader->parts[i].file, &config->inputs[i], &reader->config);
        reader->parts[i].file.is_spooling = config->will_rewind;
    }
    if ((reader->part_count > 1 && !sort_parts(reader, error)) ||
        !et_reader_rewind(reader, error)) {
        et_reader_close(reader);
        return NULL;
    }
    return reader;
}

bool et_reader_rewind(et_reader *reader, et_error *error)
{
    et_piece_close(&reader->piece);
    reader->pass = (progress){0};
    if (et_piece_open(&reader->piece, &reader->parts[0].file, error) != ET_READ_OK)
        return false;
    bool has_pipe = false;
    uint64_t total = 0;
    for (size_t i = 0; i < reader->part_count; i++) {
        has_pipe |= reader->parts[i].file.is_pipe;
        total += reader->parts[i].file.size;
    }
    reader->pass.stats.bytes_total = has_pipe ? 0 : total;
    return true;
}

static void finish_piece(et_reader *reader, bool is_cut_off)
{
    et_reader_stats *stats = &reader->pass.stats;
    *stats = et_reader_statistics(reader);
    if (is_cut_off && !stats->cut_off)
        stats->cut_off = et_file_name(reader->piece.file);
    et_piece_close(&reader->piece);
    reader->pass.parts_done++;
}

static et_read open_next_piece(et_reader *reader, et_error *error)
{
    progress *pass = &reader->pass;
    while (pass->parts_done < reader->part_count) {
        part *next = &reader->parts[pass->parts_done];
        if (next->start < pass->time - OVERLAP_TOLERANCE && !pass->stats.overlap)
            pass->stats.overlap = et_file_name(&next->file);
        et_read status = et_piece_open(&reader->piece, &next->file, error);
        if (status != ET_READ_END)
            return status;
        /* The newest file of a rotation may not have its header yet. */
        finish_piece(reader, true);
    }
    return ET_READ_END;
}

static et_read move_on(et_reader *reader, et_error *error)
{
    et_read status = et_piece_ending(&reader->piece, reader->pass.frames, error);
    if (status != ET_READ_END)
        return status;
    finish_piece(reader, reader->piece.feed->state == ET_FEED_CUT);
    return open_next_piece(reader, error);
}

et_read et_reader_next_record(et_reader *reader, et_record *record, et_frame *frame,
                              et_error *error)
{
    while (!et_piece_next(&reader->piece, record, frame)) {
        et_read status = move_on(reader, error);
        if (status != ET_READ_OK)
            return status;
    }
    if (!record->is_frame)
        return ET_READ_OK;
    progress *pass = &reader->pass;
    frame->number = ++pass->frames;
    if (record->snap_length > 0 && frame->captured > record->snap_length &&
        frame->captured > pass->stats.overlong)
        pass->stats.overlong = frame->captured;
    if (frame->is_untimed) {
        frame->time = pass->time;
        pass->stats.untimed += frame->link_type != ET_LINK_NONE;
    }
    pass->time = frame->time;
    return ET_READ_OK;
}

et_read et_reader_next(et_reader *reader, et_frame *frame, et_error *error)
{
    et_record record;
    et_read status = ET_READ_OK;
    do
        status = et_reader_next_record(reader, &record, frame, error);
    while (status == ET_READ_OK && !record.is_frame);
    return status;
}

et_reader_stats et_reader_statistics(const et_reader *reader)
{
    et_reader_stats stats = reader->pass.stats;
    stats.bytes_read += reader->piece.stored.offset;
    stats.drops += reader->piece.pcapng.drops;
    return stats;
}

void et_reader_close(et_reader *reader)
{
    if (!reader)
        return;
    et_piece_close(&reader->piece);
    for (size_t i = 0; i < reader->part_count; i++)
        et_file_free(&reader->parts[i].file);
    free(reader);
}
