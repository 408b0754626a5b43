/* What must hold of the analyzer on any path. */
#include "../../src/sim/dice.h"
#include "analysis.h"
#include "eifeltrace/capture/writer.h"
#include "eifeltrace/diagnose/diagnosis.h"
#include "eifeltrace/flow/tracker.h"
#include "random_path.h"
#include "support/suite.h"
#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>
#include <string.h>

/* Check forks for each batch. Define more of them for a longer search. */
#ifndef BATCHES
#define BATCHES 20
#endif

enum {
    PATHS_PER_BATCH = 25
};

/* A test whose body must hold of the trial `self` on every path. */
#define PROPERTY(name)                                                                             \
    static void name##_on(trial *self);                                                            \
    TEST_LOOP(name, BATCHES)                                                                       \
    {                                                                                              \
        check_batch(_i, name##_on);                                                                \
    }                                                                                              \
    static void name##_on(trial *self)

typedef struct {
    random_path path;
    recording run;
    segment_list segments[ET_SIM_END_COUNT];
} trial;

static trial trial_make(int seed)
{
    trial self = {.path = random_path_make((uint64_t)seed)};
    self.run = recording_make(&self.path.settings);
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++)
        self.segments[end] = capture_decode(self.run.captures[end]);
    return self;
}

static void trial_free(trial *self)
{
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++)
        free(self->segments[end].items);
    recording_free(&self->run);
}

static void check_batch(int batch, void (*property)(trial *))
{
    for (int i = 0; i < PATHS_PER_BATCH; i++) {
        trial self = trial_make(batch * PATHS_PER_BATCH + i);
        property(&self);
        trial_free(&self);
    }
}

static judgement *truth_at(const trial *self, et_sim_end end)
{
    const et_sim_truth *truth = &self->run.result.truth[end];
    judgement *by_frame = calloc(self->segments[end].count + 1, sizeof *by_frame);
    ck_assert_ptr_nonnull(by_frame);
    for (size_t i = 0; i < truth->count; i++)
        by_frame[truth->items[i].frame] = (judgement){
            true, truth->items[i].is_spurious ? ET_VERDICT_SPURIOUS : ET_VERDICT_GENUINE,
            ET_CERTAINTY_PROVEN, .rule = "truth"};
    return by_frame;
}

static const char *label(const judgement *said)
{
    return said->is_retransmission ? et_verdict_name(said->verdict) : "no retransmission";
}

/* Whether two judgements of one frame can stand together. */
typedef bool agreement(const judgement *said, const judgement *expected);

static bool has_same_verdict(const judgement *said, const judgement *expected)
{
    return said->is_retransmission == expected->is_retransmission &&
           said->verdict == expected->verdict;
}

static bool is_no_false_proof(const judgement *said, const judgement *expected)
{
    return said->certainty != ET_CERTAINTY_PROVEN || has_same_verdict(said, expected);
}

static bool is_unchanged(const judgement *said, const judgement *expected)
{
    return has_same_verdict(said, expected) && said->certainty == expected->certainty;
}

/* Frees both lists of judgements. */
static void compare(const trial *self, et_sim_end end, agreement *agree, judgement *said,
                    judgement *expected)
{
    for (size_t frame = 1; frame <= self->segments[end].count; frame++)
        if (!agree(&said[frame], &expected[frame]))
            ck_abort_msg("%s frame %zu is %s (%s by %s), not %s: %s",
                         end == ET_SIM_SENDER ? "sender" : "receiver", frame, label(&said[frame]),
                         et_certainty_name(said[frame].certainty),
                         said[frame].is_retransmission ? said[frame].rule : "nothing",
                         label(&expected[frame]), self->path.command);
    free(said);
    free(expected);
}

PROPERTY(no_proven_verdict_contradicts_the_truth)
{
    for (et_sim_end end = 0; end < ET_SIM_END_COUNT; end++)
        compare(self, end, is_no_false_proof, capture_judge(&self->segments[end], NULL),
                truth_at(self, end));
}

/*
 * Each transmission has an IP ID of its own, so no two copies are alike. But whether a copy that
 * arrived was kept, the ACKs do not always show.
 */
PROPERTY(both_captures_together_give_the_truth)
{
    compare(self, ET_SIM_SENDER,
            self->path.settings.ends.discard > 0 ? is_no_false_proof : has_same_verdict,
            capture_judge(&self->segments[ET_SIM_SENDER], &self->segments[ET_SIM_RECEIVER]),
            truth_at(self, ET_SIM_SENDER));
}

