/*
 * The fields of schema 1. Keep report.schema.json and eifeltrace-report(5) in step. A new field
 * must be able to be null, or merge refuses the reports that were written without it.
 */
#include "diagnosis_fields.h"
#include "field_table.h"

#include "../record/summary.h"
#include "eifeltrace/report/warnings.h"

static const char *delivery_name(et_delivery delivery)
{
    static const char *const names[] = {
        [ET_DELIVERY_UNKNOWN] = "unknown",
        [ET_DELIVERY_DELIVERED] = "delivered",
        [ET_DELIVERY_LOST] = "lost",
        [ET_DELIVERY_DISCARDED] = "discarded",
    };
    return names[delivery];
}

static const char *reading_name(et_capture_reading reading)
{
    static const char *const names[] = {
        [ET_READING_COMPLETE] = "complete",
        [ET_READING_DAMAGED] = "damaged",
        [ET_READING_INTERRUPTED] = "interrupted",
    };
    return names[reading];
}

WORDS(actions, et_response_action_name, 0, ET_RESPONSE_FAST_TIMEOUT + 1);
WORDS(anomalies, et_anomaly_name, 0, ET_ANOMALY_COUNT);
WORDS(copy_places, et_copy_place_name, 0, ET_COPY_PLACE_COUNT);
WORDS(causes, et_cause_name, 0, ET_CAUSE_COUNT);
WORDS(certainties, et_certainty_name, 0, ET_CERTAINTY_PROVEN + 1);
WORDS(costs, et_cost_total_name, 0, ET_COST_TOTAL_COUNT);
WORDS(deliveries, delivery_name, 0, ET_DELIVERY_DISCARDED + 1);
WORDS(detectors, et_detector_name, 0, ET_DETECTOR_COUNT);
WORDS(endings, et_ending_name, 0, ET_ENDING_RETIRED + 1);
WORDS(places, et_lost_name, 0, ET_LOST_COUNT);
WORDS(readings, reading_name, 0, ET_READING_COUNT);
WORDS(results, et_result_name, 0, ET_RESULT_SPURIOUS + 1);
WORDS(skips, et_skip_name, ET_SKIP_NONE + 1, ET_SKIP_COUNT);
WORDS(triggers, et_trigger_name, 0, ET_TRIGGER_COUNT);
WORDS(undoings, et_undo_name, 0, ET_UNDO_NO + 1);
WORDS(vantages, et_vantage_name, 0, ET_VANTAGE_RECEIVER + 1);
WORDS(verdicts, et_verdict_name, 0, ET_VERDICT_COUNT);

static const et_field text_item = {.kind = ET_FIELD_TEXT, .size = sizeof(const char *)};

#define RECORD et_detection_record
static const et_field detection_fields[] = {
    {FIELD("result", WORD, result), .words = &results},
    {FIELD("step", CHARS, step), IF_ANY},
    {FIELD("frame", COUNT, frame), IF_ANY},
    {0},
};
static const et_field detection_item = {WHOLE("", OBJECT), .members = detection_fields};
#undef RECORD

#define RECORD et_evidence_record
static const et_field evidence_fields[] = {
    {FIELD("rule", PHRASE, rule)},
    {FIELD("frame", COUNT, frame), IF_ANY},
    {0},
};
static const et_field evidence_item = {WHOLE("", OBJECT), .members = evidence_fields};
#undef RECORD

#define RECORD et_fate
static const et_field fate_fields[] = {
    {FIELD("delivery", WORD, delivery), .words = &deliveries},
    {FIELD("earlier_copies", WORD, earlier), .words = &deliveries},
    {FIELD("earlier_copies_inferred", BOOL, is_earlier_likely)},
    {FIELD("other_frame", COUNT, other_frame), IF_ANY},
    {FIELD("reorder_length", COUNT, reorder_length)},
    {FIELD("duplicates", COUNT, duplicates)},
    {0},
};
#undef RECORD

