#include "eifeltrace/report/record.h"

#include "eifeltrace/base/rate.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void et_evidence_text(char *text, size_t size, const et_retransmission_record *record)
{
    text[0] = '\0';
    for (size_t i = 0; i < record->evidence_count; i++) {
        const et_evidence_record *evidence = &record->evidence[i];
        size_t used = strlen(text);
        (void)snprintf(text + used, size - used, evidence->frame ? "%s%s@%" PRIu64 : "%s%s",
                       i > 0 ? " " : "", evidence->rule, evidence->frame);
    }
}

const char *et_lost_name(et_lost lost)
{
    static const char *const names[] = {
        [ET_LOST_UNKNOWN] = "unknown",
        [ET_LOST_BEFORE] = "before",
        [ET_LOST_BETWEEN] = "between",
        [ET_LOST_AFTER] = "after",
    };
    return names[lost];
}

static void unpack_detections(et_detection_record *records, const et_detections *all,
                              uint64_t frame)
{
    _Static_assert(sizeof records->step > sizeof all->steps[0], "each step must fit");
    for (et_detector detector = 0; detector < ET_DETECTOR_COUNT; detector++) {
        et_detection detection = et_detection_of(all, detector, frame);
        records[detector] =
            (et_detection_record){detection.frame, .result = (uint8_t)detection.result};
        memcpy(records[detector].step, all->steps[detector], sizeof all->steps[detector]);
    }
}

void et_retransmission_record_init(et_retransmission_record *record, const et_judged_flow *judged,
                                   size_t index, et_detail detail)
{
    const et_retransmission *facts = &judged->flow->retransmissions.items[index];
    const et_judgement *judgement = &judged->judgements->retransmissions[index];
    *record = (et_retransmission_record){
        .frame = facts->frame,
        .original_frame = facts->original_frame,
        .time = facts->time,
        .seq = facts->seq,
        .length = facts->length,
        .episode = (uint32_t)judged->flow->episodes_before + facts->episode,
        .from = facts->from,
        .trigger = facts->trigger,
        .verdict = judgement->verdict,
        .certainty = judgement->certainty,
        .cause = judgement->cause,
        .assumes = judgement->assumes,
        .lost = judgement->lost,
        .has_lost = judgement->verdict == ET_VERDICT_GENUINE,
        .is_go_back_n = judgement->is_go_back_n,
        .reorder_length = judgement->reorder_length,
        .reason = judgement->evidence[0].rule->meaning,
        .evidence_count = judgement->evidence_count,
    };
    for (size_t i = 0; i < judgement->evidence_count; i++)
        record->evidence[i] =
            (et_evidence_record){judgement->evidence[i].rule->name, judgement->evidence[i].frame};
    if (detail == ET_IN_BRIEF)
        return;
    unpack_detections(record->detections, &judged->judgements->retransmission_detections[index],
                      facts->frame);
    record->has_fate = judged->pairing && et_pairing_flow(judged->pairing, judged->flow->id, NULL);
    if (record->has_fate)
        record->fate = et_pairing_fate(judged->pairing, facts->frame);
}

static void tally_episode(et_verdict_tally *tally, const et_episode_judgement *judgement)
{
    for (size_t verdict = 0; verdict < ET_VERDICT_COUNT; verdict++) {
        tally->total += judgement->counts[verdict];
        tally->counts[verdict] += judgement->counts[verdict];
        tally->bytes[verdict] += judgement->bytes[verdict];
    }
}

void et_episode_record_init(et_episode_record *record, const et_judged_flow *judged, size_t index,
                            et_detail detail)
{
    const et_flow *flow = judged->flow;
    *record = (et_episode_record){
        .id = flow->episodes_before + index,
        .facts = flow->episodes.items[index],
        .has_first_ack = flow->episodes.items[index].first_ack.frame != 0,
        .judgement = judged->judgements->episodes[index],
    };
    tally_episode(&record->tally, &record->judgement);
    record->has_cost = et_episode_cost(&record->cost, flow, judged->judgements, index);
    record->knows_undo = record->cost.undo != ET_UNDO_UNKNOWN;
    record->has_response = et_episode_response(&record->response, flow, judged->judgements, index);
    if (detail == ET_IN_BRIEF)
        return;
    unpack_detections(record->detections, &judged->judgements->episode_detections[index],
                      record->facts.first_frame);
}

static void describe_direction(et_direction_record *record, const et_direction *facts)
{
    record->facts = *facts;
    record->has_time = true;
    record->has_payload = facts->bytes > 0;
    record->has_rtt = facts->rtt.samples > 0;
    if (record->has_rtt)
        record->mean_rtt = facts->rtt.sum / (et_time)facts->rtt.samples;
    record->has_goodput = record->has_payload && facts->last_data_time > facts->first_data_time;
    if (record->has_goodput)
        record->goodput_bps =
            et_bit_rate(facts->goodput_bytes, facts->last_data_time - facts->first_data_time);
}

static void describe_pairing(et_flow_record *record, const et_paired_flow *paired)
{
    record->pairing = *paired;
    record->has_pairing = true;
    for (size_t side = 0; side < 2; side++) {
        record->directions[side].fates = paired->fates[side];
        record->directions[side].has_fates = true;
    }
}

void et_flow_record_init(et_flow_record *record, const et_flow *flow, const et_pairing *pairing)
{
    *record = (et_flow_record){
        .id = flow->id,
        .first_frame = flow->first_frame,
        .last_frame = flow->last_frame,
        .start_time = flow->start_time,
        .end_time = flow->end_time,
        .network = flow->network,
        .ending = flow->ending,
    };
    for (size_t side = 0; side < 2; side++)
        describe_direction(&record->directions[side], &flow->directions[side]);
    et_paired_flow paired;
    if (pairing && et_pairing_flow(pairing, flow->id, &paired))
        describe_pairing(record, &paired);
}

et_piece_start et_capture_piece(const et_capture_record *capture, uint64_t frame)
{
    et_piece_start piece = {capture->file_count == 1 ? capture->files[0] : NULL, 1};
    for (size_t low = 0, high = capture->piece_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (capture->pieces[middle].first_frame <= frame) {
            piece = capture->pieces[middle];
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return piece;
}