/* What a worse capture would have held. Its frames keep their numbers. */
static segment_list spoil(const segment_list *whole, et_sim_dice *dice)
{
    const int64_t count = (int64_t)whole->count;
    const int64_t start =
        et_sim_dice_chance(dice, 0.5) ? et_sim_dice_between(dice, 0, count / 2) : 0;
    const int64_t end =
        et_sim_dice_chance(dice, 0.25) ? et_sim_dice_between(dice, count / 2, count) : count;
    const double drops = et_sim_dice_chance(dice, 0.5) ? 0.02 : 0;
    const et_time tick = et_sim_dice_chance(dice, 0.25) ? 10 * ET_MILLISECOND : 1;
    segment_list list = {.items = calloc(whole->count + 1, sizeof(et_segment))};
    ck_assert_ptr_nonnull(list.items);
    for (int64_t i = start; i < end; i++) {
        et_segment segment = whole->items[i];
        segment.time = segment.time / tick * tick - whole->items[start].time / tick * tick;
        if (!et_sim_dice_chance(dice, drops))
            list.items[list.count++] = segment;
    }
    return list;
}

PROPERTY(captures_that_drop_frames_start_late_or_tick_coarsely_give_no_false_proof)
{
    et_sim_dice dice = et_sim_dice_init(self->path.settings.seed, UINT32_MAX - 1);
    segment_list spoilt[ET_SIM_END_COUNT];
    for (et_sim_end end = 0; end < ET_SIM_END_COUNT; end++)
        spoilt[end] = spoil(&self->segments[end], &dice);
    for (et_sim_end end = 0; end < ET_SIM_END_COUNT; end++) {
        compare(self, end, is_no_false_proof,
                capture_judge_part(&spoilt[end], self->segments[end].count, NULL),
                truth_at(self, end));
        compare(self, end, is_no_false_proof,
                capture_judge_part(&spoilt[end], self->segments[end].count, &spoilt[!end]),
                truth_at(self, end));
    }
    for (et_sim_end end = 0; end < ET_SIM_END_COUNT; end++)
        free(spoilt[end].items);
}

static void expect_no_blame(const trial *self, et_sim_end end, et_cause cause, et_trouble kind)
{
    const char *place = end == ET_SIM_SENDER ? "sender" : "receiver";
    judgement *said = capture_judge(&self->segments[end], NULL);
    for (size_t frame = 1; frame <= self->segments[end].count; frame++)
        if (said[frame].cause == cause)
            ck_abort_msg("%s frame %zu is blamed on %s: %s", place, frame, et_cause_name(cause),
                         self->path.command);
    free(said);
    if (capture_diagnose(&self->segments[end]) >> kind & 1)
        ck_abort_msg("the %s's findings hold %s: %s", place, et_trouble_name(kind),
                     self->path.command);
}

/* Losses in the two directions may cancel out in one count, so each has its own. */
static bool loses_acks(const trial *self)
{
    const et_sim_drops drops = self->run.result.drops;
    if (self->path.settings.path.duplication > 0)
        return drops.lost + drops.overflowed + drops.damaged > 0;
    const uint8_t sender = self->segments[ET_SIM_SENDER].items[0].source.address[0];
    size_t counts[ET_SIM_END_COUNT][2] = {{0}};
    for (et_sim_end end = 0; end < ET_SIM_END_COUNT; end++)
        for (size_t i = 0; i < self->segments[end].count; i++) {
            const et_segment *segment = &self->segments[end].items[i];
            counts[end][segment->source.address[0] == sender] += segment->length == 0;
        }
    return memcmp(counts[ET_SIM_SENDER], counts[ET_SIM_RECEIVER], sizeof counts[0]) != 0;
}

/*
 * Some troubles pass for others. The network's copy of a resend draws the ACK of a late original,
 * and a discarded segment that of a copy. Past the sender, only echoes tell lost from late ACKs.
 */
PROPERTY(a_path_is_blamed_for_nothing_that_it_never_does)
{
    const et_sim_settings *settings = &self->path.settings;
    const bool has_echoes =
        settings->ends.timestamps && settings->ends.granularity == ET_MILLISECOND;
    for (et_sim_end end = 0; end < ET_SIM_END_COUNT; end++) {
        if (settings->path.reorder.length == 0 && settings->path.duplication == 0)
            expect_no_blame(self, end, ET_CAUSE_REORDERING, ET_TROUBLE_REORDERING);
        if (settings->path.duplication == 0 && settings->ends.discard == 0)
            expect_no_blame(self, end, ET_CAUSE_DUPLICATION, ET_TROUBLE_DUPLICATION);
        if (!loses_acks(self) && (end == ET_SIM_SENDER || has_echoes))
            expect_no_blame(self, end, ET_CAUSE_ACK_LOSS, ET_TROUBLE_ACK_LOSS);
    }
}

typedef struct {
    uint32_t seq_shift;
    uint32_t clock_shift;
    uint32_t clock_factor;
} renumbering;

static void renumber(et_segment *segment, renumbering own, renumbering peer)
{
    const bool has_timestamps = (segment->options & ET_OPTION_TIMESTAMPS) != 0;
    segment->seq += own.seq_shift;
    if (has_timestamps)
        segment->tsval = segment->tsval * own.clock_factor + own.clock_shift;
    if (!(segment->flags & ET_TCP_ACK))
        return;
    segment->ack += peer.seq_shift;
    if (has_timestamps)
        segment->tsecr = segment->tsecr * peer.clock_factor + peer.clock_shift;
    for (size_t i = 0; i < segment->sack_count; i++) {
        segment->sack[i].start += peer.seq_shift;
        segment->sack[i].end += peer.seq_shift;
    }
}