#define RECORD et_retransmission_record
const et_field et_retransmission_first_fields[] = {
    {FIELD("frame", COUNT, frame)},
    {FIELD("from", WORD, from), .words = &et_side_words},
    {FIELD("time", SECONDS, time)},
    {FIELD("seq", INTEGER, seq)},
    {FIELD("length", COUNT, length)},
    {FIELD("original_frame", COUNT, original_frame), IF_ANY},
    {FIELD("episode", COUNT, episode)},
    {FIELD("trigger", WORD, trigger), .words = &triggers},
    {FIELD("verdict", WORD, verdict), .words = &verdicts},
    {FIELD("certainty", WORD, certainty), .words = &certainties},
    {FIELD("cause", WORD, cause), .words = &causes},
    {FIELD("go_back_n", BOOL, is_go_back_n)},
    {FIELD("reorder_length", COUNT, reorder_length), IF_ANY},
    {FIELD("reason", PHRASE, reason)},
    {FIELD("evidence", ARRAY, evidence), LENGTH(evidence_count), .members = &evidence_item},
    {FIELD("detectors", MAP, detections), .words = &detectors, .members = &detection_item},
    {FIELD("fate", OBJECT, fate), IF(has_fate), .members = fate_fields},
    {0},
};
const et_field et_retransmission_later_fields[] = {
    {FIELD("lost", WORD, lost), IF(has_lost), .words = &places},
    {FIELD("kind", WORD, kind), IF(has_kind), .words = &et_trouble_words},
    {0},
};
const et_field et_retransmission_fields[] = {
    {WHOLE("", GROUP), .members = et_retransmission_first_fields},
    {WHOLE("", GROUP), .members = et_retransmission_later_fields},
    {0},
};
#undef RECORD

#define RECORD et_episode_record
static const et_field first_ack_fields[] = {
    {FIELD("frame", COUNT, facts.first_ack.frame)},
    {FIELD("acked_bytes", COUNT, facts.first_ack.acked)},
    {FIELD("flight", COUNT, facts.first_ack.flight)},
    {FIELD("ecn_echo", BOOL, facts.first_ack.has_ecn_echo)},
    {0},
};
static const et_field cost_fields[] = {
    {FIELD("wasted_bytes", COUNT, cost.wasted_bytes)},
    {FIELD("flight_before", COUNT, cost.flight_before)},
    {FIELD("flight_after", COUNT, cost.flight_after), IF(cost.has_flight_after)},
    {FIELD("estimated_undo", WORD, cost.undo), .words = &undoings},
    {FIELD("estimated_lost_bytes", COUNT, cost.lost_bytes), IF(knows_undo)},
    {0},
};
static const et_field rfc4015_fields[] = {
    {FIELD("estimated_window", COUNT, response.rfc4015_window)},
    {FIELD("estimated_threshold", COUNT, response.rfc4015_threshold)},
    {0},
};
static const et_field response_fields[] = {
    {FIELD("action", WORD, response.action), .words = &actions},
    {FIELD("estimated_window", COUNT, response.window)},
    {FIELD("go_back_n_avoidable", COUNT, response.go_back_n_avoided)},
    {WHOLE("rfc4015", OBJECT), IF(response.has_rfc4015), .members = rfc4015_fields},
    {0},
};
const et_field et_episode_fields[] = {
    {FIELD("id", COUNT, id)},
    {FIELD("from", WORD, facts.from), .words = &et_side_words},
    {FIELD("trigger", WORD, facts.trigger), .words = &triggers},
    {FIELD("first_frame", COUNT, facts.first_frame)},
    {FIELD("last_frame", COUNT, facts.last_frame)},
    {FIELD("start_time", SECONDS, facts.start_time)},
    {FIELD("end_time", SECONDS, facts.end_time)},
    {FIELD("start_seq", INTEGER, facts.outstanding.start)},
    {FIELD("end_seq", INTEGER, facts.outstanding.end)},
    {FIELD("complete", BOOL, facts.is_complete)},
    {FIELD("verdict", WORD, judgement.verdict), .words = &verdicts},
    {FIELD("cause", WORD, judgement.cause), .words = &causes},
    {FIELD("opened_needlessly", BOOL, judgement.opened_needlessly)},
    {FIELD("", GROUP, tally), .members = et_tally_fields},
    {FIELD("go_back_n", COUNT, judgement.go_back_n)},
    {FIELD("reorder_length", COUNT, judgement.reorder_length), IF_ANY},
    {FIELD("fast_timeout", BOOL, judgement.is_fast_timeout)},
    {FIELD("dupacks", COUNT, facts.dupacks)},
    {FIELD("total_dupacks", COUNT, facts.total_dupacks)},
    {FIELD("timeouts", COUNT, facts.timeouts)},
    {FIELD("head_resends", COUNT, facts.head_resends)},
    {FIELD("flight_after", COUNT, facts.flight_after), IF(facts.has_flight_after)},
    {WHOLE("first_ack", OBJECT), IF(has_first_ack), .members = first_ack_fields},
    {FIELD("detectors", MAP, detections), .words = &detectors, .members = &detection_item},
    {WHOLE("cost", OBJECT), IF(has_cost), .members = cost_fields},
    {WHOLE("response", OBJECT), IF(has_response), .members = response_fields},
    {0},
};
#undef RECORD

