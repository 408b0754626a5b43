#include "points.h"

#include <inttypes.h>
#include <string.h>

static void put_time(FILE *stream, double x, et_calendar calendar)
{
    if (!calendar.is_time_of_day) {
        fprintf(stream, "%.9f", x);
        return;
    }
    /* A double would lose the nanoseconds of a date. */
    double latest = et_time_seconds(ET_TIME_MAX - calendar.zero);
    et_time time =
        calendar.zero + llround(et_clamp(x, -et_time_seconds(calendar.zero), latest) * ET_SECOND);
    fprintf(stream, "%" PRId64 ".%09" PRId64, et_max(time, 0) / ET_SECOND,
            et_max(time, 0) % ET_SECOND);
}

/* An apostrophe keeps a spreadsheet from taking it for a formula. */
static void put_text(FILE *stream, const char *text)
{
    fputs(text[0] != '\0' && strchr("=+-@", text[0]) ? "\"'" : "\"", stream);
    for (; *text != '\0'; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputc('"', stream);
}

static double value_of(const et_figure *figure, const et_mark *mark)
{
    if (figure->y_scale == ET_SCALE_ROWS)
        return fabs(mark->y);
    return figure->y_scale == ET_SCALE_LOG_DURATION ? pow(10, mark->y) : mark->y;
}

static void put_layer(FILE *stream, const et_figure *figure, et_layer layer)
{
    const et_style *style = et_layer_style(layer);
    const et_series *series = &figure->series[layer];
    bool reaches_right = et_figure_reaches_right(figure, layer);
    for (const et_mark *mark = series->marks.items; mark != et_series_end(series); mark++) {
        et_interval x = {mark->x, mark->x + (reaches_right ? mark->reach : 0)};
        if (!et_interval_meets(figure->main.x, x))
            continue;
        fprintf(stream, "%s,%s,", figure->name, style->name);
        put_time(stream, mark->x, figure->calendar);
        fputc(',', stream);
        if (style->depth != ET_DEPTH_BAND)
            fprintf(stream, "%.14g", value_of(figure, mark));
        fprintf(stream, reaches_right ? ",,%.9f," : ",%.0f,,", mark->reach);
        if (style->depth == ET_DEPTH_BAND)
            put_text(stream, et_figure_band_name(figure, layer, mark).text);
        fputc('\n', stream);
    }
}

void et_write_points(const et_figure *figure, FILE *stream)
{
    fputs("panel,series,time,value,bytes,seconds,name\n", stream);
    for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
        put_layer(stream, figure, layer);
    for (size_t i = 0; i < figure->strip_count; i++)
        for (et_layer layer = 0; layer < ET_LAYER_COUNT; layer++)
            if (et_layer_style(layer)->depth != ET_DEPTH_BAND)
                put_layer(stream, figure->strips[i], layer);
}
