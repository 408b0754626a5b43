#include "plot_request.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

#define MAX_OFFSET 1e15

static const char *const kinds[] = {"sequence", "timer", "timeline", NULL};
static const char *const directions[] = {"client", "server", NULL};
static const char *const alignments[] = {"syn", "clock", NULL};
static const char *const formats[] = {"png", "svg", "pdf", NULL};

enum {
    NOT_GIVEN = -1
};

static bool parse_size(void *target, const char *text, et_error *error)
{
    et_page_setup *page = target;
    uint64_t width;
    uint64_t height;
    if (!et_scan_count(&text, &width) || *text++ != 'x' || !et_scan_count(&text, &height) ||
        *text || width < ET_PAGE_MIN_WIDTH || height < ET_PAGE_MIN_HEIGHT ||
        width > ET_PAGE_MAX_SIDE || height > ET_PAGE_MAX_SIDE)
        return et_fail(error, "WIDTHxHEIGHT, from %dx%d to %dx%d", ET_PAGE_MIN_WIDTH,
                       ET_PAGE_MIN_HEIGHT, ET_PAGE_MAX_SIDE, ET_PAGE_MAX_SIDE);
    page->width = (int)width;
    page->height = (int)height;
    return true;
}

const char *et_plot_extension(const et_plot_request *request)
{
    return formats[request->page.format];
}

static int format_of_name(const char *path)
{
    const char *dot = strrchr(path, '.');
    for (int i = 0; dot && formats[i]; i++)
        if (strcasecmp(dot + 1, formats[i]) == 0)
            return i;
    return NOT_GIVEN;
}

static et_image_format choose_format(const et_plot_request *request, int given)
{
    const char *path = request->settings.output;
    if (!path)
        et_exit_usage(&et_plot_command, request->is_all
                                            ? "name a folder for the plots with -o DIR"
                                            : "name the picture with -o, as in -o flow.png");
    bool is_standard_output = strcmp(path, "-") == 0;
    if (is_standard_output && request->is_all)
        et_exit_usage(&et_plot_command, "--all writes many files: -o must name a folder");
    if (is_standard_output && isatty(STDOUT_FILENO))
        et_exit_usage(&et_plot_command, "standard output is a terminal; name a file with -o");
    if (is_standard_output || request->is_all)
        return given == NOT_GIVEN ? ET_IMAGE_PNG : (et_image_format)given;

    int named = format_of_name(path);
    if (named == NOT_GIVEN && given == NOT_GIVEN)
        et_exit_usage(&et_plot_command, "'%s' has no known extension: end it in .png, .svg or .pdf",
                      path);
    if (named != NOT_GIVEN && given != NOT_GIVEN && named != given)
        et_exit_usage(&et_plot_command, "--format %s contradicts the name '%s'", formats[given],
                      path);
    return (et_image_format)(given == NOT_GIVEN ? named : given);
}

static void refuse_contradictions(const et_plot_request *request, bool has_alignment,
                                  bool has_min_rto)
{
    const et_plot_zoom *zoom = &request->zoom;
    bool has_overlay = has_alignment || request->overlay.has_offset;
    const struct {
        bool applies;
        const char *complaint;
    } rules[] = {
        {zoom->has_from && zoom->has_to && zoom->from >= zoom->to,
         "the time range is empty: --from must be before --to"},
        {request->is_all &&
             (request->settings.has_flow || zoom->has_episode || zoom->has_from || zoom->has_to),
         "--all plots whole flows: leave out --flow, --episode, --from and --to"},
        {request->kind == ET_PLOT_TIMELINE &&
             (request->is_all || request->has_direction || zoom->has_episode),
         "a timeline shows all episodes at once: leave out --all, --direction and --episode"},
        {has_overlay && (!request->settings.receiver || request->kind != ET_PLOT_SEQUENCE),
         "--offset and --align need a sequence plot with --receiver"},
        {has_min_rto && request->kind != ET_PLOT_TIMER, "--min-rto needs --kind timer"},
    };
    for (size_t i = 0; i < ET_COUNT(rules); i++)
        if (rules[i].applies)
            et_exit_usage(&et_plot_command, "%s", rules[i].complaint);
}

void et_plot_request_parse(et_plot_request *request, int argc, char **argv)
{
    *request = (et_plot_request){
        .page = {.width = ET_PAGE_DEFAULT_WIDTH, .height = ET_PAGE_DEFAULT_HEIGHT},
        .timer = ET_TIMER_DEFAULTS,
    };
    et_settings *settings = &request->settings;
    et_plot_zoom *zoom = &request->zoom;
    int kind = ET_PLOT_SEQUENCE;
    int direction = ET_CLIENT;
    int alignment = NOT_GIVEN;
    int format = NOT_GIVEN;
    bool has_min_rto = false;
    const et_option options[] = {
        et_option_output(settings, "the picture (.png, .svg, .pdf); with --all, a folder"),
        {"kind", "KIND", "sequence (the default), timer or timeline", .choice = &kind,
         .choices = kinds},
        et_option_flow(settings, "the flow to plot"),
        {"direction", "SIDE", "plot the data that the client or the server sends",
         .choice = &direction, .choices = directions, .given = &request->has_direction},
        {"episode", "N", "zoom in on this episode of the flow", .count = &zoom->episode,
         .given = &zoom->has_episode},
        {"from", "TIME", "zoom in from this time on the axis, in seconds", .duration = &zoom->from,
         .given = &zoom->has_from},
        {"to", "TIME", "zoom in up to this time", .duration = &zoom->to, .given = &zoom->has_to},
        {"all", NULL, "plot every flow that has retransmissions", .given = &request->is_all},
        {"size", "WxH", "in pixels, or points for PDF (1600x1000)", .parse = parse_size,
         .target = &request->page},
        {"format", "FORMAT", "png, svg or pdf, for --all and -o -", .choice = &format,
         .choices = formats},
        et_option_receiver(settings),
        {"offset", "BYTES", "raise the receiver's trace by this much",
         .count = &request->overlay.offset, .max = MAX_OFFSET,
         .given = &request->overlay.has_offset},
        {"align", "HOW", "line up the two ends by syn (the default) or clock", .choice = &alignment,
         .choices = alignments},
        {"min-rto", "TIME", "the least RTO of the replayed timer (1 s)",
         .duration = &request->timer.min_rto, .max = et_time_seconds(ET_MAX_RTO),
         .given = &has_min_rto},
        et_option_filter(settings),
        et_option_split_vlans(settings),
        et_option_tunnel_port(settings),
        et_option_max_flows(settings),
    };
    et_settings_parse(settings, &et_plot_command, options, ET_COUNT(options), argc, argv);
    request->kind = (et_plot_kind)kind;
    request->direction = (et_side)direction;
    request->overlay.alignment = alignment == NOT_GIVEN ? ET_ALIGN_SYN : (et_alignment)alignment;
    request->page.format = choose_format(request, format);
    refuse_contradictions(request, alignment != NOT_GIVEN, has_min_rto);
}
