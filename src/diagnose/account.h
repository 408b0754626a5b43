/* Books stalls and retransmissions into a flow's diagnosis. Every failure is a lack of memory. */
#ifndef EIFELTRACE_DIAGNOSE_ACCOUNT_H
#define EIFELTRACE_DIAGNOSE_ACCOUNT_H

#include "eifeltrace/diagnose/examination.h"

/* What is kept of a retransmission until its kind is known. */
typedef struct {
    uint64_t frame;
    et_time time;
    uint64_t last_frame; /* of its episode */
    uint32_t episode_resends;
    uint32_t segments;
    uint32_t reorder_length;
    uint8_t kind;    /* et_trouble, unless a stall claims it */
    uint8_t verdict; /* et_verdict */
    uint8_t lost;    /* et_lost */
    bool is_syn_ack;
} et_resend_note;

typedef struct {
    et_diagnosis diagnosis;
    uint32_t worst_resends[2][ET_TROUBLE_COUNT];
} et_account;

static inline bool et_period_holds(et_period period, et_time time)
{
    return time >= period.from && time <= period.to;
}

static inline et_time et_period_overlap(et_period period, et_time start, et_time end)
{
    return et_max(0, et_min(end, period.to) - et_max(start, period.from));
}

/* NULL if there is none. Valid until the next share is opened or moved. */
et_trouble_share *et_account_find(et_account *account, et_side from, et_trouble kind);

/* The same, but a missing one is made, with this as its worst instance. */
et_trouble_share *et_account_open(et_account *account, et_side from, et_trouble kind,
                                  et_instance instance);

/* `frame` stands for the stall in a plot. Returns the share. */
et_trouble_share *et_account_add_stall(et_account *account, const et_stall *stall, uint64_t frame);

/* In the order of their frames. */
bool et_account_add_resend(et_account *account, et_period period, et_side from,
                           const et_resend_note *note);

/* Moves all that one side has of a kind to another, when the whole flow has shown it to be that. */
void et_account_move(et_account *account, et_side from, et_trouble kind, et_trouble to);

/* Puts all in order, and hands it over. */
void et_account_close(et_account *account, et_diagnosis *diagnosis);

#endif