#define RECORD et_fate_counts
static const et_field fate_count_fields[] = {
    {FIELD("delivered", COUNT, delivered)},   {FIELD("lost", COUNT, lost)},
    {FIELD("unknown", COUNT, unknown)},       {FIELD("reordered", COUNT, reordered)},
    {FIELD("duplicated", COUNT, duplicated)}, {0},
};
#undef RECORD

#define RECORD et_direction_record
static const et_field option_fields[] = {
    {FIELD("timestamps", BOOL, facts.uses_timestamps)},
    {FIELD("sack", BOOL, facts.uses_sack)},
    {FIELD("dsack", BOOL, facts.uses_dsack)},
    {FIELD("xmit", BOOL, facts.uses_xmit)},
    {0},
};
static const et_field rtt_fields[] = {
    {FIELD("samples", COUNT, facts.rtt.samples)},
    {FIELD("min", SECONDS, facts.rtt.min)},
    {FIELD("mean", SECONDS, mean_rtt)},
    {FIELD("max", SECONDS, facts.rtt.max)},
    {0},
};
static const et_field direction_fields[] = {
    {FIELD("vantage", WORD, facts.vantage), .words = &vantages},
    {WHOLE("options", OBJECT), .members = option_fields},
    {FIELD("syn_seen", BOOL, facts.has_syn)},
    {FIELD("window_scale_known", BOOL, facts.knows_window_scale)},
    {FIELD("initial_seq", COUNT, facts.initial_seq)},
    {FIELD("packets", COUNT, facts.packets)},
    {FIELD("segments", COUNT, facts.segments)},
    {FIELD("segment_size", COUNT, facts.segment_size), IF_ANY},
    {FIELD("bytes", COUNT, facts.bytes)},
    {FIELD("goodput_bytes", COUNT, facts.goodput_bytes)},
    {FIELD("goodput_bps", COUNT, goodput_bps), IF(has_goodput)},
    {FIELD("first_data_time", SECONDS, facts.first_data_time), IF(has_payload)},
    {FIELD("last_data_time", SECONDS, facts.last_data_time), IF(has_payload)},
    {WHOLE("rtt", OBJECT), IF(has_rtt), .members = rtt_fields},
    {FIELD("", GROUP, tally), .members = et_tally_fields},
    {FIELD("late_originals", COUNT, facts.late_originals)},
    {FIELD("network_copies", COUNT, facts.network_copies)},
    {FIELD("capture_copies", COUNT, facts.capture_copies)},
    {FIELD("keep_alives", COUNT, facts.keep_alives)},
    {FIELD("window_probes", COUNT, facts.window_probes)},
    {FIELD("anomalies", FLAGS, facts.anomalies), .words = &anomalies},
    {FIELD("fates", OBJECT, fates), IF(has_fates), .members = fate_count_fields},
    {FIELD("time", OBJECT, time), IF(has_time), .members = et_time_budget_fields},
    {FIELD("copies_seen", FLAGS, facts.copy_places), .nulling = ET_NULL_IF_OLD,
     .words = &copy_places},
    {0},
};
static const et_field direction_item = {WHOLE("", OBJECT), .members = direction_fields};
#undef RECORD

