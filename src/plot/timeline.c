/* One row a flow, with a bar for each of its episodes. */
#include "framing.h"
#include "subject.h"

et_figure *et_plot_timeline(et_error *error)
{
    et_figure *figure = et_figure_new(error);
    if (figure == NULL)
        return NULL;
    figure->title = et_phrase_of("Recovery episodes by flow");
    figure->x_title = ET_CAPTURE_TIME_TITLE;
    figure->name = "timeline";
    figure->y_title = "Flow";
    figure->y_scale = ET_SCALE_ROWS;
    figure->series[ET_LAYER_SPURIOUS].label = (et_word){"spurious episode"};
    figure->series[ET_LAYER_GENUINE].label = (et_word){"episode with real loss"};
    figure->series[ET_LAYER_UNKNOWN].label = (et_word){"episode, verdict unknown"};
    return figure;
}

static void add_bar(et_figure *timeline, et_layer layer, uint64_t row, et_time start, et_time end)
{
    et_figure_add(timeline, layer, et_time_seconds(start), -(double)row,
                  et_time_seconds(et_max(0, end - start)));
}

void et_timeline_add(et_figure *timeline, const et_flow *flow, const et_judgements *judgements)
{
    add_bar(timeline, ET_LAYER_LIFETIME, flow->id, flow->start_time, flow->end_time);
    for (size_t i = 0; i < flow->episodes.count; i++) {
        const et_episode *episode = &flow->episodes.items[i];
        add_bar(timeline, et_verdict_layer(judgements->episodes[i].verdict), flow->id,
                episode->start_time, episode->end_time);
    }
    if (flow->id < ET_MAX_NAMED_ROWS)
        timeline->row_names[flow->id] = et_flow_phrase(flow, ET_CLIENT, "↔");
}

/* Half a row at each end, so that the first has room for its name. */
static void frame_rows(const et_figure *timeline, et_panel *panel)
{
    et_interval rows = et_figure_y_extent(timeline, panel);
    double margin = fmax(0.7, et_interval_length(rows) * 0.03);
    panel->y = (et_interval){rows.low - margin, rows.high + margin};
}

bool et_timeline_finish(et_figure *timeline, const et_plot_source *source,
                        const et_plot_options *options, et_error *error)
{
    timeline->subtitle =
        et_phrase_of("%s, %s. ", et_source_phrase(source).text,
                     et_text_counted(timeline->series[ET_LAYER_LIFETIME].marks.count, "flow").text);
    et_append_verdict_counts(timeline, "episode");
    timeline->calendar = (et_calendar){options->is_time_of_day, source->start};
    if (!et_frame_time(timeline, &options->zoom, ET_INTERVAL_EMPTY, "Whole capture", error))
        return false;
    et_shade_mark(timeline, &options->mark);
    frame_rows(timeline, &timeline->main);
    frame_rows(timeline, &timeline->overview);
    return true;
}
