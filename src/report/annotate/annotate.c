#include "eifeltrace/report/annotate.h"

#include "comment.h"
#include "eifeltrace/base/sort.h"
#include <stdlib.h>

enum {
    RANGE_FRAMES = 1 << 15 /* whose comments are sorted in memory at a time */
};

typedef struct {
    et_annotations *annotations;
    ET_ARRAY(et_annotation) range;
    size_t next_range;
    size_t next; /* in `range` */
    bool has_failed;
    et_error error;
    et_comment comment;
} comment_writer;

static bool keep(et_annotations *annotations, et_annotation note, et_error *error)
{
    while (annotations->ranges.count <= note.frame / RANGE_FRAMES) {
        et_long_list *added = ET_ARRAY_PUSH(&annotations->ranges);
        if (!added)
            return et_fail_memory(error);
        *added = (et_long_list){annotations->shelf, .item_size = sizeof note};
    }
    et_long_list *range = &annotations->ranges.items[note.frame / RANGE_FRAMES];
    note.rank = range->count;
    return et_long_list_add(range, &note, error);
}

/* Moves past the side's stalls that begin by that frame. The one that holds it goes to `held`. */
static bool pass_stalls(et_annotations *annotations, const et_flow_record *flow, et_side side,
                        uint64_t frame, size_t *next, et_stall *held, et_error *error)
{
    for (; *next < flow->diagnosis.stalls.count; ++*next) {
        const et_stall *stall = &flow->diagnosis.stalls.items[*next];
        if (stall->from != side)
            continue;
        if (stall->first_frame > frame)
            break;
        if (stall->last_frame >= frame && held->first_frame == 0)
            *held = *stall;
        else if (!keep(annotations,
                       (et_annotation){stall->first_frame, .flow = flow->id, .stall = *stall},
                       error))
            return false;
    }
    return true;
}

bool et_annotations_add(et_annotations *annotations, const et_flow_record *flow, et_error *error)
{
    size_t next_stall[2] = {0, 0};
    bool ok = true;
    annotations->stalls += flow->diagnosis.stalls.count;
    for (size_t i = 0; ok && i < flow->retransmission_count; i++) {
        et_annotation note = {.flow = flow->id};
        flow->get_retransmission(flow->source, i, &note.resent);
        et_verdict_tally_count(&annotations->tally, &note.resent);
        note.frame = note.resent.frame;
        et_side side = note.resent.from;
        ok = pass_stalls(annotations, flow, side, note.frame, &next_stall[side], &note.stall,
                         error) &&
             keep(annotations, note, error);
    }
    for (et_side side = ET_CLIENT; ok && side <= ET_SERVER; side++)
        ok = pass_stalls(annotations, flow, side, UINT64_MAX, &next_stall[side], &(et_stall){0},
                         error);
    return ok;
}

static bool keeps(void *context, uint64_t frame)
{
    const comment_writer *writer = context;
    return et_number_in_copy(writer->annotations, frame) != 0;
}

static int compare_frames(const void *left, const void *right)
{
    const et_annotation *a = left;
    const et_annotation *b = right;
    return a->frame != b->frame ? ET_COMPARE(a->frame, b->frame) : ET_COMPARE(a->rank, b->rank);
}

static bool load_range(comment_writer *writer, et_long_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        et_annotation *note = ET_ARRAY_PUSH(&writer->range);
        if (!note)
            return et_fail_memory(&writer->error);
        if (!et_long_list_get(list, i, note, &writer->error))
            return false;
    }
    et_long_list_free(list);
    ET_SORT(&writer->range, compare_frames);
    return true;
}

static const char *comment_of(void *context, uint64_t frame)
{
    comment_writer *writer = context;
    size_t range = (size_t)(frame / RANGE_FRAMES);
    if (range >= writer->next_range && range < writer->annotations->ranges.count) {
        writer->next_range = range + 1;
        writer->range.count = writer->next = 0;
        writer->has_failed |= !load_range(writer, &writer->annotations->ranges.items[range]);
    }
    /* An A-MSDU can hold several, and each gets a line. */
    writer->comment.length = 0;
    while (!writer->has_failed && writer->next < writer->range.count &&
           writer->range.items[writer->next].frame <= frame) {
        const et_annotation *note = &writer->range.items[writer->next++];
        if (note->frame == frame)
            et_comment_add(&writer->comment, note);
    }
    return writer->comment.length > 0 ? writer->comment.text : NULL;
}

et_read et_annotations_write(et_annotations *annotations, et_reader *reader,
                             uint32_t least_snap_length, FILE *file, et_error *error)
{
    et_frame_numbers_sort(&annotations->frames);
    comment_writer writer = {.annotations = annotations, .comment.annotations = annotations};
    const et_edits edits = {ET_VERDICT_PREFIX, comment_of,
                            &writer,           annotations->is_extract ? keeps : NULL,
                            least_snap_length, ET_STALL_PREFIX};
    et_read ending = et_pcapng_copy(reader, file, &edits, error);
    free(writer.range.items);
    if (writer.has_failed)
        *error = writer.error;
    return writer.has_failed ? ET_READ_FAILED : ending;
}

void et_annotations_free(et_annotations *annotations)
{
    for (size_t i = 0; i < annotations->ranges.count; i++)
        et_long_list_free(&annotations->ranges.items[i]);
    free(annotations->ranges.items);
    free(annotations->frames.items);
    *annotations = (et_annotations){0};
}
