#include "comment.h"

#include <inttypes.h>
#include <stdarg.h>

uint64_t et_number_in_copy(const et_annotations *annotations, uint64_t frame)
{
    if (!annotations->is_extract)
        return frame;
    size_t at = et_frame_numbers_find(&annotations->frames, frame);
    return at < annotations->frames.count ? at + 1 : 0;
}

__attribute__((format(printf, 2, 3))) static void append(et_comment *comment, const char *format,
                                                         ...)
{
    if (comment->length >= sizeof comment->text)
        return;
    va_list arguments;
    va_start(arguments, format);
    int added = vsnprintf(comment->text + comment->length, sizeof comment->text - comment->length,
                          format, arguments);
    va_end(arguments);
    comment->length += added > 0 ? (size_t)added : 0;
}

/* Each field ends with a space, so that a filter can tell "flow=1 " from "flow=12 ". */
static void describe_stall(et_comment *comment, const et_stall *stall)
{
    append(comment, "%s seconds=%.6f ", et_trouble_name(stall->kind),
           et_time_seconds(stall->duration));
}

static void describe_lone_stall(et_comment *comment, const et_annotation *note)
{
    append(comment, ET_STALL_PREFIX);
    describe_stall(comment, &note->stall);
    append(comment, "flow=%" PRIu64 " from=%s ", note->flow, et_side_name(note->stall.from));
    uint64_t last = et_number_in_copy(comment->annotations, note->stall.last_frame);
    if (last != 0)
        append(comment, "last_frame=%" PRIu64 " ", last);
    append(comment, "(from here on the receiver took nothing new)");
}

static void describe_retransmission(et_comment *comment, const et_annotation *note)
{
    const et_retransmission_record *resent = &note->resent;
    append(comment,
           ET_VERDICT_PREFIX "%s certainty=%s cause=%s trigger=%s flow=%" PRIu64 " episode=%u ",
           et_verdict_name(resent->verdict), et_certainty_name(resent->certainty),
           et_cause_name(resent->cause), et_trigger_name(resent->trigger), note->flow,
           resent->episode);
    if (comment->annotations->is_extract)
        append(comment, "source_frame=%" PRIu64 " ", note->frame);
    uint64_t original = et_number_in_copy(comment->annotations, resent->original_frame);
    if (original != 0)
        append(comment, "original_frame=%" PRIu64 " ", original);
    for (size_t i = 0; i < resent->evidence_count; i++) {
        append(comment, "%s%s", i == 0 ? "evidence=" : ",", resent->evidence[i].rule);
        uint64_t cited = et_number_in_copy(comment->annotations, resent->evidence[i].frame);
        if (cited != 0)
            append(comment, "@%" PRIu64, cited);
    }
    append(comment, " kind=%s ", et_trouble_name(resent->kind));
    if (resent->has_lost)
        append(comment, "lost=%s ", et_lost_name(resent->lost));
    if (note->stall.first_frame != 0) {
        append(comment, "stall=");
        describe_stall(comment, &note->stall);
    }
    append(comment, "(%s)", resent->reason);
}

void et_comment_add(et_comment *comment, const et_annotation *note)
{
    if (comment->length > 0)
        append(comment, "\n");
    if (note->resent.frame != 0)
        describe_retransmission(comment, note);
    else
        describe_lone_stall(comment, note);
}
