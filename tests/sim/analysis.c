#include "analysis.h"
#include "eifeltrace/capture/writer.h"
#include "eifeltrace/diagnose/examination.h"
#include "eifeltrace/diagnose/findings.h"
#include "eifeltrace/packet/decode.h"
#include "eifeltrace/pair/pairing.h"
#include "eifeltrace/verdict/analysis.h"
#include "support/suite.h"
#include <stdlib.h>

/* Check's assertions cost a write each, which is too slow for every packet. */
static void require(bool is_done, const et_error *error)
{
    if (!is_done)
        ck_abort_msg("%s", error->message);
}

static bool write_frame(void *context, et_sim_end end, const et_frame *frame, et_error *error)
{
    const et_pcap_writer *writers = context;
    return et_pcap_write_frame(&writers[end], frame) || et_fail_memory(error);
}

recording recording_make(const et_sim_settings *settings)
{
    recording run = {0};
    et_pcap_writer writers[ET_SIM_END_COUNT];
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++) {
        FILE *file = open_memstream(&run.captures[end].bytes, &run.captures[end].size);
        writers[end] = (et_pcap_writer){file, UINT16_MAX, ET_SIM_LINK_TYPE, false};
        ck_assert(file && et_pcap_write_header(&writers[end]));
    }
    et_error error;
    require(et_sim_run(settings, write_frame, writers, &run.result, &error), &error);
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++)
        ck_assert_int_eq(fclose(writers[end].file), 0);
    return run;
}

void recording_free(recording *run)
{
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++)
        free(run->captures[end].bytes);
    et_sim_result_free(&run->result);
}

et_reader *capture_open(capture_file file)
{
    const et_input input = {"simulated", file.bytes, file.size};
    et_error error;
    et_reader *reader =
        et_reader_open(&(et_reader_config){.inputs = &input, .input_count = 1}, &error);
    require(reader != NULL, &error);
    return reader;
}

segment_list capture_decode(capture_file file)
{
    et_reader *reader = capture_open(file);
    segment_list list = {0};
    et_time start = 0;
    et_frame frame;
    et_error error;
    et_read ending;
    while ((ending = et_reader_next(reader, &frame, &error)) == ET_READ_OK) {
        et_segment *segment = ET_ARRAY_PUSH(&list);
        if (!segment || et_decode(&frame, NULL, segment).skip != ET_SKIP_NONE) {
            ck_abort_msg("frame %zu gives no segment", list.count);
            break;
        }
        start = list.count == 1 ? frame.time : start;
        segment->time -= start;
    }
    require(ending == ET_READ_END, &error);
    et_reader_close(reader);
    return list;
}

static void track(et_analysis_config config, const segment_list *segments)
{
    et_error error = {"out of memory"};
    et_analysis *analysis = et_analysis_new(&config);
    require(analysis && et_analysis_add(analysis, segments->items, segments->count, &error) &&
                et_analysis_finish(analysis, &error),
            &error);
    et_analysis_free(analysis);
}

typedef struct {
    judgement *by_frame;
    et_pairing *pairing;
} court;

static bool judge_flow(void *context, et_flow *flow, et_judgements *judgements, et_error *error)
{
    (void)error;
    const court *self = context;
    for (size_t i = 0; i < flow->retransmissions.count; i++) {
        const et_judgement *said = &judgements->retransmissions[i];
        self->by_frame[flow->retransmissions.items[i].frame] = (judgement){
            true, said->verdict, said->certainty, said->evidence[0].rule->name, said->cause};
    }
    return true;
}

static et_fate fate_of(void *context, uint64_t frame)
{
    const court *self = context;
    return et_pairing_fate(self->pairing, frame);
}

static bool read_all(void *context, et_pair_capture capture, et_pair_batch *batch, et_error *error)
{
    (void)error;
    const segment_list *list = &((const segment_list *)context)[capture];
    *batch = (et_pair_batch){.segments = list->items, .count = list->count, .is_last = true};
    return true;
}

static et_pairing *pair(const segment_list *first, const segment_list *other)
{
    et_error error;
    segment_list both[] = {*first, *other};
    et_pairing *pairing =
        et_pair_captures(&(et_pair_config){.context = both, .read = read_all}, &error);
    require(pairing != NULL, &error);
    return pairing;
}

judgement *capture_judge(const segment_list *segments, const segment_list *other)
{
    return capture_judge_part(segments, segments->count, other);
}

judgement *capture_judge_part(const segment_list *segments, size_t frames,
                              const segment_list *other)
{
    court self = {calloc(frames + 1, sizeof(judgement)), other ? pair(segments, other) : NULL};
    ck_assert_ptr_nonnull(self.by_frame);
    track((et_analysis_config){.context = &self,
                               .on_flow = judge_flow,
                               .fate_of = other ? fate_of : NULL},
          segments);
    et_pairing_free(self.pairing);
    return self.by_frame;
}

static bool examine(void *context, void **notes, const et_view *view,
                    const et_judgements *judgements, et_error *error)
{
    (void)context;
    et_examination *examination = *notes;
    const bool is_done = et_examine(&examination, ET_ALL_TIME, &view->stretch, judgements, error);
    *notes = examination;
    return is_done;
}

static void free_examination(void *context, void *notes)
{
    (void)context;
    et_examination_free(notes);
}

static bool join_flow(void *joiner, et_flow *flow, et_judgements *judgements, et_error *error)
{
    (void)judgements;
    const et_flow_identity identity = {
        flow->id, flow->first_frame,
        .endpoints = {flow->directions[ET_CLIENT].endpoint, flow->directions[ET_SERVER].endpoint}};
    et_diagnosis diagnosis = {0};
    const bool is_done = et_examination_finish(flow->notes, flow, &diagnosis, error) &&
                         et_joiner_add(joiner, &identity, &diagnosis, error);
    et_diagnosis_free(&diagnosis);
    return is_done;
}

unsigned capture_diagnose(const segment_list *segments)
{
    et_joiner *joiner = et_joiner_new();
    ck_assert_ptr_nonnull(joiner);
    track((et_analysis_config){.context = joiner,
                               .on_stretch = examine,
                               .free_notes = free_examination,
                               .on_flow = join_flow},
          segments);
    et_findings findings;
    et_joiner_findings(joiner, &findings);
    et_joiner_free(joiner);
    unsigned kinds = 0;
    for (size_t i = 0; i < findings.count; i++)
        kinds |= 1U << findings.items[i].kind;
    return kinds;
}