/* Makes a segment in mid-capture start and acknowledge byte 0 at clock 0, so that all wrap. */
static void wrap_numbers(segment_list *segments, uint32_t clock_factor)
{
    const et_segment pivot = segments->items[segments->count / 2];
    const renumbering near = {-pivot.seq, -pivot.tsval * clock_factor, clock_factor};
    const renumbering far = {-pivot.ack, -pivot.tsecr * clock_factor, clock_factor};
    for (size_t i = 0; i < segments->count; i++) {
        et_segment *segment = &segments->items[i];
        const bool is_near = segment->source.address[0] == pivot.source.address[0];
        renumber(segment, is_near ? near : far, is_near ? far : near);
    }
}

PROPERTY(sequence_numbers_and_timestamp_clocks_change_no_verdict)
{
    static const uint32_t clock_factors[] = {1, 10, 1000};
    for (et_sim_end end = 0; end < ET_SIM_END_COUNT; end++) {
        judgement *before = capture_judge(&self->segments[end], NULL);
        /* Wider steps take more room in the log, so a long flow would be cut elsewhere. */
        const bool is_long = self->segments[end].count > ET_PART_PACKETS;
        wrap_numbers(&self->segments[end],
                     clock_factors[is_long ? 0 : self->path.settings.seed % 3]);
        compare(self, end, is_unchanged, capture_judge(&self->segments[end], NULL), before);
    }
}

static void write_pcapng(capture_file from, FILE *to)
{
    et_error error;
    et_reader *reader = capture_open(from);
    ck_assert_int_eq(et_pcapng_copy(reader, to, NULL, &error), ET_READ_END);
    et_reader_close(reader);
}

static void write_nanoseconds(capture_file from, FILE *to)
{
    const et_pcap_writer writer = {to, UINT16_MAX, ET_SIM_LINK_TYPE, .has_nanoseconds = true};
    et_reader *reader = capture_open(from);
    et_frame frame;
    et_error error;
    bool is_written = et_pcap_write_header(&writer);
    while (is_written && et_reader_next(reader, &frame, &error) == ET_READ_OK)
        is_written = et_pcap_write_frame(&writer, &frame);
    ck_assert(is_written);
    et_reader_close(reader);
}

static void write_gzip(capture_file from, FILE *to)
{
    struct archive *archive = archive_write_new();
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_write_add_filter_gzip(archive);
    archive_write_set_format_raw(archive);
    archive_write_set_bytes_in_last_block(archive, 1);
    ck_assert_int_eq(archive_write_open_FILE(archive, to), ARCHIVE_OK);
    ck_assert_int_eq(archive_write_header(archive, entry), ARCHIVE_OK);
    ck_assert_int_eq(archive_write_data(archive, from.bytes, from.size), (ssize_t)from.size);
    ck_assert_int_eq(archive_write_free(archive), ARCHIVE_OK);
    archive_entry_free(entry);
}

PROPERTY(the_format_of_the_file_changes_no_verdict)
{
    static void (*const converters[])(capture_file, FILE *) = {write_pcapng, write_nanoseconds,
                                                               write_gzip};
    const et_sim_end end = self->path.settings.seed % 2 ? ET_SIM_RECEIVER : ET_SIM_SENDER;
    capture_file converted = {0};
    FILE *file = open_memstream(&converted.bytes, &converted.size);
    ck_assert_ptr_nonnull(file);
    converters[self->path.settings.seed % 3](self->run.captures[end], file);
    ck_assert_int_eq(fclose(file), 0);
    segment_list segments = capture_decode(converted);
    ck_assert_uint_eq(segments.count, self->segments[end].count);
    compare(self, end, is_unchanged, capture_judge(&segments, NULL),
            capture_judge(&self->segments[end], NULL));
    free(segments.items);
    free(converted.bytes);
}

/* Without this, an analyzer that proves nothing, or paths without faults, would pass. */
TEST(the_paths_give_both_verdicts_and_many_proofs)
{
    size_t verdicts[ET_VERDICT_COUNT] = {0};
    size_t proofs = 0;
    for (int seed = 0; seed < 50; seed++) {
        trial self = trial_make(seed);
        judgement *said = capture_judge(&self.segments[ET_SIM_SENDER], NULL);
        for (size_t frame = 1; frame <= self.segments[ET_SIM_SENDER].count; frame++) {
            verdicts[said[frame].verdict] += said[frame].is_retransmission;
            proofs += said[frame].certainty == ET_CERTAINTY_PROVEN;
        }
        free(said);
        trial_free(&self);
    }
    ck_assert_uint_gt(verdicts[ET_VERDICT_SPURIOUS], 200);
    ck_assert_uint_gt(verdicts[ET_VERDICT_GENUINE], 200);
    ck_assert_uint_gt(proofs, 100);
}
