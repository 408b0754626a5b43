/*
 * What was seen of one connection, packet by packet and with no guesses. An entry holds only what
 * differs from its side's last one, which is about a dozen bytes.
 */
#ifndef EIFELTRACE_FLOW_LOG_H
#define EIFELTRACE_FLOW_LOG_H

#include "eifeltrace/flow/trace.h"

typedef struct et_log_chunk {
    struct et_log_chunk *next;
    uint16_t count; /* of entries */
    uint16_t kind;  /* which of the sizes it has */
    uint8_t bytes[];
} et_log_chunk;

/* Zero is empty. */
typedef struct {
    et_log_chunk *first;
    et_log_chunk *last;
    size_t count;
} et_log;

/* One side's last entry, in wire values. */
typedef struct {
    uint32_t next_seq;
    uint32_t length;
    uint32_t ack;
    uint32_t tsval;
    uint32_t tsecr;
    uint32_t tap;
    uint32_t marks; /* flags, options, TTL and the like */
    uint16_t next_id;
    uint16_t window;
} et_log_side;

/* What the next entry is relative to. Zero before the first. */
typedef struct {
    et_time time;
    uint64_t frame;
    et_log_side sides[2];
} et_log_state;

typedef struct {
    uint8_t *end;   /* of the last entry */
    uint32_t room;  /* bytes left in the last chunk */
    uint16_t count; /* of entries in `log` */
    uint16_t last_count;
    et_log_state state;
    uint32_t traits[2]; /* of each side's last segment */
    et_log log;         /* its counts are brought up to date by et_log_take() */
} et_log_writer;

enum {
    ET_LOG_SMALL_KINDS = 2
};

/* Small chunks that have served, for the short flows to come. Zero is empty. */
typedef struct {
    et_log_chunk *chunks[ET_LOG_SMALL_KINDS];
    size_t count;
} et_log_spares;

/* Fails only for lack of memory. Take the entries before there are 65,536. */
bool et_log_write(et_log_writer *writer, et_log_spares *spares, et_side from,
                  const et_segment *segment);

/* The entries since the last call. Those that follow can be read only after them. */
et_log et_log_take(et_log_writer *writer);

/* Moves the entries of `more` to the end of `log`. */
void et_log_join(et_log *log, et_log *more);

void et_log_drop_first_chunk(et_log *log);

void et_log_free(et_log *log);

/* Like et_log_free(), but keeps what is worth keeping. */
void et_log_recycle(et_log *log, et_log_spares *spares);

void et_log_spares_free(et_log_spares *spares);

/* Where the reading stands. Zero before the first entry. */
typedef struct {
    et_log_state state;
    et_seq near[2]; /* what each side's 32-bit numbers are taken to be closest to */
    et_seq last_seq[2];
    uint16_t traits[2];    /* of each side's last packet */
    bool has_stepped_back; /* the time, at any entry so far */
} et_log_reader;

/*
 * Unpacks the next chunk into `chunk->count` packets, with relative numbers and scaled windows.
 * Their role is ET_ROLE_ICMP, or else ORIGINAL or CONTROL by whether they use sequence space.
 */
void et_log_read(et_log_reader *reader, const et_connection *connection, const et_log_chunk *chunk,
                 et_packet *packets);

#endif
