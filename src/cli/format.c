#include "format.h"

#include <string.h>
#include <strings.h>

static const char *const names[] = {
    [ET_FORMAT_TEXT] = "text",
    [ET_FORMAT_JSON] = "json",
    [ET_FORMAT_JSONL] = "jsonl",
    [ET_FORMAT_CSV] = "csv",
    NULL,
};

et_option et_option_format(et_format_choice *choice)
{
    return (et_option){"format",
                       "FORMAT",
                       "text, json, jsonl or csv (default: as -o ends, or text)",
                       .given = &choice->has_format,
                       .choice = &choice->format,
                       .choices = names};
}

et_option et_option_json(et_format_choice *choice)
{
    return (et_option){"json", NULL, "short for --format json", .given = &choice->wants_json};
}

et_format et_format_chosen(const et_format_choice *choice, const et_command *command,
                           const char *output)
{
    if (choice->wants_json && choice->has_format && choice->format != ET_FORMAT_JSON)
        et_exit_usage(command, "--json contradicts --format %s", names[choice->format]);
    if (choice->wants_json)
        return ET_FORMAT_JSON;
    const char *extension = output && !choice->has_format ? strrchr(output, '.') : NULL;
    for (et_format format = 0; extension && names[format]; format++)
        if (strcasecmp(extension + 1, names[format]) == 0)
            return format;
    return (et_format)choice->format;
}

bool et_check_report_name(const char *path, et_error *error)
{
    static const struct {
        const char *extensions[6];
        const char *advice;
    } others[] = {
        {{".pcap", ".pcapng", ".cap"}, "a capture; 'eifeltrace annotate' writes those"},
        {{".png", ".svg", ".pdf"}, "a picture; 'eifeltrace plot' draws those"},
        {{".gz", ".zst", ".xz", ".bz2", ".lz4"}, "a packed file; pipe the report into the packer"},
    };
    const char *extension = path ? strrchr(path, '.') : NULL;
    for (size_t i = 0; extension && i < ET_COUNT(others); i++)
        for (const char *const *other = others[i].extensions; *other; other++)
            if (strcasecmp(extension, *other) == 0)
                return et_fail(error, "cannot write a report to %s, which is the name of %s", path,
                               others[i].advice);
    return true;
}
