#include "eifeltrace/flow/log.h"

#include "entry.h"

#include "eifeltrace/base/prefetch.h"
#include <stdlib.h>

/* The first chunk is for a connection that may stay half open, the second for a short one. */
static const size_t chunk_sizes[ET_LOG_SMALL_KINDS + 1] = {152, 304, 1016};

enum {
    SHORT_LOG = 16, /* entries */
    MOST_SPARES = 16384,
};

static void close_chunk(et_log_writer *writer)
{
    if (writer->log.last)
        writer->log.last->count = writer->last_count;
    writer->last_count = 0;
}

static et_log_chunk *new_chunk(et_log_spares *spares, size_t kind)
{
    et_log_chunk *chunk = kind < ET_LOG_SMALL_KINDS ? spares->chunks[kind] : NULL;
    if (!chunk)
        return malloc(chunk_sizes[kind]);
    spares->chunks[kind] = chunk->next;
    spares->count--;
    if (chunk->next)
        et_prefetch_to_write(chunk->next, 3 * ET_CACHE_LINE);
    return chunk;
}

__attribute__((noinline)) static bool add_chunk(et_log_writer *writer, et_log_spares *spares)
{
    const uint16_t kind = writer->count < SHORT_LOG ? writer->count > 0 : ET_LOG_SMALL_KINDS;
    et_log_chunk *chunk = new_chunk(spares, kind);
    if (!chunk)
        return false;
    close_chunk(writer);
    chunk->next = NULL;
    chunk->kind = kind;
    et_log_join(&writer->log, &(et_log){chunk, chunk, 0});
    writer->end = chunk->bytes;
    writer->room = (uint32_t)(chunk_sizes[kind] - offsetof(et_log_chunk, bytes));
    return true;
}

static uint32_t trait_marks(const et_segment *segment)
{
    return (uint32_t)et_min(segment->sack_count, ET_SACK_BLOCKS) << ET_MARK_SACK_COUNT |
           (uint32_t)((segment->options & ET_OPTION_TIMESTAMPS) != 0) << ET_MARK_TIMESTAMPS |
           (uint32_t)((segment->options & ET_OPTION_CUT) != 0) << ET_MARK_CUT |
           (uint32_t)segment->is_damaged << ET_MARK_DAMAGED |
           (uint32_t)segment->is_fragment << ET_MARK_FRAGMENT |
           (uint32_t)segment->repeats_other_flow << ET_MARK_REPEATS |
           (uint32_t)segment->follows_other_flow << ET_MARK_FOLLOWS |
           (uint32_t)segment->is_from_near_host << ET_MARK_NEAR |
           (uint32_t)segment->checksum << ET_MARK_CHECKSUM |
           (uint32_t)segment->icmp << ET_MARK_ICMP | (uint32_t)segment->ttl << ET_MARK_TTL;
}

static uint32_t marks_of(et_log_writer *writer, et_side from, const et_segment *segment)
{
    uint32_t marks = writer->state.sides[from].marks & ~(ET_LOGGED_FLAGS * 1U << ET_MARK_FLAGS);
    if (segment->traits != writer->traits[from]) {
        writer->traits[from] = segment->traits;
        marks = trait_marks(segment);
    }
    return marks | (uint32_t)(segment->flags & ET_LOGGED_FLAGS) << ET_MARK_FLAGS;
}

/* In microseconds where that is exact. The lowest bit says that it is not. */
static uint64_t time_code(et_time step)
{
    return step % ET_MICROSECOND ? (uint64_t)step << 1 | 1 : (uint64_t)(step / ET_MICROSECOND) << 1;
}

/* Each returns the difference, and leaves the new value for the next. */
static uint32_t step_to(uint32_t *last, uint32_t value)
{
    const uint32_t step = value - *last;
    *last = value;
    return step;
}

static uint32_t flip_to(uint32_t *last, uint32_t value)
{
    const uint32_t flips = value ^ *last;
    *last = value;
    return flips;
}

static uint8_t *put_blocks(uint8_t *at, const et_segment *segment)
{
    et_group group = et_group_begin(at);
    for (unsigned i = 0; i < segment->sack_count && i < ET_SACK_BLOCKS; i++) {
        et_group_put(&group, 2 * i, segment->sack[i].start - segment->ack);
        et_group_put(&group, 2 * i + 1, segment->sack[i].end - segment->sack[i].start);
    }
    return et_group_end(&group);
}

