#include "eifeltrace/report/annotate.h"

#include "eifeltrace/base/sort.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>

/* Later releases must go on recognizing this, to replace the comments of earlier ones. */
#define PREFIX "eifeltrace: verdict="

typedef struct et_annotation {
    uint64_t frame;
    size_t rank; /* keeps those of one frame in order */
    uint64_t original_frame;
    uint64_t flow;
    uint32_t episode;
    et_trigger trigger;
    et_judgement judgement;
} annotation;

typedef struct {
    const et_annotations *annotations;
    size_t next;
    size_t length;
    char text[8192];
} comment_writer;

bool et_annotations_add(et_annotations *annotations, const et_flow *flow,
                        const et_judgements *judgements, et_error *error)
{
    for (size_t i = 0; i < flow->retransmissions.count; i++) {
        const et_retransmission *resent = &flow->retransmissions.items[i];
        annotation *added = ET_ARRAY_PUSH(&annotations->list);
        if (!added)
            return et_fail_memory(error);
        *added = (annotation){
            .frame = resent->frame,
            .rank = annotations->list.count,
            .original_frame = resent->original_frame,
            .flow = flow->id,
            .episode = resent->episode,
            .trigger = (et_trigger)resent->trigger,
            .judgement = judgements->retransmissions[i],
        };
        annotations->counts[added->judgement.verdict]++;
    }
    for (size_t i = 0; annotations->is_extract && i < flow->trace.count; i++) {
        uint64_t *frame = ET_ARRAY_PUSH(&annotations->frames);
        if (!frame)
            return et_fail_memory(error);
        *frame = flow->trace.items[i].frame;
    }
    return true;
}

/* 0 if the copy lacks the frame. */
static uint64_t number_in_copy(const et_annotations *annotations, uint64_t frame)
{
    if (!annotations->is_extract)
        return frame;
    size_t at = et_frame_numbers_find(&annotations->frames, frame);
    return at < annotations->frames.count ? at + 1 : 0;
}

static bool keeps(void *context, uint64_t frame)
{
    const comment_writer *writer = context;
    return number_in_copy(writer->annotations, frame) != 0;
}

__attribute__((format(printf, 2, 3))) static void append(comment_writer *writer, const char *format,
                                                         ...)
{
    if (writer->length >= sizeof writer->text)
        return;
    va_list arguments;
    va_start(arguments, format);
    int added = vsnprintf(writer->text + writer->length, sizeof writer->text - writer->length,
                          format, arguments);
    va_end(arguments);
    writer->length += added > 0 ? (size_t)added : 0;
}

/* Each field ends with a space, so that a filter can tell "flow=1 " from "flow=12 ". */
static void describe(comment_writer *writer, const annotation *note)
{
    const et_judgement *judgement = &note->judgement;
    append(writer, PREFIX "%s certainty=%s cause=%s trigger=%s flow=%" PRIu64 " episode=%u ",
           et_verdict_name(judgement->verdict), et_certainty_name(judgement->certainty),
           et_cause_name(judgement->cause), et_trigger_name(note->trigger), note->flow,
           note->episode);
    if (writer->annotations->is_extract)
        append(writer, "source_frame=%" PRIu64 " ", note->frame);
    uint64_t original = number_in_copy(writer->annotations, note->original_frame);
    if (original != 0)
        append(writer, "original_frame=%" PRIu64 " ", original);
    for (size_t i = 0; i < judgement->evidence_count; i++) {
        append(writer, "%s%s", i == 0 ? "evidence=" : ",", judgement->evidence[i].rule->name);
        uint64_t cited = number_in_copy(writer->annotations, judgement->evidence[i].frame);
        if (cited != 0)
            append(writer, "@%" PRIu64, cited);
    }
    append(writer, " (%s)", judgement->evidence[0].rule->meaning);
}

static const char *comment_of(void *context, uint64_t frame)
{
    comment_writer *writer = context;
    const et_annotations *annotations = writer->annotations;
    /* An A-MSDU can hold several, and each gets a line. */
    writer->length = 0;
    while (writer->next < annotations->list.count &&
           annotations->list.items[writer->next].frame == frame) {
        if (writer->length > 0)
            append(writer, "\n");
        describe(writer, &annotations->list.items[writer->next++]);
    }
    return writer->length > 0 ? writer->text : NULL;
}

static int compare_frames(const void *left, const void *right)
{
    const annotation *a = left;
    const annotation *b = right;
    return a->frame != b->frame ? ET_COMPARE(a->frame, b->frame) : ET_COMPARE(a->rank, b->rank);
}

et_read et_annotations_write(et_annotations *annotations, et_reader *reader,
                             uint32_t least_snap_length, FILE *file, et_error *error)
{
    ET_SORT(&annotations->list, compare_frames);
    et_frame_numbers_sort(&annotations->frames);
    comment_writer writer = {.annotations = annotations};
    const et_edits edits = {PREFIX, comment_of, &writer, annotations->is_extract ? keeps : NULL,
                            least_snap_length};
    return et_pcapng_copy(reader, file, &edits, error);
}

void et_annotations_free(et_annotations *annotations)
{
    free(annotations->list.items);
    free(annotations->frames.items);
    *annotations = (et_annotations){0};
}
