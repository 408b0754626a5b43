#include "plot_request.h"

#include "file_name.h"
#include "plot_values.h"
#include "selection.h"
#include "timer_options.h"

#include <string.h>
#include <unistd.h>

#define MAX_OFFSET 1e15

static const char *const kinds[] = {"sequence", "timer", "timeline", NULL};
static const char *const directions[] = {"client", "server", NULL};
static const char *const alignments[] = {"syn", "clock", NULL};
static const char *const formats[] = {"png", "svg", "pdf", "csv", NULL};
static const char *const timers[] = {"rfc6298", "wb-rto", NULL};

enum {
    NOT_GIVEN = -1
};

const char *et_plot_extension(const et_plot_request *request)
{
    return formats[request->page.format];
}

static int format_of_name(const char *path)
{
    const char *named = et_format_of_name(path);
    for (int i = 0; named && formats[i]; i++)
        if (strcmp(named, formats[i]) == 0)
            return i;
    return NOT_GIVEN;
}

static et_image_format choose_format(const et_plot_request *request, int given)
{
    const char *path = request->settings.output;
    if (!path)
        et_exit_usage(request->command, request->is_all
                                            ? "name a folder for the plots with -o DIR"
                                            : "name the picture with -o, as in -o flow.png");
    bool is_standard_output = strcmp(path, "-") == 0;
    if (is_standard_output && request->is_all)
        et_exit_usage(request->command, "--all writes many files: -o must name a folder");
    if (is_standard_output && given != ET_IMAGE_CSV && isatty(STDOUT_FILENO))
        et_exit_usage(request->command, "standard output is a terminal; name a file with -o");
    if (is_standard_output || request->is_all)
        return given == NOT_GIVEN ? ET_IMAGE_PNG : (et_image_format)given;

    int named = format_of_name(path);
    if (named == NOT_GIVEN && given == NOT_GIVEN)
        et_exit_usage(request->command,
                      "'%s' has no known extension: end it in .png, .svg, .pdf or .csv", path);
    if (et_format_of_name(path) && given != NOT_GIVEN && named != given)
        et_exit_usage(request->command, "--format %s contradicts the name '%s'", formats[given],
                      path);
    return (et_image_format)(given == NOT_GIVEN ? named : given);
}

static void refuse_contradictions(const et_plot_request *request, bool has_alignment,
                                  bool has_timer_option)
{
    const et_plot_zoom *zoom = &request->options.zoom;
    bool has_overlay = has_alignment || request->options.overlay.has_offset;
    int targets = zoom->has_episode + (zoom->frame > 0) + (request->finding > 0);
    const struct {
        bool applies;
        const char *complaint;
    } rules[] = {
        {targets > 1, "--episode, --finding and --frame each choose what to zoom in on: give one"},
        {request->finding > 0 && request->has_direction,
         "a finding has its own direction: leave out --direction"},
        {request->is_all && (et_settings_name_a_flow(&request->settings) || targets > 0 ||
                             zoom->has_from || zoom->has_to),
         "--all plots whole flows: leave out --flow, --episode, --finding, --frame, --from and "
         "--to"},
        {request->kind == ET_PLOT_TIMELINE &&
             (request->is_all || request->has_direction || targets > 0),
         "a timeline shows all episodes at once: leave out --all, --direction, --episode, "
         "--finding and --frame"},
        {has_overlay && (!request->settings.receiver || request->kind != ET_PLOT_SEQUENCE),
         "--offset and --align need a sequence plot with --receiver"},
        {request->options.panels != 0 && request->kind != ET_PLOT_SEQUENCE,
         "--panels are those of a sequence plot: leave out --kind"},
        {has_timer_option && request->kind != ET_PLOT_TIMER,
         "--min-rto needs --kind timer, as do the other options of the replay"},
    };
    for (size_t i = 0; i < ET_COUNT(rules); i++)
        if (rules[i].applies)
            et_exit_usage(request->command, "%s", rules[i].complaint);
}

/* For the help, whose description lists it: one row for each option would not fit a screen. */
static et_option unlisted(et_option option, bool *given)
{
    option.help = NULL;
    if (given)
        option.given = given;
    return option;
}

