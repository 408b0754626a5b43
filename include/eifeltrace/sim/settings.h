/* What to simulate: bulk transfers from one host to another, over one bottleneck. */
#ifndef EIFELTRACE_SIM_SETTINGS_H
#define EIFELTRACE_SIM_SETTINGS_H

#include "eifeltrace/base/error.h"
#include "eifeltrace/base/time.h"
#include <stddef.h>

typedef enum {
    ET_SIM_HICCUP_DATA,
    ET_SIM_HICCUP_ACKS,
    ET_SIM_HICCUP_BOTH,
} et_sim_hiccup_direction;

typedef enum {
    ET_SIM_ARQ_OFF,      /* a damaged frame loses its packet */
    ET_SIM_ARQ_RELIABLE, /* a damaged frame is resent until it is through */
    ET_SIM_ARQ_ADAPTIVE, /* reliable, except for the real-time DSCPs, 32 to 47 */
} et_sim_arq;

typedef enum {
    ET_SIM_RENO,
    ET_SIM_NEWRENO,
} et_sim_tcp;

typedef enum {
    ET_SIM_RFC6298,
    ET_SIM_WB_RTO,
} et_sim_timer_kind;

enum {
    ET_SIM_MAX_DSCPS = 16
};

/* Chances run from 0 to 1. All holds in both directions unless it says otherwise. */
typedef struct {
    int64_t rate;  /* bits of IP packets a second */
    et_time delay; /* one way */
    int64_t queue; /* packets that can wait behind the one being sent */
    double loss;   /* from the sender */
    double ack_loss;
    double duplication;
    struct {
        et_time start;
        et_time length; /* 0 for none */
        et_sim_hiccup_direction direction;
    } hiccup;
    struct {
        int64_t length; /* data segments that overtake the one held back; 0 for none */
        et_time start;  /* the first segment from then on is held back */
        double chance;  /* that a later one is too */
    } reorder;
    struct {
        double frame_errors;
        int64_t frame_size; /* bytes */
        et_sim_arq arq;
        et_time arq_delay; /* from a damaged frame to its next copy */
    } radio;
} et_sim_path_settings;

typedef struct {
    et_sim_tcp tcp; /* with SACK, both recover as in RFC 6675 */
    et_sim_timer_kind timer;
    int64_t segment_size;   /* payload bytes */
    int64_t window;         /* the receiver's, in bytes */
    int64_t initial_window; /* segments */
    int64_t ssthresh;       /* the initial one, in segments; 0 for no limit */
    et_time min_rto;
    et_time granularity; /* one tick of the timestamp clock, and G of RFC 6298 */
    et_time delayed_ack; /* 0 acknowledges each segment at once */
    double discard;      /* the chance that the receiver throws a new segment away */
    bool timestamps;
    bool sack;
    bool dsack; /* has no effect without SACK */
    bool xmit;  /* the flags of draft-ludwig-tsvwg-tcp-eifel-alg-00 */
    bool eifel; /* the sender undoes a recovery that it finds spurious */
} et_sim_end_settings;

typedef struct {
    et_sim_path_settings path;
    et_sim_end_settings ends;
    int64_t flows;
    int64_t bytes;    /* of each flow; 0 for no limit */
    et_time duration; /* no new data is sent after it; 0 for no limit */
    et_time stagger;  /* the flows start in order, at random times within it */
    size_t dscp_count;
    uint8_t dscps[ET_SIM_MAX_DSCPS]; /* dealt to the flows in turn */
    int64_t snap_length;             /* 0 keeps whole packets */
    uint64_t seed;
} et_sim_settings;

/* One flow of a megabyte over a faultless 1 Mb/s path, with timestamps, SACK and D-SACK. */
et_sim_settings et_sim_defaults(void);

typedef enum {
    ET_SIM_FIGURE3,
    ET_SIM_FIGURE4,
    ET_SIM_FIGURE5,
    ET_SIM_FIGURE6,
    ET_SIM_FIGURE7,
} et_sim_figure;

/* The experiment behind a figure of Ludwig and Katz, "The Eifel Algorithm" (2000). */
et_sim_settings et_sim_preset(et_sim_figure figure);

/* Refuses settings that are out of range or at odds; the message names the command's option. */
bool et_sim_settings_check(const et_sim_settings *settings, et_error *error);

#endif
