#include "plot_values.h"

#include "options.h"

#include "eifeltrace/plot/figures.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double least_inches[] = {2.5, 1.5};

/* Pixels to the unit, or 0 if it is none. */
static double pixels_per(const char *unit)
{
    static const struct {
        const char *name;
        double per_inch;
    } units[] = {{"in", 1}, {"cm", 2.54}, {"mm", 25.4}, {"pt", 72}};
    for (size_t i = 0; i < ET_COUNT(units); i++)
        if (strcmp(unit, units[i].name) == 0)
            return ET_PAGE_DPI / units[i].per_inch;
    return 0;
}

static bool read_size(et_page_setup *page, const char *text)
{
    if (!et_scan_number(&text, &page->width) || *text++ != 'x' ||
        !et_scan_number(&text, &page->height))
        return false;
    page->is_physical = *text != '\0';
    if (!page->is_physical)
        return page->width >= ET_PAGE_MIN_WIDTH && page->height >= ET_PAGE_MIN_HEIGHT &&
               page->width == floor(page->width) && page->height == floor(page->height);
    page->width *= pixels_per(text);
    page->height *= pixels_per(text);
    return round(page->width) >= least_inches[0] * ET_PAGE_DPI &&
           round(page->height) >= least_inches[1] * ET_PAGE_DPI;
}

bool et_parse_page_size(void *target, const char *text, et_error *error)
{
    et_page_setup *page = target;
    if (read_size(page, text) && fmax(page->width, page->height) <= ET_PAGE_MAX_SIDE)
        return true;
    int most_inches = ET_PAGE_MAX_SIDE / ET_PAGE_DPI;
    return et_fail(error,
                   "WIDTHxHEIGHT, from %dx%d to %dx%d or from %gx%gin to %dx%din (also cm, mm, pt)",
                   ET_PAGE_MIN_WIDTH, ET_PAGE_MIN_HEIGHT, ET_PAGE_MAX_SIDE, ET_PAGE_MAX_SIDE,
                   least_inches[0], least_inches[1], most_inches, most_inches);
}

bool et_parse_panels(void *target, const char *text, et_error *error)
{
    unsigned *panels = target;
    *panels = 0;
    do {
        size_t length = strcspn(text, ",");
        et_word name = et_text_word("%.*s", (int)length, text);
        et_panel_kind kind = 0;
        while (kind < ET_PANEL_COUNT && strcmp(name.text, et_panel_name(kind)) != 0)
            kind++;
        if (kind == ET_PANEL_COUNT)
            return et_fail(error, "any of sequence, rtt, flight and goodput, joined by commas");
        *panels |= 1U << kind;
        text += length;
    } while (*text++ == ',');
    return true;
}

/* Reads a time and the comma after it. */
static bool scan_time(const char **text, et_time *time)
{
    size_t length = strcspn(*text, ",");
    et_word word = et_text_word("%.*s", (int)length, *text);
    et_error ignored;
    if ((*text)[length] != ',' ||
        !et_option_store(&(et_option){.duration = time}, word.text, &ignored))
        return false;
    *text += length + 1;
    return true;
}

bool et_parse_mark(void *target, const char *text, et_error *error)
{
    et_plot_mark *mark = target;
    bool has_span =
        scan_time(&text, &mark->from) && scan_time(&text, &mark->to) && mark->from < mark->to;
    char *name = et_text_printable(text);
    bool ok = has_span && name && name[0] != '\0' && strlen(name) <= ET_MAX_MARK_NAME;
    if (ok)
        mark->name = et_text_word("%s", name);
    free(name);
    return ok ||
           et_fail(error, "FROM,TO,NAME as in 29.8,42.8,hiccup, with a name of up to %d bytes",
                   ET_MAX_MARK_NAME);
}
