#include "subject.h"

#include "eifeltrace/packet/endpoint.h"

#include <inttypes.h>

et_phrase et_source_phrase(const et_plot_source *source)
{
    et_phrase phrase = {""};
    et_phrase_append_file(&phrase, source->path);
    if (source->more_files > 0)
        et_phrase_append(&phrase, " and %s", et_text_counted(source->more_files, "more file").text);
    return phrase;
}

et_phrase et_flow_phrase(const et_flow *flow, et_side sender, const char *arrow)
{
    return et_phrase_of("%s %s %s", et_endpoint_text(&flow->directions[sender].endpoint).text,
                        arrow,
                        et_endpoint_text(&flow->directions[et_side_other(sender)].endpoint).text);
}

void et_append_verdict_counts(et_figure *figure, const char *noun)
{
    static const et_verdict order[] = {ET_VERDICT_SPURIOUS, ET_VERDICT_GENUINE, ET_VERDICT_UNKNOWN};
    et_phrase parts = {""};
    size_t total = 0;
    for (size_t i = 0; i < ET_COUNT(order); i++) {
        size_t count = figure->series[et_verdict_layer(order[i])].marks.count;
        if (count > 0)
            et_phrase_append(&parts, "%s %s %s", total == 0 ? ":" : ",", et_text_count(count).text,
                             et_verdict_name(order[i]));
        total += count;
    }
    if (total == 0)
        et_phrase_append(&figure->subtitle, "No %ss.", noun);
    else
        et_phrase_append(&figure->subtitle, "%s%s.", et_text_counted(total, noun).text, parts.text);
}

void et_subject_name(const et_plot_subject *subject, et_figure *figure)
{
    static const char *const places[] = {
        [ET_VANTAGE_UNKNOWN] = "",
        [ET_VANTAGE_SENDER] = ", taken at the sender",
        [ET_VANTAGE_MIDDLE] = ", taken on the path",
        [ET_VANTAGE_RECEIVER] = ", taken at the receiver",
    };
    const et_flow *flow = subject->flow;
    figure->title = et_phrase_of("Flow %" PRIu64 ": %s", flow->id,
                                 et_flow_phrase(flow, subject->sender, "→").text);
    figure->subtitle = et_source_phrase(&subject->source);
    if (subject->pairing != NULL) {
        et_phrase_append(&figure->subtitle, " and ");
        et_phrase_append_file(&figure->subtitle, subject->source.receiver_path);
    } else {
        et_phrase_append(&figure->subtitle, "%s",
                         places[flow->directions[subject->sender].vantage]);
    }
    et_phrase_append(&figure->subtitle, ". ");
}

const et_stall *et_plot_stall_at(const et_plot_subject *subject, et_side side, uint64_t frame)
{
    /* The frame that ends one stall may begin the next, and then stands for that. */
    for (size_t i = et_subject_stall_count(subject); i-- > 0;) {
        const et_stall *stall = &subject->diagnosis->stalls.items[i];
        if (stall->from == side && stall->first_frame <= frame && frame <= stall->last_frame)
            return stall;
    }
    return NULL;
}

et_word et_stall_name(const et_plot_subject *subject, const et_stall *stall)
{
    et_trouble kind = stall->kind;
    /* A finding has weighed the losses of all flows between the two hosts. */
    if (subject->finding != NULL && et_trouble_is_loss_pattern(subject->finding->kind) &&
        et_trouble_is_loss_pattern(kind))
        kind = subject->finding->kind;
    return et_text_word("%s, %s", et_trouble_name(kind), et_text_duration(stall->duration).text);
}

et_interval et_stall_span(const et_stall *stall, et_time zero)
{
    return (et_interval){et_time_seconds(stall->start_time - zero),
                         et_time_seconds(stall->start_time - zero + stall->duration)};
}

static bool is_in_trace(const et_plot_subject *subject, const et_stall *stall)
{
    const et_trace *trace = &subject->flow->trace;
    return !subject->is_part || et_trace_find(trace, stall->first_frame) != NULL ||
           et_trace_find(trace, stall->last_frame) != NULL;
}

void et_subject_shade(const et_plot_subject *subject, et_time zero, et_figure *figure)
{
    for (size_t i = 0; i < et_subject_stall_count(subject); i++) {
        const et_stall *stall = &subject->diagnosis->stalls.items[i];
        if (stall->from == subject->sender && is_in_trace(subject, stall))
            et_figure_add_named(figure, ET_LAYER_STALL, et_stall_span(stall, zero),
                                et_stall_name(subject, stall));
    }
    for (size_t i = 0; i < subject->flow->episodes.count; i++) {
        const et_episode *episode = &subject->flow->episodes.items[i];
        if (episode->from != subject->sender)
            continue;
        bool is_needless = subject->judgements->episodes[i].opened_needlessly;
        et_figure_add(figure, is_needless ? ET_LAYER_NEEDLESS_EPISODE : ET_LAYER_EPISODE,
                      et_time_seconds(episode->start_time - zero),
                      (double)(subject->flow->episodes_before + i),
                      et_time_seconds(et_max(0, episode->end_time - episode->start_time)));
    }
}

void et_shade_mark(et_figure *figure, const et_plot_mark *mark)
{
    figure->series[ET_LAYER_MARKED_SPAN].label = mark->name;
    figure->series[ET_LAYER_MARKED_DATA].label = et_text_word("sent during %s", mark->name.text);
    if (mark->name.text[0] != '\0')
        et_figure_add_named(figure, ET_LAYER_MARKED_SPAN,
                            (et_interval){et_time_seconds(mark->from), et_time_seconds(mark->to)},
                            mark->name);
}

void et_add_duration(et_figure *figure, et_layer layer, et_time time, et_time duration)
{
    et_figure_add(figure, layer, et_time_seconds(time),
                  et_time_seconds(et_max(duration, ET_MICROSECOND)), 0);
}
