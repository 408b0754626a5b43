/* Marks are the header fields that tell copies of the same bytes apart, if the path keeps them. */
#ifndef EIFELTRACE_PAIR_MARKS_H
#define EIFELTRACE_PAIR_MARKS_H

#include "anchor.h"

typedef enum {
    ET_MARK_TSVAL,
    ET_MARK_TSECR,
    ET_MARK_ACK,
    ET_MARK_WINDOW,
    ET_MARK_FLAGS,
    ET_MARK_IP_ID,
    ET_MARK_COUNT,
} et_header_mark;

/* Of the packets that one side sends. */
typedef struct {
    bool is_kept[ET_MARK_COUNT]; /* the sender sets it, and both captures show it alike */
    bool is_contested;           /* many anchors differ in TSval or IP ID, though most do not */
    bool has_other_timestamps;   /* most differ in TSval, by no fixed shift */
    uint32_t tsval_shift;        /* the other capture's TSval less the first's */
} et_marks;

/* Learns both sides' marks, and drops the anchors that these show to be two different packets. */
void et_marks_learn(et_marks marks[2], et_anchor_list *anchors);

/* Whether a retransmission nearly always differs from its original. */
static inline bool et_marks_are_telling(const et_marks *marks)
{
    return marks->is_kept[ET_MARK_TSVAL] || marks->is_kept[ET_MARK_IP_ID];
}

/* How much newer the other capture's packet is than the first's, in ticks; 0 if not known. */
int32_t et_marks_ticks_apart(const et_marks *marks, const et_anchor *pair);

enum {
    ET_NO_MATCH = 1 << 16
};

/*
 * For two segments that share bytes: ET_NO_MATCH if those cannot be one transmission of them, else
 * how far apart their IP IDs are. Offload numbers a frame's pieces in turn, so the nearest is it.
 */
unsigned et_marks_distance(const et_marks *marks, const et_anchor *pair);

#endif
