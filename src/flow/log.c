#include "eifeltrace/flow/log.h"

#include "entry.h"

#include <stdlib.h>

/* The first chunk is for a connection that may stay half open, or be short. */
enum {
    FIRST_CHUNK = 152,
    CHUNK = 1016,
};

static void close_chunk(et_log_writer *writer)
{
    if (writer->log.last)
        writer->log.last->count = writer->last_count;
    writer->last_count = 0;
}

static bool add_chunk(et_log_writer *writer)
{
    size_t size = CHUNK;
    if (writer->count < 16)
        size = writer->count ? 2 * FIRST_CHUNK : FIRST_CHUNK;
    et_log_chunk *chunk = malloc(size);
    if (!chunk)
        return false;
    close_chunk(writer);
    chunk->next = NULL;
    et_log_join(&writer->log, &(et_log){chunk, chunk, 0});
    writer->end = chunk->bytes;
    writer->room = (uint32_t)(size - offsetof(et_log_chunk, bytes));
    return true;
}

static uint32_t marks_of(const et_segment *segment)
{
    return (uint32_t)et_min(segment->sack_count, ET_SACK_BLOCKS) << ET_MARK_SACK_COUNT |
           (segment->flags & (2U * ET_TCP_XMIT - 1)) << ET_MARK_FLAGS |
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

/* In microseconds where that is exact. The lowest bit says that it is not. */
static uint64_t time_code(et_time step)
{
    return step % ET_MICROSECOND ? (uint64_t)step << 1 | 1 : (uint64_t)(step / ET_MICROSECOND) << 1;
}

static uint8_t *put_blocks(uint8_t *to, const et_segment *segment)
{
    uint32_t edges[2 * ET_SACK_BLOCKS] = {0};
    for (size_t i = 0; i < segment->sack_count && i < ET_SACK_BLOCKS; i++) {
        edges[2 * i] = segment->sack[i].start - segment->ack;
        edges[2 * i + 1] = segment->sack[i].end - segment->sack[i].start;
    }
    return et_group_put(to, edges, ET_COUNT(edges), 0);
}

bool et_log_write(et_log_writer *writer, et_side from, const et_segment *segment)
{
    if (writer->room < ET_LONGEST_ENTRY && !add_chunk(writer))
        return false;
    et_log_state *state = &writer->state;
    et_log_side *side = &state->sides[from];
    const bool has_timestamps = segment->options & ET_OPTION_TIMESTAMPS;
    const et_log_side now = {
        .next_seq = segment->seq + segment->length,
        .length = segment->length,
        .ack = segment->ack,
        .tsval = has_timestamps ? segment->tsval : 0,
        .tsecr = has_timestamps ? segment->tsecr : 0,
        .tap = segment->tap,
        .marks = marks_of(segment),
        .next_id = (uint16_t)(segment->ip_id + (segment->ip_id != 0)),
        .window = segment->icmp ? segment->mss : segment->window,
    };
    const uint64_t time = time_code(segment->time - state->time);
    const uint64_t frame = segment->frame - state->frame;
    const uint32_t usual[] = {
        [ET_ENTRY_TIME] = (uint32_t)time,
        [ET_ENTRY_FRAME] = (uint32_t)frame,
        [ET_ENTRY_ACK] = now.ack - side->ack,
        [ET_ENTRY_TSVAL] = now.tsval - side->tsval,
        [ET_ENTRY_TSECR] = now.tsecr - side->tsecr,
        [ET_ENTRY_WINDOW] = (uint32_t)(now.window ^ side->window),
        [ET_ENTRY_MARKS] = now.marks ^ side->marks,
    };
    const uint32_t rare[] = {
        [ET_ENTRY_SEQ] = segment->seq - side->next_seq,
        [ET_ENTRY_LENGTH] = now.length ^ side->length,
        [ET_ENTRY_ID] = (uint16_t)(segment->ip_id - side->next_id),
        [ET_ENTRY_TAP] = now.tap ^ side->tap,
        [ET_ENTRY_TIME_HIGH] = (uint32_t)(time >> 32),
        [ET_ENTRY_FRAME_HIGH] = (uint32_t)(frame >> 32),
    };
    const bool has_rare = (rare[0] | rare[1] | rare[2] | rare[3] | rare[4] | rare[5]) != 0;
    *side = now;
    state->time = segment->time;
    state->frame = segment->frame;

    uint8_t *end = et_group_put(writer->end, usual, ET_ENTRY_USUAL_COUNT,
                                (from == ET_SERVER ? ET_ENTRY_FROM_SERVER : 0U) |
                                    (has_rare ? ET_ENTRY_HAS_RARE : 0U));
    if (has_rare)
        end = et_group_put(end, rare, ET_ENTRY_RARE_COUNT, 0);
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

void et_log_free(et_log *log)
{
    for (et_log_chunk *next, *chunk = log->first; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
    *log = (et_log){0};
}
