/* The words of a packet comment. */
#ifndef EIFELTRACE_REPORT_COMMENT_H
#define EIFELTRACE_REPORT_COMMENT_H

#include "eifeltrace/report/annotate.h"

/* Later releases must go on recognizing these, to replace the comments of earlier ones. */
#define ET_VERDICT_PREFIX "eifeltrace: verdict="
#define ET_STALL_PREFIX "eifeltrace: stall="

/* A stall is told of at its first retransmission, or by itself if it has none. */
typedef struct {
    uint64_t frame;
    size_t rank; /* keeps those of one frame in order */
    uint64_t flow;
    et_stall stall;                  /* its `first_frame` is 0 if there is none */
    et_retransmission_record resent; /* likewise its `frame` */
} et_annotation;

typedef struct {
    const et_annotations *annotations;
    size_t length;
    char text[8192];
} et_comment;

/* Adds a line, cut to fit. */
void et_comment_add(et_comment *comment, const et_annotation *note);

/* 0 if the copy lacks the frame. */
uint64_t et_number_in_copy(const et_annotations *annotations, uint64_t frame);

#endif
