#include "intake.h"

#include "eifeltrace/base/hash.h"
#include "eifeltrace/base/range.h"
#include "eifeltrace/packet/endpoint.h"
#include "shortcut.h"
#include <stdlib.h>
#include <string.h>

/* Frames from several processors or queues are often out of order by some microseconds. */
#define CLOCK_TOLERANCE ET_MILLISECOND

static inline void note_time(et_intake_tally *tally, const et_frame *frame)
{
    et_source_stats *stats = &tally->stats;
    if (!tally->has_start) {
        tally->has_start = true;
        stats->start = tally->earliest = tally->latest = tally->previous = frame->time;
    }
    et_time step = tally->previous - frame->time;
    if (step > CLOCK_TOLERANCE) {
        if (stats->clock_steps++ == 0)
            stats->first_clock_step = frame->number;
        stats->longest_clock_step = et_max(stats->longest_clock_step, step);
    }
    tally->previous = frame->time;
    tally->earliest = et_min(tally->earliest, frame->time);
    tally->latest = et_max(tally->latest, frame->time);
}

/* The same for both directions, on every machine and in every release. */
static bool is_in_shard(const et_intake *intake, const et_segment *segment)
{
    uint64_t sum =
        et_endpoint_hash(0, &segment->source) + et_endpoint_hash(0, &segment->destination);
    return (uint32_t)et_hash_add(0, sum) % intake->shard_count + 1 == intake->shard;
}

static void count_skipped(et_intake *intake, const et_decoding *decoding)
{
    et_source_stats *stats = &intake->tally.stats;
    stats->skipped[decoding->skip]++;
    if (decoding->skip == ET_SKIP_UNKNOWN_LINK)
        stats->unknown_link = decoding->unread[0];
    if (!intake->census)
        intake->census = calloc(1, sizeof *intake->census);
    if (intake->census)
        et_census_add(intake->census, decoding, &stats->commonest_unread);
    else
        intake->is_out_of_memory = true;
}

static inline void count(et_intake *intake, const et_decoding *decoding)
{
    et_source_stats *stats = &intake->tally.stats;
    stats->packets++;
    if (decoding->snap_needed > stats->snap_needed)
        stats->snap_needed = decoding->snap_needed;
    if (decoding->skip == ET_SKIP_NONE) {
        stats->tcp_packets++;
        stats->cut_options += decoding->snap_needed > 0;
    } else {
        count_skipped(intake, decoding);
    }
}

static inline void add_to_fingerprint(et_source_stats *stats, const et_segment *segment)
{
    stats->fingerprint = et_hash_add(stats->fingerprint + (uint64_t)segment->time,
                                     (uint64_t)segment->seq << 32 | segment->ack);
}

static inline bool admit(et_intake *intake, et_skip skip, et_segment *segment)
{
    et_source_stats *stats = &intake->tally.stats;
    if (skip == ET_SKIP_NONE)
        add_to_fingerprint(stats, segment);
    segment->time -= stats->start;
    if (skip == ET_SKIP_NONE)
        et_crossflow_mark(&intake->crossflow, segment, 1);
    return (skip == ET_SKIP_NONE || (skip == ET_SKIP_ICMP && segment->icmp)) &&
           (intake->shard_count <= 1 || is_in_shard(intake, segment));
}

/* As in tcpdump, a filter does not see through tags and tunnels, which surprises most users. */
static void note_refusal(et_intake *intake, const et_frame *frame, const et_decoding *decoding)
{
    et_filter_stats *stats = &intake->tally.stats.filter;
    stats->has_refused_tcp = true;
    bool is_in_tunnel = decoding->inner_ip_offset != decoding->ip_offset;
    et_tags tags = decoding->tags;
    if ((!is_in_tunnel && tags.vlans + tags.mpls_labels + tags.has_pppoe == 0) ||
        et_filter_apply_to_ip(&intake->filter, frame, decoding->inner_ip_offset) != ET_FILTER_MATCH)
        return;
    stats->misses_tunnel |= is_in_tunnel;
    if (!is_in_tunnel && !stats->misses_tags) {
        stats->misses_tags = true;
        stats->tags = tags;
    }
}

static bool is_filtered(et_intake *intake, const et_frame *frame, const et_decoding *decoding)
{
    if (decoding->skip == ET_SKIP_UNKNOWN_LINK || frame->link_type == ET_LINK_NONE)
        return false;
    et_source_stats *stats = &intake->tally.stats;
    et_filter_result result = et_filter_apply(&intake->filter, frame, decoding);
    intake->is_out_of_memory |= result == ET_FILTER_NO_MEMORY;
    if (result == ET_FILTER_UNFIT && !stats->filter.is_unfit) {
        stats->filter.is_unfit = true;
        stats->filter.direction_word = et_filter_word_of_direction(&intake->filter);
    }
    if (result == ET_FILTER_NO_MATCH && decoding->skip == ET_SKIP_NONE && stats->tcp_packets == 0)
        note_refusal(intake, frame, decoding);
    return result != ET_FILTER_MATCH;
}

