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
