/* Captures in, batches of TCP segments out. A second thread reads and decodes ahead. */
#ifndef EIFELTRACE_PACKET_SOURCE_H
#define EIFELTRACE_PACKET_SOURCE_H

#include "eifeltrace/capture/reader.h"
#include "eifeltrace/packet/decode.h"
#include <signal.h>

typedef struct {
    const char *const *paths; /* "-" is standard input; the strings must outlive the source */
    size_t path_count;
    const char *filter; /* in tcpdump's language, or NULL */
    et_decode_options decoding;
    bool will_rewind;
    uint32_t shard;       /* from 1 to `shard_count` */
    uint32_t shard_count; /* 0 for all flows */
    /* Optional: a signal handler's flag. Only the caller's thread reads it or gets signals. */
    const volatile sig_atomic_t *interrupted;
} et_source_config;

/* A UDP port, an IP protocol or an EtherType, as `skip` says, and how many frames it had. */
typedef struct {
    et_skip skip;
    uint16_t number;
    uint64_t frames;
} et_unread;

/* Why a filter left packets out. */
typedef struct {
    bool is_unfit;              /* it has no meaning on the link type of some frames */
    const char *direction_word; /* the cause of that, if it is one such as "inbound" */
    /* The rest is kept only until a TCP packet passes. */
    bool has_refused_tcp;
    bool misses_tunnel; /* it would match a packet, but for the tunnel around it */
    bool misses_tags;   /* or but for these */
    et_tags tags;
} et_filter_stats;

/* Of the whole capture, whatever the shard: packets = tcp_packets + all that were skipped. */
typedef struct {
    uint64_t packets;
    uint64_t tcp_packets;
    uint64_t skipped[ET_SKIP_COUNT]; /* in a capture without TCP, this is what it held */
    et_time start;                   /* the first frame's time since 1970, which is time zero */
    et_time duration;                /* from the earliest frame to the latest */
    uint64_t clock_steps;            /* frames over a millisecond older than the one before */
    uint64_t first_clock_step;       /* the first such frame */
    et_time longest_clock_step;
    uint64_t cut_options;    /* segments with ET_OPTION_CUT */
    uint64_t cut_aggregates; /* A-MSDUs with a packet that the snap length hides */
    uint32_t snap_needed;    /* would have kept all headers and options; 0 if none was cut */
    uint16_t unknown_link;   /* the link type of the last frame skipped for it */
    et_unread commonest_unread;
    et_filter_stats filter;
    uint64_t fingerprint; /* a hash of the TCP packets; 0 for none */
    et_reader_stats files;
} et_source_stats;

/*
 * Lasts until the next call on its source. Segments come in the order of their frames, and several
 * may share one. A reassembled segment has the number and the time of its first fragment. Only the
 * later packets of an A-MSDU in a fragmented tunnel packet can come after those of later frames.
 */
typedef struct {
    const et_segment *segments;
    size_t count;
} et_batch;

typedef struct et_source et_source;

/* Whether the filter's syntax is right, so that a mistake can count as wrong usage. */
bool et_filter_check(const char *filter, et_error *error);

/* NULL for a missing, empty or foreign file or a bad filter, or if interrupted. */
et_source *et_source_open(const et_source_config *config, et_error *error);

/*
 * With ET_READ_OK, the next segments. The batch may be empty: it comes at least ten times a second,
 * even from a silent pipe. Any other result ends the pass, and comes with an empty batch.
 */
et_read et_source_next(et_source *source, et_batch *batch, et_error *error);

/* Up to the end of the last batch handed out. */
const et_source_stats *et_source_statistics(const et_source *source);

/*
 * Starts another pass, at any point of this one. Needs `will_rewind` if an input is a pipe. After
 * an interrupt, later passes go as far as this one came.
 */
bool et_source_rewind(et_source *source, et_error *error);

/* Rewinds, and lends the reader for a pass over whole frames. NULL on failure. */
et_reader *et_source_lend_reader(et_source *source, et_error *error);

/* Takes NULL too. */
void et_source_close(et_source *source);

typedef struct {
    const char *name;   /* stable: "cut_off" */
    char message[1024]; /* one line; may hold file names as they are */
} et_source_warning;

enum {
    ET_MAX_SOURCE_WARNINGS = 16
};

/* What users should know of how the capture limits the results. Returns how many it wrote. */
size_t et_source_warnings(const et_source_stats *stats,
                          et_source_warning warnings[ET_MAX_SOURCE_WARNINGS]);

#endif
