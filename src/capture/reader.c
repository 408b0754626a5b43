/* Reads the pieces of a capture one after the other, and numbers their frames. */
#include "order.h"
#include "piece.h"

#include "eifeltrace/base/text.h"
#include <stdlib.h>

/* Frames from several processors or queues are out of order by less than this. */
#define OVERLAP_TOLERANCE (10 * ET_MILLISECOND)

typedef struct {
    size_t next_file;
    uint64_t frames;
    et_time time;
    size_t damaged_files;
    et_error damage;       /* of the first */
    et_reader_stats stats; /* bytes and drops of the finished files only */
} progress;

struct et_reader {
    et_reader_config config;
    et_capture_piece piece;
    progress pass;
    et_piece_start *starts;
    size_t file_count;
    et_listed_file files[];
};

static bool names_standard_input_twice(const et_reader_config *config)
{
    size_t count = 0;
    for (size_t i = 0; i < config->input_count; i++)
        count += strcmp(config->inputs[i].path, "-") == 0;
    return count > 1;
}

static bool list_files(et_reader *reader, et_error *error)
{
    bool has_several = reader->file_count > 1;
    for (size_t i = 0; i < reader->file_count; i++) {
        et_file_init(&reader->files[i].file, &reader->config.inputs[i], &reader->config);
        reader->files[i].file.is_spooling = has_several;
    }
    reader->starts = calloc(reader->file_count, sizeof *reader->starts);
    if (!reader->starts)
        return et_fail_memory(error);
    if (has_several && !et_order_files(reader->files, reader->file_count, error))
        return false;
    for (size_t i = 0; i < reader->file_count; i++)
        reader->files[i].file.is_spooling = reader->config.will_rewind;
    return true;
}

et_reader *et_reader_open(const et_reader_config *config, et_error *error)
{
    if (names_standard_input_twice(config)) {
        et_fail(error, "standard input can be read only once; name - once");
        return NULL;
    }
    et_reader *reader = calloc(1, sizeof *reader + config->input_count * sizeof *reader->files);
    if (!reader) {
        et_fail_memory(error);
        return NULL;
    }
    reader->config = *config;
    reader->file_count = config->input_count;
    if (!list_files(reader, error) || !et_reader_rewind(reader, error)) {
        et_reader_close(reader);
        return NULL;
    }
    return reader;
}

static bool has_next_file(et_reader *reader)
{
    progress *pass = &reader->pass;
    while (pass->next_file < reader->file_count && reader->files[pass->next_file].is_repeat)
        pass->next_file++;
    return pass->next_file < reader->file_count;
}

static et_read open_next_file(et_reader *reader, et_error *error)
{
    progress *pass = &reader->pass;
    et_listed_file *next = &reader->files[pass->next_file++];
    if (next->start < pass->time - OVERLAP_TOLERANCE && !pass->stats.overlap)
        pass->stats.overlap = et_file_name(&next->file);
    reader->starts[pass->stats.piece_count++] =
        (et_piece_start){next->file.input.path, pass->frames + 1};
    return et_piece_open(&reader->piece, &next->file, error);
}

bool et_reader_rewind(et_reader *reader, et_error *error)
{
    et_piece_close(&reader->piece);
    reader->pass = (progress){.stats.pieces = reader->starts};
    if (!has_next_file(reader) || open_next_file(reader, error) != ET_READ_OK)
        return false;
    et_reader_stats *stats = &reader->pass.stats;
    bool has_pipe = false;
    uint64_t total = 0;
    for (const et_listed_file *each = reader->files; each < reader->files + reader->file_count;
         each++) {
        if (each->is_repeat && stats->repeats++ == 0)
            stats->repeat = et_file_name(&each->file);
        has_pipe |= each->file.is_pipe;
        total += each->is_repeat ? 0 : each->file.size;
    }
    stats->bytes_total = has_pipe ? 0 : total;
    return true;
}

static void finish_piece(et_reader *reader, et_read ending, bool is_cut_off, const et_error *error)
{
    progress *pass = &reader->pass;
    pass->stats = et_reader_statistics(reader);
    if (ending == ET_READ_DAMAGED && pass->damaged_files++ == 0)
        pass->damage = *error;
    if (ending == ET_READ_END && is_cut_off && !pass->stats.cut_off)
        pass->stats.cut_off = et_file_name(reader->piece.file);
    if ((ending == ET_READ_DAMAGED || is_cut_off) && has_next_file(reader) &&
        reader->files[pass->next_file].start < ET_TIME_MAX) {
        pass->stats.gaps++;
        pass->stats.drops++;
    }
    et_piece_close(&reader->piece);
}

static et_read end_pass(const progress *pass, et_error *error)
{
    if (pass->damaged_files == 0)
        return ET_READ_END;
    *error = pass->damage;
    if (pass->damaged_files > 1)
        et_fail(error, "%s (likewise %s)", pass->damage.message,
                et_text_counted(pass->damaged_files - 1, "other file").text);
    return ET_READ_DAMAGED;
}

static et_read move_on(et_reader *reader, et_error *error)
{
    et_read status = et_piece_ending(&reader->piece, reader->pass.frames, error);
    bool is_cut_off = reader->piece.feed->state == ET_FEED_CUT;
    while (status == ET_READ_END || status == ET_READ_DAMAGED) {
        finish_piece(reader, status, is_cut_off, error);
        if (!has_next_file(reader))
            return end_pass(&reader->pass, error);
        status = open_next_file(reader, error);
        is_cut_off = true; /* the newest file of a rotation may not have its header yet */
    }
    return status;
}

static void number_frames(progress *pass, et_frame *frames, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        et_frame *frame = &frames[i];
        frame->number = pass->frames + i + 1;
        if (frame->captured > frame->snap_length && frame->snap_length > 0 &&
            frame->captured > pass->stats.overlong)
            pass->stats.overlong = frame->captured;
        if (frame->captured > pass->stats.cut_to && frame->captured < frame->length)
            pass->stats.cut_to = frame->captured;
    }
    pass->frames += count;
    pass->time = frames[count - 1].time;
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
    if (frame->is_untimed) {
        frame->time = pass->time;
        pass->stats.untimed += frame->link_type != ET_LINK_NONE;
    }
    number_frames(pass, frame, 1);
    return ET_READ_OK;
}

et_read et_reader_next_frames(et_reader *reader, et_frame *frames, size_t room, size_t *count,
                              et_error *error)
{
    *count = et_piece_take(&reader->piece, frames, room);
    if (*count > 0) {
        number_frames(&reader->pass, frames, *count);
        return ET_READ_OK;
    }
    et_read status = et_reader_next(reader, frames, error);
    *count = status == ET_READ_OK;
    return status;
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
    stats.drops += reader->piece.earlier_drops + reader->piece.pcapng.drops;
    return stats;
}

void et_reader_close(et_reader *reader)
{
    if (!reader)
        return;
    et_piece_close(&reader->piece);
    for (size_t i = 0; i < reader->file_count; i++)
        et_file_free(&reader->files[i].file);
    free(reader->starts);
    free(reader);
}
