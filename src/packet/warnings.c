/* Words for what reading found: the fact, what it does to the results, and the way out. */
#include "eifeltrace/packet/source.h"

#include "eifeltrace/base/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

typedef struct {
    et_source_warning *items;
    size_t count;
} list;

__attribute__((format(printf, 3, 4))) static void warn(list *warnings, const char *name,
                                                       const char *format, ...)
{
    et_source_warning *warning = &warnings->items[warnings->count++];
    warning->name = name;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning->message, sizeof warning->message, format, arguments);
    va_end(arguments);
}

static et_word packets(uint64_t count)
{
    return et_text_counted(count, "packet");
}

static void warn_of_files(list *warnings, const et_reader_stats *files)
{
    if (files->cut_off)
        warn(warnings, "cut_off",
             "%s is cut off in its last record, as when a capture is killed or still running; all "
             "before that was read",
             files->cut_off);
    if (files->overlap)
        warn(warnings, "files_overlap",
             "%s begins before the previous file ends, but they were read one after the other; "
             "join simultaneous captures with mergecap, or name the other end's with --receiver",
             files->overlap);
    if (files->drops > 0)
        warn(warnings, "capture_drops",
             "the capturing program dropped %s, so retransmissions and their evidence may be "
             "missing; capture with a larger buffer (-B) or a smaller -s",
             packets(files->drops).text);
    if (files->untimed > 0)
        warn(warnings, "untimed_packets",
             "the capture has no time for %s, so round trips, triggers and verdicts that rest on "
             "timing are unreliable",
             packets(files->untimed).text);
}

static void warn_of_clock(list *warnings, const et_source_stats *stats)
{
    if (stats->clock_steps == 0 || (stats->clock_steps == 1 && stats->files.overlap))
        return;
    warn(warnings, "clock_steps_back",
         "the clock steps back %s, first at frame %" PRIu64 " and by up to %" PRId64
         " ms, so timing near there is unreliable; if the frames are merely out of order, sort "
         "them with reordercap",
         et_text_counted(stats->clock_steps, "time").text, stats->first_clock_step,
         stats->longest_clock_step / ET_MILLISECOND);
}

static void warn_of_snap_length(list *warnings, const et_source_stats *stats)
{
    if (stats->cut_options > 0)
        warn(warnings, "options_cut",
             "the snap length cut the TCP options of %s, which hides timestamps or SACK blocks and "
             "weakens verdicts; capture with -s %u or more",
             packets(stats->cut_options).text, stats->snap_needed);
    if (stats->skipped[ET_SKIP_TRUNCATED] > 0)
        warn(warnings, "headers_cut",
             "the snap length cut the headers of %s, which had to be skipped; capture with -s %u "
             "or more",
             packets(stats->skipped[ET_SKIP_TRUNCATED]).text, stats->snap_needed);
}

static void warn_of_skips(list *warnings, const et_source_stats *stats)
{
    if (stats->skipped[ET_SKIP_UNKNOWN_LINK] > 0)
        warn(warnings, "unknown_link",
             "link type %u is not supported, so %s had to be skipped; if they hold IP, strip the "
             "link header with: editcap -C BYTES -L -T rawip FILE out.pcapng",
             stats->unknown_link, packets(stats->skipped[ET_SKIP_UNKNOWN_LINK]).text);
    if (stats->has_unfit_filter)
        warn(warnings, "filter_unfit",
             "the filter cannot match on a link type of this capture, so those frames were left "
             "out; filter by IP addresses and ports");
    else if (stats->tcp_packets == 0 && stats->skipped[ET_SKIP_FILTERED] > 0)
        warn(warnings, "filter_matches_nothing",
             "no TCP packet passed the filter; as in tcpdump it sees the outer headers, so tagged "
             "traffic needs 'vlan and ...'");
}

size_t et_source_warnings(const et_source_stats *stats,
                          et_source_warning warnings[ET_MAX_SOURCE_WARNINGS])
{
    list found = {warnings, 0};
    warn_of_files(&found, &stats->files);
    warn_of_clock(&found, stats);
    warn_of_snap_length(&found, stats);
    warn_of_skips(&found, stats);
    return found.count;
}