void et_plot_request_parse(et_plot_request *request, const et_command *command, int argc,
                           char **argv)
{
    *request = (et_plot_request){
        .command = command,
        .page = {.width = ET_PAGE_DEFAULT_WIDTH, .height = ET_PAGE_DEFAULT_HEIGHT},
        .timer = ET_TIMER_DEFAULTS,
    };
    et_settings *settings = &request->settings;
    et_plot_options *plot = &request->options;
    et_plot_zoom *zoom = &plot->zoom;
    int kind = ET_PLOT_SEQUENCE;
    int direction = ET_CLIENT;
    int alignment = NOT_GIVEN;
    int format = NOT_GIVEN;
    int timer = ET_TIMER_RFC6298;
    bool has_timer_option = false;
    et_time
        sync_window; /* taken as `timers` takes it, though one flow has none to be in step with */
    const et_option options[] = {
        et_option_output(settings, ".png, .svg, .pdf, or .csv for the points"),
        {"kind", "KIND", "sequence (the default), timer or timeline", .choice = &kind,
         .choices = kinds},
        {"finding", "N", "zoom in on the worst instance of the summary's finding N",
         .count = &request->finding, .min = 1},
        {"frame", "N", "zoom in on the stall or episode that this frame is in",
         .count = &zoom->frame, .min = 1},
        {"panels", "LIST", "stack any of sequence,rtt,flight,goodput", .parse = et_parse_panels,
         .target = &plot->panels},
        {"size", "WxH", "pixels (1600x1000), or as 3.5x2.4in; also mm and pt",
         .parse = et_parse_page_size, .target = &request->page},
        {"bare", .given = &request->page.is_bare},
        {"all", NULL, "plot every flow with retransmissions, into a folder",
         .given = &request->is_all},
        unlisted(et_option_flow(settings, NULL), NULL),
        {"direction", "SIDE", .choice = &direction, .choices = directions,
         .given = &request->has_direction},
        {"episode", "N", .count = &zoom->episode, .given = &zoom->has_episode},
        unlisted(et_option_from(settings, NULL), &zoom->has_from),
        unlisted(et_option_to(settings, NULL), &zoom->has_to),
        {"time-of-day", .given = &plot->is_time_of_day},
        {"mark", "FROM,TO,NAME", .parse = et_parse_mark, .target = &plot->mark},
        {"format", "FORMAT", .choice = &format, .choices = formats},
        unlisted(et_option_receiver(settings), NULL),
        {"offset", "BYTES", .count = &plot->overlay.offset, .max = MAX_OFFSET,
         .given = &plot->overlay.has_offset},
        {"align", "HOW", .choice = &alignment, .choices = alignments},
        {"timer", "TIMER", .choice = &timer, .choices = timers, .given = &has_timer_option},
        unlisted(et_option_min_rto(&request->timer), &has_timer_option),
        unlisted(et_option_granularity(&request->timer), &has_timer_option),
        unlisted(et_option_timer_seed(&request->timer), &has_timer_option),
        unlisted(et_option_sync_window(&sync_window), &has_timer_option),
        unlisted(et_option_filter(settings), NULL),
        unlisted(et_option_split_vlans(settings), NULL),
        unlisted(et_option_tunnel_port(settings), NULL),
        unlisted(et_option_max_flows(settings), NULL),
        unlisted(et_option_threads(settings), NULL),
    };
    et_settings_parse(settings, request->command, options, ET_COUNT(options), argc, argv);
    zoom->is_from_by_clock = settings->from.kind > ET_MOMENT_SECONDS;
    zoom->is_to_by_clock = settings->to.kind > ET_MOMENT_SECONDS;
    request->kind = (et_plot_kind)kind;
    request->direction = (et_side)direction;
    request->timer.kind = (et_timer_kind)timer;
    plot->overlay.alignment = alignment == NOT_GIVEN ? ET_ALIGN_SYN : (et_alignment)alignment;
    request->page.format = choose_format(request, format);
    plot->is_single = !et_page_takes_overview(&request->page);
    refuse_contradictions(request, alignment != NOT_GIVEN, has_timer_option);
}
