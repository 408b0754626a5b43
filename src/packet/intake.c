#include "intake.h"

#include "eifeltrace/base/hash.h"
#include "eifeltrace/base/range.h"
#include "eifeltrace/packet/endpoint.h"

/* Frames from several processors or queues are often out of order by some microseconds. */
#define CLOCK_TOLERANCE ET_MILLISECOND

static void note_time(et_intake_tally *tally, const et_frame *frame)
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
    if (intake->shard_count <= 1)
        return true;
    uint64_t sum =
        et_endpoint_hash(0, &segment->source) + et_endpoint_hash(0, &segment->destination);
    return (uint32_t)et_hash_add(0, sum) % intake->shard_count + 1 == intake->shard;
}

static void count(et_source_stats *stats, const et_frame *frame, et_decoding decoding)
{
    stats->packets++;
    if (decoding.snap_needed > stats->snap_needed)
        stats->snap_needed = decoding.snap_needed;
    if (decoding.skip == ET_SKIP_NONE) {
        stats->tcp_packets++;
        stats->cut_options += decoding.snap_needed > 0;
        return;
    }
    stats->skipped[decoding.skip]++;
    if (decoding.skip == ET_SKIP_UNKNOWN_LINK)
        stats->unknown_link = frame->link_type;
}

et_intake_result et_intake_frame(et_intake *intake, const et_frame *frame, et_segment *segment)
{
    et_source_stats *stats = &intake->tally.stats;
    if (!frame->is_untimed)
        note_time(&intake->tally, frame);
    et_decoding decoding = et_decode(frame, intake->split_vlans, segment);
    if (intake->filter.expression && decoding.skip != ET_SKIP_UNKNOWN_LINK &&
        frame->link_type != ET_LINK_NONE) {
        et_filter_result result = et_filter_apply(&intake->filter, frame, decoding.ip_offset);
        if (result == ET_FILTER_NO_MEMORY)
            return ET_INTAKE_NO_MEMORY;
        stats->has_unfit_filter |= result == ET_FILTER_UNFIT;
        if (result != ET_FILTER_MATCH)
            decoding = (et_decoding){.skip = ET_SKIP_FILTERED};
    }
    count(stats, frame, decoding);
    if (decoding.skip == ET_SKIP_NONE)
        stats->fingerprint = et_hash_add(stats->fingerprint + (uint64_t)frame->time,
                                         (uint64_t)segment->seq << 32 | segment->ack);
    bool has_segment =
        decoding.skip == ET_SKIP_NONE || (decoding.skip == ET_SKIP_ICMP && segment->icmp);
    if (!has_segment || !is_in_shard(intake, segment))
        return ET_INTAKE_NOTHING;
    segment->time -= stats->start;
    return ET_INTAKE_SEGMENT;
}

et_source_stats et_intake_statistics(const et_intake *intake, const et_reader *reader)
{
    et_source_stats stats = intake->tally.stats;
    stats.duration = intake->tally.latest - intake->tally.earliest;
    stats.files = et_reader_statistics(reader);
    return stats;
}