#define RECORD et_clock
static const et_field clock_fields[] = {
    {FIELD("offset", SECONDS, offset)},
    {FIELD("wall_offset", SECONDS, wall_offset), IF(has_wall_offset)},
    {FIELD("drift", REAL, drift)},
    {FIELD("uncertainty", SECONDS, uncertainty), IF(is_two_way)},
    {0},
};
#undef RECORD

#define RECORD et_paired_flow
static const et_field paired_flow_fields[] = {
    {FIELD("other_flow", COUNT, other_id)},
    {FIELD("other_client", OBJECT, other_endpoints[ET_CLIENT]), .members = et_endpoint_fields},
    {FIELD("other_server", OBJECT, other_endpoints[ET_SERVER]), .members = et_endpoint_fields},
    {FIELD("near_side", WORD, near_side), .words = &et_side_words},
    {FIELD("clock", OBJECT, clock), .members = clock_fields},
    {0},
};
#undef RECORD

#define RECORD et_flow_record
const et_field et_flow_fields[] = {
    {FIELD("id", COUNT, id)},
    {FIELD("capture", COUNT, capture)},
    {FIELD("client", OBJECT, directions[ET_CLIENT].facts.endpoint), .members = et_endpoint_fields},
    {FIELD("server", OBJECT, directions[ET_SERVER].facts.endpoint), .members = et_endpoint_fields},
    {FIELD("network", COUNT, network), IF_ANY},
    {FIELD("first_frame", COUNT, first_frame)},
    {FIELD("last_frame", COUNT, last_frame)},
    {FIELD("start_time", SECONDS, start_time)},
    {FIELD("end_time", SECONDS, end_time)},
    {FIELD("ending", WORD, ending), .words = &endings},
    {FIELD("directions", MAP, directions), .words = &et_side_words, .members = &direction_item},
    {FIELD("cost", MAP, cost.values), IF(has_cost), .words = &costs, .members = &et_count_item},
    {FIELD("pairing", OBJECT, pairing), IF(has_pairing), .members = paired_flow_fields},
    {FIELD("", GROUP, diagnosis), .members = et_diagnosis_fields},
    {0},
};
#undef RECORD

#define RECORD et_traffic
static const et_field traffic_fields[] = {
    {FIELD("start", DATE, start), IF(has_start)},
    {FIELD("duration", SECONDS, duration)},
    {FIELD("packets", COUNT, packets)},
    {FIELD("tcp_packets", COUNT, tcp_packets)},
    {FIELD("skipped", MAP, skipped), .words = &skips, .members = &et_count_item},
    {0},
};
#undef RECORD

#define RECORD et_piece_start
static const et_field piece_fields[] = {
    {FIELD("file", TEXT, path)},
    {FIELD("first_frame", COUNT, first_frame)},
    {0},
};
static const et_field piece_item = {WHOLE("", OBJECT), .members = piece_fields};
#undef RECORD

