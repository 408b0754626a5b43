#include "format.h"

#include "file_name.h"
#include <string.h>

static const char *const names[] = {
    [ET_FORMAT_TEXT] = "text", [ET_FORMAT_JSON] = "json", [ET_FORMAT_JSONL] = "jsonl",
    [ET_FORMAT_CSV] = "csv",   [ET_FORMAT_HTML] = "html", NULL,
};

et_option et_option_format(et_format_choice *choice)
{
    return (et_option){"format",
                       "FORMAT",
                       "text, json, jsonl, csv or html (default: as -o ends)",
                       .given = &choice->has_format,
                       .choice = &choice->format,
                       .choices = names};
}

et_option et_option_json(et_format_choice *choice)
{
    return (et_option){"json", NULL, "short for --format json", .given = &choice->wants_json};
}

static bool parse_key(void *target, const char *text, et_error *error)
{
    const et_option plain = {.choice = target, .choices = et_grouping_names};
    et_error expected;
    return et_option_store(&plain, text, &expected) ||
           et_fail(error, "%s, as in --by server", expected.message);
}

et_option et_option_by(et_format_choice *choice)
{
    return (et_option){"by",
                       "KEY",
                       "totals by client, server, pair, port or time",
                       .given = &choice->has_key,
                       .parse = parse_key,
                       .target = &choice->key};
}

et_grouping et_grouping_chosen(const et_format_choice *choice)
{
    return choice->has_key ? (et_grouping)(ET_BY_CLIENT + choice->key) : ET_BY_NOTHING;
}

/* -1 unless the name is that of a report. */
static int format_named(const char *path)
{
    const char *named = et_format_of_name(path);
    for (int format = 0; named && names[format]; format++)
        if (strcmp(named, names[format]) == 0)
            return format;
    return -1;
}

et_format et_format_chosen(const et_format_choice *choice, const et_command *command,
                           const char *output)
{
    if (choice->wants_json && choice->has_format && choice->format != ET_FORMAT_JSON)
        et_exit_usage(command, "--json contradicts --format %s", names[choice->format]);
    int format = choice->wants_json ? ET_FORMAT_JSON : choice->format;
    int named = format_named(output);
    /* Every format is a text. */
    if (named < 0 || named == ET_FORMAT_TEXT)
        return (et_format)format;
    if (named != format && (choice->wants_json || choice->has_format))
        et_exit_usage(command, "--%s%s contradicts the name '%s'; end it in .%s",
                      choice->wants_json ? "" : "format ", names[format], output,
                      format == ET_FORMAT_TEXT ? "txt" : names[format]);
    return (et_format)named;
}

bool et_check_report_name(const char *path, et_error *error)
{
    return format_named(path) >= 0 || et_check_name(path, "a report", error);
}