static const et_decoding filtered = {.skip = ET_SKIP_FILTERED};

static inline bool pass_on(et_intake *intake, const et_decoding *decoding, bool is_left_out,
                           et_segment *segment)
{
    if (is_left_out) {
        count(intake, &filtered);
        return false;
    }
    count(intake, decoding);
    return admit(intake, decoding->skip, segment);
}

/* Out of line, so that the usual frame does not pay for the registers and the stack of this. */
__attribute__((noinline)) static bool walk_frame(et_intake *intake, const et_frame *frame,
                                                 et_segment *segment)
{
    et_walk walk;
    et_fragment fragment;
    et_walk_begin(&walk, frame, &intake->options, segment);
    walk.fragment = &fragment;
    et_walk_end(&walk, et_dispatch_tables.link(&walk, frame->link_type));
    const et_decoding *decoding = &walk.result;
    bool is_left_out = intake->filter.expression && is_filtered(intake, frame, decoding);
    /* Later fragments have no ports to pass a filter by, so they go to reassembly regardless. */
    if (decoding->is_fragment || decoding->next_subframe ||
        !et_backlog_is_empty(&intake->backlog)) {
        if (!et_backlog_add(&intake->backlog, frame, &intake->options, is_left_out))
            intake->is_out_of_memory = true;
        return false;
    }
    return pass_on(intake, decoding, is_left_out, segment);
}

static const et_decoding usual = {.ip_offset = ET_ETHERNET_HEADER,
                                  .inner_ip_offset = ET_ETHERNET_HEADER};

size_t et_intake_usual_frames(et_intake *intake, const et_frame *frames, size_t count,
                              et_segment *segments)
{
    if (intake->filter.expression || intake->shard_count > 1 || !intake->tally.has_start ||
        !et_backlog_is_empty(&intake->backlog))
        return 0;
    const size_t taken = et_decode_shortcuts(frames, count, !intake->options.split_vlans, segments);
    et_intake_tally *tally = &intake->tally;
    tally->stats.packets += taken;
    tally->stats.tcp_packets += taken;
    for (size_t i = 0; i < taken; i++) {
        if (!frames[i].is_untimed)
            note_time(tally, &frames[i]);
        add_to_fingerprint(&tally->stats, &segments[i]);
        segments[i].time -= tally->stats.start;
    }
    et_crossflow_mark(&intake->crossflow, segments, taken);
    return taken;
}

bool et_intake_frame(et_intake *intake, const et_frame *frame, et_segment *segment)
{
    if (!frame->is_untimed)
        note_time(&intake->tally, frame);
    bool takes_tag = !intake->filter.expression && !intake->options.split_vlans;
    if (!et_backlog_is_empty(&intake->backlog) ||
        !et_decode_shortcuts(frame, 1, takes_tag, segment))
        return walk_frame(intake, frame, segment);
    return pass_on(intake, &usual, intake->filter.expression && is_filtered(intake, frame, &usual),
                   segment);
}

/* A frame counts once: as TCP if any of its packets is, and else as its first. */
static void count_held(et_intake *intake, uint64_t frame, const et_decoding *decoding)
{
    et_intake_tally *tally = &intake->tally;
    if (frame == tally->counted_frame && tally->counted_as != ET_SKIP_NONE &&
        decoding->skip == ET_SKIP_NONE) {
        tally->stats.packets--;
        tally->stats.skipped[tally->counted_as]--;
    } else if (frame <= tally->counted_frame) {
        tally->stats.cut_aggregates +=
            decoding->skip == ET_SKIP_TRUNCATED && tally->counted_as != ET_SKIP_TRUNCATED;
        return;
    }
    count(intake, decoding);
    tally->counted_frame = frame;
    tally->counted_as = decoding->skip;
}

bool et_intake_release(et_intake *intake, et_segment *segment)
{
    for (const et_held_packet *packet;
         !intake->is_out_of_memory && (packet = et_backlog_take(&intake->backlog));) {
        const et_decoding *decoding = packet->is_filtered ? &filtered : &packet->decoding;
        count_held(intake, packet->segment.frame, decoding);
        *segment = packet->segment;
        if (admit(intake, decoding->skip, segment))
            return true;
    }
    return false;
}

void et_intake_end(et_intake *intake)
{
    if (!intake->is_out_of_memory && !et_backlog_finish(&intake->backlog))
        intake->is_out_of_memory = true;
}

et_source_stats et_intake_statistics(const et_intake *intake, const et_reader *reader)
{
    et_source_stats stats = intake->tally.stats;
    stats.duration = intake->tally.latest - intake->tally.earliest;
    stats.files = et_reader_statistics(reader);
    return stats;
}

void et_intake_reset(et_intake *intake)
{
    et_backlog_free(&intake->backlog);
    free(intake->census);
    intake->census = NULL;
    intake->tally = (et_intake_tally){0};
    intake->is_out_of_memory = false;
    memset(&intake->crossflow, 0, sizeof intake->crossflow);
}

void et_intake_free(et_intake *intake)
{
    et_intake_reset(intake);
    et_filter_free(&intake->filter);
}
