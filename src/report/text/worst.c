#include "text.h"

#include "eifeltrace/packet/endpoint.h"
#include "suggest.h"
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *evidence_in_use(const et_direction *direction)
{
    if (direction->uses_dsack)
        return direction->uses_timestamps ? "ts, dsack" : "dsack";
    if (direction->uses_sack)
        return direction->uses_timestamps ? "ts, sack" : "sack";
    return direction->uses_timestamps ? "ts" : "none";
}

typedef struct {
    const et_summary *summary;
    const et_digest *digest;
} ranking;

/* Of a name that is too long, the end. */
static void set_capture(et_cell *cell, const et_capture_record *capture)
{
    char *name = et_text_printable(capture->files[0]);
    const char *shown = name ? name : "";
    while (strlen(shown) >= sizeof cell->text || (*shown & 0xc0) == 0x80)
        shown++;
    et_cell_set(cell, "%s", shown);
    free(name);
}

static void fill_sender(const void *context, size_t row, et_cell *cells)
{
    const ranking *self = context;
    const et_sender *sender = &self->digest->senders[row];
    const et_direction *facts = &sender->direction.facts;
    const et_tally *tally = &sender->direction.tally;
    et_cell_set(&cells[0], "%" PRIu64, sender->flow);
    et_cell_set(&cells[1], "%s", et_endpoint_text(&facts->endpoint).text);
    et_cell_set(&cells[2], "%s", et_endpoint_text(&sender->receiver).text);
    et_cell_set(&cells[3], "%s", et_vantage_name(facts->vantage));
    if (self->summary->capture_count > 1)
        set_capture(&cells[9], &self->summary->captures[sender->capture]);
    if (tally->total == 0) {
        et_cell_set(&cells[4], "%s", et_text_bytes(facts->bytes).text);
        return;
    }
    et_cell_set(&cells[5], "%s", evidence_in_use(facts));
    et_cell_set(&cells[6], "%s", et_text_count(tally->total).text);
    et_cell_set(&cells[7], "%s", et_text_count(tally->counts[ET_VERDICT_SPURIOUS]).text);
    et_cell_set(&cells[8], "%s", et_text_count(tally->counts[ET_VERDICT_GENUINE]).text);
}

/* Those that resent anything; if none did, those that sent the most. */
static void put_senders(const et_page *page, const et_summary *summary, const et_digest *digest)
{
    static const et_column columns[] = {
        {"FLOW", true},    {"SENDER", false},   {"RECEIVER", false}, {"SEEN AT", false},
        {"SENT", true},    {"EVIDENCE", false}, {"RESENT", true},    {"SPURIOUS", true},
        {"GENUINE", true}, {"CAPTURE", false},
    };
    uint64_t count = digest->resending_senders ? digest->resending_senders : digest->busy_senders;
    size_t shown = count < digest->sender_count ? (size_t)count : digest->sender_count;
    if (shown == 0)
        return;
    fputc('\n', page->stream);
    const ranking rows = {summary, digest};
    et_page_table(page, &(et_text_table){columns, ET_COUNT(columns), shown, fill_sender, &rows, 0});
    if (count > shown)
        fprintf(page->stream, "... and %s; --format jsonl lists them all\n",
                et_text_counted(count - shown, "more sender").text);
    if (digest->resending_senders > 0)
        et_page_paragraph(page,
                          "(SEEN AT is where the capture was taken. EVIDENCE: ts = timestamps, "
                          "sack = the receiver reports gaps, dsack = it reports duplicates too.)");
}

static void put_commands(FILE *stream, const et_capture_record *capture, uint64_t flow,
                         const et_episode_record *episode)
{
    fputs("To look closer:\n  ", stream);
    /* Frames are the same in every shard, but flow numbers are not. */
    if (!capture->has_shard) {
        et_put_command(stream, capture,
                       "plot --flow %" PRIu64 " --episode %" PRIu64 " -o flow%" PRIu64 ".png", flow,
                       episode->id, flow);
        fputs("\n  ", stream);
    }
    et_put_command(stream, capture, "explain --frame %" PRIu64, episode->facts.first_frame);
    if (!capture->has_shard && !capture->has_only_flow) {
        fputs("\n  ", stream);
        et_put_command(stream, capture, "--flow %" PRIu64, flow);
    }
    fputc('\n', stream);
}

static et_word episode_kind(const et_episode_record *episode)
{
    static const char *const nouns[ET_TRIGGER_COUNT] = {
        [ET_TRIGGER_UNKNOWN] = "recovery",     [ET_TRIGGER_TIMEOUT] = "timeout",
        [ET_TRIGGER_FAST] = "fast retransmit", [ET_TRIGGER_PROBE] = "tail loss probe",
        [ET_TRIGGER_RECOVERY] = "recovery",
    };
    return et_text_word("%s%s", episode->judgement.opened_needlessly ? "spurious " : "",
                        nouns[episode->facts.trigger]);
}

static void put_worst_episode(const et_page *page, const et_summary *summary,
                              const et_digest *digest)
{
    const et_episode_record *episode = &digest->worst.episode;
    uint64_t spurious = episode->tally.counts[ET_VERDICT_SPURIOUS];
    et_word needless = {0};
    if (spurious > 0 && spurious < episode->tally.total)
        needless = et_text_word(", %s of them needlessly", et_text_count(spurious).text);
    fputc('\n', page->stream);
    et_page_paragraph(page, "Worst episode: flow %" PRIu64 ", a %s at %s that resent %s%s.",
                      digest->worst.flow, episode_kind(episode).text,
                      et_text_duration(episode->facts.start_time).text,
                      et_text_counted(episode->tally.total, "segment").text, needless.text);
    const et_capture_record *capture = &summary->captures[digest->worst.capture];
    uint64_t own_number = digest->worst.flow - capture->first_flow;
    if (own_number != digest->worst.flow)
        fprintf(page->stream, "In its own capture it is flow %" PRIu64 ". ", own_number);
    put_commands(page->stream, capture, own_number, episode);
}

void et_put_worst(const et_page *page, const et_summary *summary, const et_digest *digest)
{
    put_senders(page, summary, digest);
    if (digest->worst.episode.tally.total > 0)
        put_worst_episode(page, summary, digest);
}
