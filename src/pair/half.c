#include "half.h"

#include <stdlib.h>
#include <string.h>

static const et_range no_span = {INT64_MAX, INT64_MIN};

static et_range widen(et_range span, et_range more)
{
    return (et_range){et_min(span.start, more.start), et_max(span.end, more.end)};
}

et_half *et_half_new(void)
{
    et_half *half = calloc(1, sizeof *half);
    if (half)
        half->dropped[ET_CLIENT] = half->dropped[ET_SERVER] = INT64_MIN;
    return half;
}

static void unpack(et_log_reader *reader, const et_half *half, const et_log *log,
                   et_packet *packets)
{
    for (const et_log_chunk *chunk = log->first; chunk; chunk = chunk->next) {
        et_log_read(reader, &half->connection, chunk, packets);
        packets += chunk->count;
    }
}

bool et_half_add(et_half *half, et_log_part *part)
{
    et_log log = part->log;
    part->log = (et_log){0};
    half->connection = part->connection;
    half->has_ended = part->end == ET_PART_LAST;
    et_half_part *added = log.count > 0 ? ET_ARRAY_PUSH(&half->parts) : NULL;
    if (!added) {
        const bool is_empty = log.count == 0;
        et_log_free(&log);
        return is_empty;
    }
    *added = (et_half_part){log, half->reader, {no_span, no_span}, part->connection.end_time};
    half->packets += log.count;
    et_packet packets[ET_PART_PACKETS];
    unpack(&half->reader, half, &log, packets);
    for (const et_packet *packet = packets; packet < packets + log.count; packet++)
        if (packet->role == ET_ROLE_ORIGINAL)
            added->spans[packet->from] = widen(added->spans[packet->from], et_packet_range(packet));
    return true;
}

void et_half_read(const et_half *half, size_t part, et_packet *packets)
{
    const et_half_part *source = &half->parts.items[part];
    et_log_reader reader = source->reader;
    unpack(&reader, half, &source->log, packets);
    for (et_packet *packet = packets; packet < packets + source->log.count; packet++) {
        packet->from = (uint8_t)et_half_own_side(half, packet->from);
        packet->seq += half->lineup.shifts[packet->from];
        if (packet->flags & ET_TCP_ACK)
            packet->ack += half->lineup.shifts[et_side_other(packet->from)];
    }
}

et_range et_half_span(const et_half *half, et_side side, size_t start, size_t end)
{
    et_range span = no_span;
    for (size_t i = start; i < end && i < half->parts.count; i++)
        span = widen(span, half->parts.items[i].spans[et_half_own_side(half, side)]);
    const et_seq shift = half->lineup.shifts[side];
    return et_range_is_empty(span) ? no_span : (et_range){span.start + shift, span.end + shift};
}

et_seq et_half_whole_from(const et_half *half, et_side side)
{
    const et_seq own = half->dropped[et_half_own_side(half, side)];
    return own == INT64_MIN ? own : own + half->lineup.shifts[side];
}

void et_half_drop(et_half *half, size_t count)
{
    et_half_part *parts = half->parts.items;
    if (count == 0)
        return;
    for (size_t i = 0; i < count; i++) {
        /* One stray segment far ahead must not put all that follows out of reach. */
        for (size_t side = 0; side < 2; side++) {
            const et_seq last = parts[half->parts.count - 1].spans[side].end;
            const et_seq end = parts[i].spans[side].end;
            half->dropped[side] =
                et_max(half->dropped[side], last == INT64_MIN ? end : et_min(end, last));
        }
        half->packets -= parts[i].log.count;
        et_log_free(&parts[i].log);
    }
    half->parts.count -= count;
    memmove(parts, parts + count, half->parts.count * sizeof *parts);
}

void et_half_free(et_half *half)
{
    for (size_t i = 0; i < half->parts.count; i++)
        et_log_free(&half->parts.items[i].log);
    free(half->parts.items);
    free(half);
}
