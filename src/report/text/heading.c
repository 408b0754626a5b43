#include "text.h"

#include <inttypes.h>

static void put_source(const et_page *page, const et_summary *summary)
{
    const et_capture_record *capture = &summary->captures[0];
    if (summary->capture_count > 1) {
        fputs(et_text_counted(summary->capture_count, "capture").text, page->stream);
        return;
    }
    et_text_put(page->stream, et_text_input_name(capture->files[0]));
    if (capture->file_count > 1)
        fprintf(page->stream, " and %s",
                et_text_counted(capture->file_count - 1, "more file").text);
}

static void put_pairing(const et_page *page, const et_capture_record *capture)
{
    fputs("Paired with ", page->stream);
    et_text_put(page->stream, capture->receiver);
    fprintf(page->stream, ": %s of %s found at both ends.\n",
            et_text_count(capture->pairing.paired_flows).text,
            et_text_counted(capture->flows, "flow").text);
    const et_clock *clock = &capture->pairing.clock;
    et_time apart = et_max(clock->wall_offset, -clock->wall_offset);
    if (clock->is_two_way && apart > clock->uncertainty)
        fprintf(page->stream, "Its clock is %s %s, give or take %s.\n",
                et_text_duration(apart).text, clock->wall_offset > 0 ? "ahead" : "behind",
                et_text_duration(clock->uncertainty).text);
}

static et_word bound(const et_capture_record *capture, const char *word, et_time time)
{
    return et_text_word(" %s %.9g s (%s UTC)", word, et_time_seconds(time),
                        et_clock_text(et_capture_date(capture, time), ET_CLOCK_DATE).text);
}

static void put_scope(const et_page *page, const et_capture_record *capture)
{
    if (capture->has_pairing && capture->receiver)
        put_pairing(page, capture);
    if (capture->file_count == 2 && !capture->receiver)
        et_page_paragraph(page, "The two were read as pieces of one capture. If they are from the "
                                "two ends, the results are wrong: name one with --receiver.");
    if (capture->has_only_flow)
        et_page_paragraph(page, "What follows covers flow %" PRIu64 " only.", capture->only_flow);
    if (capture->only_endpoint) {
        fputs("What follows covers the flows of ", page->stream);
        et_text_put(page->stream, capture->only_endpoint);
        fputs(" only.\n", page->stream);
    }
    if (capture->has_from || capture->has_to)
        et_page_paragraph(page, "What follows covers only the time%s%s.",
                          capture->has_from ? bound(capture, "from", capture->period.from).text
                                            : "",
                          capture->has_to ? bound(capture, "up to", capture->period.to).text : "");
    if (capture->has_shard)
        et_page_paragraph(page,
                          "This is shard %" PRIu32 " of %" PRIu32 ", which numbers its flows by "
                          "itself. 'eifeltrace merge' joins shards written with --format jsonl.",
                          capture->shard.index, capture->shard.count);
}

void et_put_heading(const et_page *page, const et_summary *summary)
{
    uint64_t flows = 0;
    bool is_interrupted = false;
    for (size_t i = 0; i < summary->capture_count; i++) {
        flows += summary->captures[i].flows;
        is_interrupted |= summary->captures[i].reading == ET_READING_INTERRUPTED;
    }
    et_page_style(page, ET_STYLE_BOLD);
    put_source(page, summary);
    et_page_style(page, ET_STYLE_PLAIN);
    fprintf(page->stream, ": %s, %s", et_text_counted(summary->traffic.packets, "packet").text,
            et_text_duration(summary->traffic.duration).text);
    if (summary->traffic.has_start)
        fprintf(page->stream, " from %s UTC",
                et_clock_text(summary->traffic.start, ET_CLOCK_DATE).text);
    fprintf(page->stream, ", %s\n", et_text_counted(flows, "TCP flow").text);
    if (summary->is_partial)
        et_page_paragraph(page, "PARTIAL: %s.",
                          is_interrupted ? "this covers only what came before the interruption"
                                         : "this lacks all that follows the damage in a file");
    if (summary->capture_count == 1)
        put_scope(page, &summary->captures[0]);
}