bool et_log_write(et_log_writer *restrict writer, et_log_spares *spares, et_side from,
                  const et_segment *restrict segment)
{
    if (writer->room < ET_LONGEST_ENTRY && !add_chunk(writer, spares))
        return false;
    et_log_state *state = &writer->state;
    et_log_side *side = &state->sides[from];
    const uint64_t time = time_code(segment->time - state->time);
    const uint64_t frame = segment->frame - state->frame;
    const bool has_timestamps = segment->options & ET_OPTION_TIMESTAMPS;
    const uint16_t window = segment->icmp ? segment->mss : segment->window;
    state->time = segment->time;
    state->frame = segment->frame;

    et_group usual = et_group_begin(writer->end);
    usual.head = from == ET_SERVER ? ET_ENTRY_FROM_SERVER : 0;
    et_group_put(&usual, ET_ENTRY_TIME, (uint32_t)time);
    et_group_put(&usual, ET_ENTRY_FRAME, (uint32_t)frame);
    et_group_put(&usual, ET_ENTRY_ACK, step_to(&side->ack, segment->ack));
    et_group_put(&usual, ET_ENTRY_TSVAL,
                 step_to(&side->tsval, has_timestamps ? segment->tsval : 0));
    et_group_put(&usual, ET_ENTRY_TSECR,
                 step_to(&side->tsecr, has_timestamps ? segment->tsecr : 0));
    et_group_put(&usual, ET_ENTRY_WINDOW, window ^ side->window);
    et_group_put(&usual, ET_ENTRY_MARKS, flip_to(&side->marks, marks_of(writer, from, segment)));
    side->window = window;

    et_group rare = et_group_begin(usual.end);
    et_group_put(&rare, ET_ENTRY_SEQ, segment->seq - side->next_seq);
    et_group_put(&rare, ET_ENTRY_LENGTH, flip_to(&side->length, segment->length));
    et_group_put(&rare, ET_ENTRY_ID, (uint16_t)(segment->ip_id - side->next_id));
    et_group_put(&rare, ET_ENTRY_TAP, flip_to(&side->tap, segment->tap));
    et_group_put(&rare, ET_ENTRY_TIME_HIGH, (uint32_t)(time >> 32));
    et_group_put(&rare, ET_ENTRY_FRAME_HIGH, (uint32_t)(frame >> 32));
    side->next_seq = segment->seq + segment->length;
    side->next_id = (uint16_t)(segment->ip_id + (segment->ip_id != 0));

    usual.head |= rare.head ? ET_ENTRY_HAS_RARE : 0;
    uint8_t *end = et_group_end(&usual);
    if (rare.head)
        end = et_group_end(&rare);
    if (segment->sack_count)
        end = put_blocks(end, segment);
    writer->room -= (uint32_t)(end - writer->end);
    writer->end = end;
    writer->count++;
    writer->last_count++;
    return true;
}

et_log et_log_take(et_log_writer *writer)
{
    close_chunk(writer);
    const et_log taken = {writer->log.first, writer->log.last, writer->count};
    writer->log = (et_log){0};
    writer->room = writer->count = 0;
    return taken;
}

void et_log_join(et_log *log, et_log *more)
{
    if (!more->first)
        return;
    *(log->first ? &log->last->next : &log->first) = more->first;
    log->last = more->last;
    log->count += more->count;
    *more = (et_log){0};
}

void et_log_drop_first_chunk(et_log *log)
{
    et_log_chunk *chunk = log->first;
    log->first = chunk->next;
    log->count -= chunk->count;
    free(chunk);
}

static void free_chunks(et_log_chunk *chunk)
{
    for (et_log_chunk *next; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
}

void et_log_free(et_log *log)
{
    free_chunks(log->first);
    *log = (et_log){0};
}

void et_log_recycle(et_log *log, et_log_spares *spares)
{
    while (log->first && log->first->kind < ET_LOG_SMALL_KINDS && spares->count < MOST_SPARES) {
        et_log_chunk *chunk = log->first;
        log->first = chunk->next;
        chunk->next = spares->chunks[chunk->kind];
        spares->chunks[chunk->kind] = chunk;
        spares->count++;
    }
    et_log_free(log);
}

void et_log_spares_free(et_log_spares *spares)
{
    for (size_t kind = 0; kind < ET_LOG_SMALL_KINDS; kind++)
        free_chunks(spares->chunks[kind]);
    *spares = (et_log_spares){0};
}
