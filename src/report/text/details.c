#include "text.h"

#include "eifeltrace/packet/endpoint.h"
#include "listing.h"
#include <inttypes.h>
#include <string.h>

enum {
    MAX_RULES = 64
};

typedef struct {
    const et_flow_record *flow;
    const et_capture_record *capture;
} subject;

static void set_time_of_day(et_cell *cell, const subject *self, et_time time)
{
    et_cell_set(cell, "%s",
                et_clock_text(et_capture_date(self->capture, time), ET_CLOCK_EXACT).text);
}

/* A host's own answers can pass the capture point with next to no delay. */
static et_word round_trip(et_time time)
{
    return time < ET_MICROSECOND ? et_text_word("under 1 us") : et_text_duration(time);
}

static const char *options_in_use(const et_direction *direction)
{
    if (direction->uses_dsack)
        return direction->uses_timestamps ? "timestamps and D-SACK" : "D-SACK";
    if (direction->uses_sack)
        return direction->uses_timestamps ? "timestamps and SACK" : "SACK";
    return direction->uses_timestamps ? "timestamps" : "neither timestamps nor SACK";
}

static void put_direction(const et_page *page, const et_direction_record *direction, et_side side)
{
    static const char *const places[] = {
        [ET_VANTAGE_UNKNOWN] = "at an unknown place",
        [ET_VANTAGE_SENDER] = "at the sender",
        [ET_VANTAGE_MIDDLE] = "on the way",
        [ET_VANTAGE_RECEIVER] = "at the receiver",
    };
    FILE *stream = page->stream;
    const et_direction *facts = &direction->facts;
    fprintf(stream, "  %s %s sent %s in %s", et_side_name(side),
            et_endpoint_text(&facts->endpoint).text, et_text_bytes(facts->bytes).text,
            et_text_counted(facts->segments, "segment").text);
    if (direction->has_goodput)
        fprintf(stream, ", at %s", et_text_rate((double)direction->goodput_bps).text);
    fputc('\n', stream);
    et_listing parts = {0};
    et_listing_add_times(&parts, &direction->time, 0);
    if (facts->bytes > 0 || direction->tally.total > 0)
        fprintf(stream, "    captured %s, with %s\n", places[facts->vantage],
                options_in_use(facts));
    if (parts.count > 0 && (facts->bytes > 0 || direction->time.stalled > 0))
        et_page_item(page, "    ", "time: %s", et_listing_text(&parts));
    if (direction->has_rtt && (facts->rtt.min == facts->rtt.max || facts->rtt.max < ET_MICROSECOND))
        fprintf(stream, "    RTT from the capture point: %s\n", round_trip(facts->rtt.min).text);
    else if (direction->has_rtt)
        fprintf(stream, "    RTT from the capture point: %s to %s, mean %s\n",
                round_trip(facts->rtt.min).text, round_trip(facts->rtt.max).text,
                round_trip(direction->mean_rtt).text);
    if (direction->has_fates)
        fprintf(stream, "    on the way: %s lost, %s reordered, %s duplicated\n",
                et_text_count(direction->fates.lost).text,
                et_text_count(direction->fates.reordered).text,
                et_text_count(direction->fates.duplicated).text);
}

static void fill_stall(const void *context, size_t row, et_cell *cells)
{
    const subject *self = context;
    const et_stall *stall = &self->flow->diagnosis.stalls.items[row];
    et_cell_set(&cells[0], "%" PRIu64 "-%" PRIu64, stall->first_frame, stall->last_frame);
    et_cell_set(&cells[1], "%s", et_side_name(stall->from));
    et_cell_set(&cells[2], "%.6f", et_time_seconds(stall->start_time));
    et_cell_set(&cells[3], "%s", et_text_duration(stall->duration).text);
    et_cell_set(&cells[4], "%s", et_trouble_name(stall->kind));
    set_time_of_day(&cells[5], self, stall->start_time);
}

static void put_stalls(const et_page *page, const subject *self)
{
    static const et_column columns[] = {
        {"FRAMES", true},  {"FROM", false}, {"TIME", true},
        {"STALLED", true}, {"KIND", false}, {"UTC", false},
    };
    const et_diagnosis *diagnosis = &self->flow->diagnosis;
    fputs("\nStalls (the receiver took nothing new):\n", page->stream);
    et_page_table(page, &(et_text_table){columns, ET_COUNT(columns), diagnosis->stalls.count,
                                         fill_stall, self, 0});
    if (diagnosis->stalls_omitted > 0)
        fprintf(page->stream, "... and %s more\n", et_text_count(diagnosis->stalls_omitted).text);
}

