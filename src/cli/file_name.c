#include "file_name.h"

#include "eifeltrace/base/array.h"
#include <string.h>
#include <strings.h>

#define PICTURE "a picture; 'eifeltrace plot' draws those"

static const struct kind {
    const char *format;
    const char *extensions[10];
    const char *description;
} kinds[] = {
    {"text", {"txt", "text", "log"}, "a text"},
    {"json", {"json"}, "a JSON file"},
    {"jsonl", {"jsonl", "ndjson"}, "a JSON Lines file"},
    {"csv", {"csv"}, "a CSV file"},
    {"html", {"html", "htm"}, "a web page"},
    {"pcapng", {"pcapng", "ntar", "cap"}, "a capture; 'eifeltrace annotate' writes those"},
    {"pcap", {"pcap", "dmp"}, "a pcap file; 'eifeltrace annotate' writes .pcapng"},
    {"png", {"png"}, PICTURE},
    {"svg", {"svg"}, PICTURE},
    {"pdf", {"pdf"}, PICTURE},
    {"picture",
     {"jpg", "jpeg", "gif", "webp", "bmp", "tif", "tiff", "eps", "ps"},
     "a picture; 'eifeltrace plot' draws .png, .svg and .pdf"},
    {"data",
     {"tsv", "xml", "yaml", "yml", "xls", "xlsx", "ods", "parquet", "docx"},
     "a format that eifeltrace lacks; convert its .csv or .json"},
    {"packed",
     {"gz", "zst", "xz", "bz2", "lz4", "zip", "7z", "tgz", "svgz"},
     "a packed file; write to -o - and pipe that into the packer"},
};

/* tcpdump -C puts a number after the extension. */
static bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    size_t length = strlen(extension);
    if (!dot || strncasecmp(dot + 1, extension, length) != 0)
        return false;
    const char *rest = dot + 1 + length;
    return !rest[strstr(extension, "cap") ? strspn(rest, "0123456789") : 0];
}

static const struct kind *find_kind(const char *path)
{
    for (size_t i = 0; path && i < ET_COUNT(kinds); i++)
        for (const char *const *extension = kinds[i].extensions; *extension; extension++)
            if (has_extension(path, *extension))
                return &kinds[i];
    return NULL;
}

const char *et_format_of_name(const char *path)
{
    const struct kind *kind = find_kind(path);
    return kind ? kind->format : NULL;
}

bool et_check_name(const char *path, const char *format, et_error *error)
{
    const struct kind *kind = find_kind(path);
    return !kind || strcmp(kind->format, format) == 0 ||
           et_fail(error, "cannot write %s to %s, which is the name of %s", format, path,
                   kind->description);
}