#define RECORD et_capture_record
static const et_field shard_fields[] = {
    {FIELD("index", COUNT, shard.index)},
    {FIELD("count", COUNT, shard.count)},
    {0},
};
static const et_field pairing_fields[] = {
    {FIELD("paired_flows", COUNT, pairing.paired_flows)},
    {FIELD("unpaired_flows", COUNT, pairing.unpaired_flows[ET_PAIR_FIRST])},
    {FIELD("other_unpaired_flows", COUNT, pairing.unpaired_flows[ET_PAIR_OTHER])},
    {FIELD("reversed", BOOL, pairing.is_reversed)},
    {FIELD("clock", OBJECT, pairing.clock), .members = clock_fields},
    {0},
};
static const et_field capture_fields[] = {
    {FIELD("files", LIST, files), LENGTH(file_count), .members = &text_item},
    {FIELD("pieces", LIST, pieces), LENGTH(piece_count), IF_ANY, .members = &piece_item},
    {FIELD("receiver", TEXT, receiver), IF_ANY},
    {FIELD("receivers", LIST, receivers), LENGTH(receiver_count), IF_ANY, .members = &text_item},
    {FIELD("filter", TEXT, filter), IF_ANY},
    {FIELD("split_vlans", BOOL, split_vlans)},
    {FIELD("tunnel_ports", LIST, tunnel_ports), LENGTH(tunnel_port_count), IF_ANY,
     .members = &text_item},
    {FIELD("max_flows", COUNT, max_flows), IF_ANY},
    {FIELD("only_flow", COUNT, only_flow), IF(has_only_flow)},
    {FIELD("only_endpoint", TEXT, only_endpoint), IF_ANY},
    {FIELD("from_time", SECONDS, period.from), IF(has_from)},
    {FIELD("to_time", SECONDS, period.to), IF(has_to)},
    {WHOLE("shard", OBJECT), IF(has_shard), .members = shard_fields},
    {FIELD("reading", WORD, reading), .words = &readings},
    {FIELD("", GROUP, traffic), .members = traffic_fields},
    {FIELD("fingerprint", COUNT, fingerprint), IF_ANY},
    {FIELD("first_flow", COUNT, first_flow)},
    {FIELD("flows", COUNT, flows)},
    {WHOLE("pairing", OBJECT), IF(has_pairing), .members = pairing_fields},
    {0},
};
static const et_field capture_item = {WHOLE("", OBJECT), .members = capture_fields};
#undef RECORD

#define RECORD et_summary
const et_field et_summary_fields[] = {
    {FIELD("", GROUP, traffic), .members = traffic_fields},
    {FIELD("partial", BOOL, is_partial)},
    {FIELD("flows", COUNT, flows)},
    {FIELD("segments", COUNT, segments)},
    {FIELD("bytes", COUNT, bytes)},
    {FIELD("", GROUP, tally), .members = et_tally_fields},
    {FIELD("proven", COUNT, totals.proven)},
    {FIELD("episodes", COUNT, totals.episodes)},
    {FIELD("causes", MAP, totals.causes), .words = &causes, .members = &et_count_item},
    {FIELD("triggers", MAP, totals.triggers), .words = &triggers, .members = &et_count_item},
    {FIELD("late_originals", COUNT, late_originals)},
    {FIELD("network_copies", COUNT, network_copies)},
    {FIELD("capture_copies", COUNT, capture_copies)},
    {FIELD("keep_alives", COUNT, keep_alives)},
    {FIELD("window_probes", COUNT, window_probes)},
    {FIELD("cost", MAP, cost.values), .words = &costs, .members = &et_count_item},
    {FIELD("estimated_throughput_lost", REAL, lost_share)},
    {FIELD("stalled_seconds", SECONDS, stalled), IF(is_diagnosed)},
    {FIELD("lost", MAP, totals.lost), IF(is_diagnosed), .words = &places,
     .members = &et_count_item},
    {FIELD("captures", LIST, captures), LENGTH(capture_count), .members = &capture_item},
    {0},
};
#undef RECORD

#define RECORD et_warning
static const et_field warning_fields[] = {
    {FIELD("code", CHARS, code)},
    {FIELD("message", CHARS, message)},
    {FIELD("count", COUNT, count)},
    {0},
};
static const et_field warning_item = {WHOLE("", OBJECT), .members = warning_fields};
#undef RECORD

#define RECORD et_warnings
const et_field et_warnings_fields[] = {
    {FIELD("warnings", ARRAY, items), LENGTH(count), .members = &warning_item},
    {0},
};
#undef RECORD