static void set_verdict(et_cell *cells, et_verdict verdict, et_cause cause)
{
    et_cell_set(&cells[0], "%s", et_verdict_name(verdict));
    cells[0].style = et_verdict_style(verdict);
    et_cell_set(&cells[1], "%s", et_cause_name(cause));
}

static void append(et_cell *cell, const char *item)
{
    et_cell start = *cell;
    et_cell_set(cell, "%s%s%s", start.text, start.text[0] ? ", " : "", item);
}

static void set_notes(et_cell *cell, const et_episode_record *episode)
{
    if (episode->judgement.is_fast_timeout)
        append(cell, "fast timeout");
    if (episode->judgement.go_back_n > 0)
        append(cell, et_text_word("%" PRIu32 " go-back-N", episode->judgement.go_back_n).text);
    if (episode->judgement.reorder_length > 0)
        append(cell, et_text_word("overtaken by %" PRIu32, episode->judgement.reorder_length).text);
    /* A probe's episode also ends when the recovery that it sets off begins. */
    if (!episode->facts.is_complete && episode->facts.trigger != ET_TRIGGER_PROBE)
        append(cell, "not all ACKed");
}

static void fill_episode(const void *context, size_t row, et_cell *cells)
{
    const subject *self = context;
    const et_flow_record *flow = self->flow;
    et_episode_record episode;
    flow->get_episode(flow->source, row, &episode);
    et_cell_set(&cells[0], "%" PRIu64, episode.id);
    et_cell_set(&cells[1], "%s", et_side_name(episode.facts.from));
    et_cell_set(&cells[2], "%.6f", et_time_seconds(episode.facts.start_time));
    et_cell_set(&cells[3], "%s", et_trigger_name(episode.facts.trigger));
    et_cell_set(&cells[4], "%" PRIu64, episode.tally.total);
    et_cell_set(&cells[5], "%" PRIu64, episode.tally.counts[ET_VERDICT_SPURIOUS]);
    set_verdict(&cells[6], episode.judgement.verdict, episode.judgement.cause);
    for (et_detector detector = 0; detector < ET_DETECTOR_COUNT; detector++)
        if (episode.detections[detector].result == ET_RESULT_SPURIOUS)
            append(&cells[8], et_detector_name(detector));
    set_notes(&cells[9], &episode);
}

static void put_episodes(const et_page *page, const subject *self)
{
    static const et_column columns[] = {
        {"EPISODE", true},      {"FROM", false},    {"TIME", true},     {"TRIGGER", false},
        {"RESENT", true},       {"SPURIOUS", true}, {"VERDICT", false}, {"CAUSE", false},
        {"DETECTED BY", false}, {"NOTES", false},
    };
    fputs("\nEpisodes (each is one attempt to recover from a loss, real or not):\n", page->stream);
    et_page_table(page, &(et_text_table){columns, ET_COUNT(columns), self->flow->episode_count,
                                         fill_episode, self, 0});
}

static void fill_cost(const void *context, size_t row, et_cell *cells)
{
    const subject *self = context;
    const et_flow_record *flow = self->flow;
    et_episode_record episode;
    flow->get_episode(flow->source, row, &episode);
    if (!episode.has_cost)
        return;
    et_cell_set(&cells[0], "%" PRIu64, episode.id);
    et_cell_set(&cells[1], "%s", et_text_bytes(episode.cost.wasted_bytes).text);
    et_cell_set(&cells[2], "%s", et_text_bytes(episode.cost.flight_before).text);
    if (episode.cost.has_flight_after)
        et_cell_set(&cells[3], "%s", et_text_bytes(episode.cost.flight_after).text);
    if (episode.knows_undo)
        et_cell_set(&cells[4], "%s", episode.cost.undo == ET_UNDO_YES ? "seems not" : "seems so");
    if (episode.has_response) {
        et_cell_set(&cells[5], "%s", et_text_bytes(episode.response.window).text);
        et_cell_set(&cells[6], "%" PRIu32, episode.response.go_back_n_avoided);
    }
}

