/* The state of one direction of a flow under examination. */
#ifndef EIFELTRACE_DIAGNOSE_COURSE_H
#define EIFELTRACE_DIAGNOSE_COURSE_H

#include "account.h"
#include "losses.h"
#include "wait.h"

/* Only a direction that had trouble has these. */
typedef struct {
    et_ack_wait_resends resends;      /* in the present wait */
    ET_ARRAY(et_resend_note) pending; /* the same, until the wait's end tells their kind */
    et_seq recover;                   /* resent data below this belongs to the last stall */
    et_seq calm; /* once this is acknowledged, the sender has surely had a new RTT sample */
    uint8_t recover_kind; /* et_trouble */
    uint8_t loss_kind;    /* of the last genuine retransmission */
    bool has_mtu;
    uint32_t lone_resends;
    uint32_t lone_ack_losses; /* those of them that look like a lost ACK */
    et_time lone_timer;       /* the shortest wait before one */
    et_losses losses;
} et_troubles;

typedef enum {
    ET_PHASE_IDLE,
    ET_PHASE_OUTSTANDING, /* data that has passed the capture point awaits its ACK */
    ET_PHASE_UNHEARD,     /* the sender resends what the capture has seen acknowledged */
    ET_PHASE_CLOSED,      /* the receive window */
} et_phase;

typedef struct {
    et_seq una;
    et_seq max;
    et_seq last_start; /* of the newest original */
    et_seq repair_end; /* `max` at the last retransmission */
    et_seq window_end;
    et_instant since;    /* the start of this phase, or the last progress in it */
    et_instant drained;  /* the last bare ACK of the sender that showed no data beyond `max` */
    et_time filled_time; /* since when the flight fills the window, if `is_filled` */
    et_time heard_time;  /* of the receiver's last bare ACK */
    et_time silence;     /* the longest since `since` */

    /* Upstream, the sender learns of the window later. This asks whether it then fills it. */
    et_time asked_time;
    et_seq asked_end;
    et_seq trial_end; /* of the first segment of `trial_size`, the largest yet */
    uint32_t trial_size;
    uint32_t passed_size;
    uint32_t widest_window;

    uint32_t prompt_lone_acks;
    uint8_t phase; /* et_phase */
    bool has_sent;
    bool has_ack;
    bool has_fin;
    bool is_held_up;         /* the data of this wait was sent in time, and delayed upstream */
    bool is_eventful;        /* `troubles->resends` is not blank */
    bool has_duplicate_acks; /* since `since` */
    bool is_filled;
    bool is_filled_upstream;
    bool is_mid_write; /* its last original was full and had no PSH, so more was to follow */
    int64_t segments;
    et_time_budget budget;
    et_round_trip trip;
    et_troubles *troubles;
} et_course;

/* One direction within the stretch at hand. */
typedef struct {
    et_course *course;
    et_course *peer; /* of the other direction */
    et_side from;
    uint32_t segment_size;
    bool knows_window; /* the scale of the receiver's */
    et_period period;
    et_account **account;            /* NULL until there is trouble */
    const et_flow *stretch;          /* at the flow's end, only its totals */
    const et_direction *direction;   /* its totals */
    const et_judgements *judgements; /* NULL at the flow's end */
    size_t *next_resend;             /* the index of the first one that has not passed yet */
} et_scene;

#endif