static void put_costs(const et_page *page, const subject *self)
{
    static const et_column columns[] = {
        {"EPISODE", true},      {"WASTED", true},       {"FLIGHT BEFORE", true}, {"AFTER", true},
        {"STAYED SLOW", false}, {"EIFEL WINDOW", true}, {"SPARED", true},
    };
    fputs("\nSpurious recoveries (episodes that began with a spurious retransmission):\n",
          page->stream);
    et_page_table(page, &(et_text_table){columns, ET_COUNT(columns), self->flow->episode_count,
                                         fill_cost, self, 0});
    et_page_paragraph(page, "(FLIGHT is the data not yet acknowledged. A sender with the Eifel "
                            "response would, as an estimate, have gone on with the EIFEL WINDOW "
                            "and SPARED so many retransmissions.)");
}

static void fill_retransmission(const void *context, size_t row, et_cell *cells)
{
    const subject *self = context;
    const et_flow_record *flow = self->flow;
    et_retransmission_record record;
    flow->get_retransmission(flow->source, row, &record);
    et_cell_set(&cells[0], "%" PRIu64, record.frame);
    et_cell_set(&cells[1], "%s", et_side_name(record.from));
    et_cell_set(&cells[2], "%.6f", et_time_seconds(record.time));
    et_cell_set(&cells[3], "%" PRId64, record.seq);
    et_cell_set(&cells[4], "%" PRIu32, record.length);
    et_cell_set(&cells[5], "%" PRIu32, record.episode);
    et_cell_set(&cells[6], "%s", et_trigger_name(record.trigger));
    set_verdict(&cells[7], record.verdict, record.cause);
    if (record.verdict != ET_VERDICT_UNKNOWN)
        et_cell_set(&cells[9], "%s", et_certainty_name(record.certainty));
    record.evidence_count = record.evidence_count > 0;
    et_evidence_text(cells[10].text, sizeof cells[10].text, &record);
    if (record.has_lost)
        et_cell_set(&cells[11], "%s", et_lost_name(record.lost));
    set_time_of_day(&cells[12], self, record.time);
}

static void put_retransmissions(const et_page *page, const subject *self)
{
    static const et_column columns[] = {
        {"FRAME", true},  {"FROM", false},      {"TIME", true},        {"SEQ", true},
        {"BYTES", true},  {"EPISODE", true},    {"TRIGGER", false},    {"VERDICT", false},
        {"CAUSE", false}, {"CERTAINTY", false}, {"RULE@FRAME", false}, {"LOST", false},
        {"UTC", false},
    };
    fputs("\nRetransmissions:\n", page->stream);
    et_page_table(page,
                  &(et_text_table){columns, ET_COUNT(columns), self->flow->retransmission_count,
                                   fill_retransmission, self, 0});
}

static void put_rules(const et_page *page, const et_flow_record *flow)
{
    const char *seen[MAX_RULES];
    size_t count = 0;
    fputs("\nThe rules that decided:\n", page->stream);
    for (size_t i = 0; i < flow->retransmission_count && count < MAX_RULES; i++) {
        et_retransmission_record record;
        flow->get_retransmission(flow->source, i, &record);
        bool is_new = record.evidence_count > 0;
        for (size_t j = 0; is_new && j < count; j++)
            is_new = strcmp(seen[j], record.evidence[0].rule) != 0;
        if (is_new) {
            seen[count++] = record.evidence[0].rule;
            et_word label = et_text_word("  %s: ", record.evidence[0].rule);
            et_page_item(page, label.text, "%s", record.reason);
        }
    }
}

void et_put_details(const et_page *page, const et_flow_record *flow,
                    const et_capture_record *capture)
{
    const subject self = {flow, capture};
    fprintf(page->stream, "\nFlow %" PRIu64 ": frames %" PRIu64 " to %" PRIu64 ", %s long, %s\n",
            flow->id, flow->first_frame, flow->last_frame,
            et_text_duration(flow->end_time - flow->start_time).text,
            flow->ending == ET_ENDING_CAPTURE_END ? "still open" : et_ending_name(flow->ending));
    put_direction(page, &flow->directions[ET_CLIENT], ET_CLIENT);
    put_direction(page, &flow->directions[ET_SERVER], ET_SERVER);
    if (flow->diagnosis.stalls.count > 0)
        put_stalls(page, &self);
    if (flow->retransmission_count == 0)
        return;
    put_episodes(page, &self);
    if (flow->has_cost)
        put_costs(page, &self);
    put_retransmissions(page, &self);
    put_rules(page, flow);
}
