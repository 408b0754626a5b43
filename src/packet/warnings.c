/* Words for what reading found: the fact, what it does to the results, and the way out. */
#include "eifeltrace/packet/source.h"

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    FEW_FRAMES = 10,
    SYSTEM_PORTS = 1024,
};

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
    if (files->repeat)
        warn(
            warnings, "file_repeated",
            "%s%s was left out, as another file that was named holds all its packets",
            files->repeat,
            files->repeats > 1
                ? et_text_word(", like %s,", et_text_counted(files->repeats - 1, "other file").text)
                      .text
                : "");
    if (files->drops > files->gaps)
        warn(warnings, "capture_drops",
             "the capturing program dropped %s, so retransmissions and their evidence may be "
             "missing; capture with a larger buffer (-B) or a smaller -s",
             packets(files->drops - files->gaps).text);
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
    if (stats->cut_aggregates > 0)
        warn(warnings, "aggregates_cut",
             "the snap length hides the later packets of %s, so retransmissions and their evidence "
             "may be "
             "missing; capture 802.11 with -s 0",
             et_text_counted(stats->cut_aggregates, "A-MSDU").text);
}

static void warn_of_skips(list *warnings, const et_source_stats *stats)
{
    if (stats->skipped[ET_SKIP_UNKNOWN_LINK] > 0)
        warn(warnings, "unknown_link",
             "link type %u is not supported, so %s had to be skipped; if they hold IP, strip the "
             "link header with: editcap -C BYTES -L -T rawip FILE out.pcapng",
             stats->unknown_link, packets(stats->skipped[ET_SKIP_UNKNOWN_LINK]).text);
}

static et_word name_unread(et_unread unread)
{
    static const struct {
        et_skip skip;
        uint16_t number;
        const char *name;
    } known[] = {
        {ET_SKIP_UDP, 53, " (DNS)"},        {ET_SKIP_UDP, 443, " (QUIC)"},
        {ET_SKIP_UDP, 1194, " (OpenVPN)"},  {ET_SKIP_UDP, 4500, " (IPsec)"},
        {ET_SKIP_UDP, 4791, " (RoCE)"},     {ET_SKIP_UDP, 51820, " (WireGuard)"},
        {ET_SKIP_OTHER_IP, 132, " (SCTP)"},
    };
    const char *name = "";
    for (size_t i = 0; i < ET_COUNT(known); i++)
        if (known[i].skip == unread.skip && known[i].number == unread.number)
            name = known[i].name;
    return et_text_word(unread.skip == ET_SKIP_UDP        ? "UDP port %u%s"
                        : unread.skip == ET_SKIP_OTHER_IP ? "IP protocol %u%s"
                                                          : "EtherType 0x%04X%s",
                        unread.number, name);
}

/* A tunnel may hide one direction alone, and that of the ACKs has about a third of the packets. */
static void warn_of_unread(list *warnings, const et_source_stats *stats)
{
    et_unread unread = stats->commonest_unread;
    uint64_t frames = stats->packets - stats->skipped[ET_SKIP_FILTERED];
    if (unread.frames < FEW_FRAMES || unread.frames < frames / 4)
        return;
    et_word name = name_unread(unread);
    bool may_be_tunnel =
        unread.skip == ET_SKIP_UDP && unread.number >= SYSTEM_PORTS && !strchr(name.text, '(');
    warn(warnings, "much_skipped", "no TCP was found in %s (%s) of %s%s%s",
         packets(unread.frames).text, et_text_percent((double)unread.frames, (double)frames).text,
         name.text, may_be_tunnel ? "; if that is a tunnel, name its kind, as in " : "",
         may_be_tunnel ? et_text_word("--tunnel-port vxlan:%u", unread.number).text : "");
}

static void warn_of_tags(list *warnings, et_tags tags)
{
    const char *vlans = tags.vlans == 0 ? "" : tags.vlans == 1 ? "vlan and " : "vlan and vlan and ";
    const char *labels = tags.mpls_labels == 0   ? ""
                         : tags.mpls_labels == 1 ? "mpls and "
                                                 : "mpls and mpls and ";
    warn(warnings, "filter_matches_nothing",
         "no TCP packet passed the filter, as the TCP is inside %s; as in tcpdump, write "
         "'%s%s%s(...)'",
         tags.has_pppoe ? "PPPoE"
         : *labels      ? "MPLS"
                        : "a VLAN",
         vlans, labels, tags.has_pppoe ? "pppoes and " : "");
}

static void warn_of_filter(list *warnings, const et_source_stats *stats)
{
    const et_filter_stats *filter = &stats->filter;
    if (filter->direction_word)
        warn(warnings, "filter_unfit",
             "a link type of this capture cannot answer '%s', so those frames were left out; "
             "filter by "
             "'src host' or 'dst host', or capture with -i any",
             filter->direction_word);
    else if (filter->is_unfit)
        warn(warnings, "filter_unfit",
             "the filter cannot match on a link type of this capture, so those frames were left "
             "out; filter by IP addresses and ports");
    if (filter->is_unfit || stats->tcp_packets > 0 || stats->skipped[ET_SKIP_FILTERED] == 0)
        return;
    if (filter->misses_tags)
        warn_of_tags(warnings, filter->tags);
    else if (filter->misses_tunnel)
        warn(warnings, "filter_matches_nothing",
             "no TCP packet passed the filter, as the TCP is inside a tunnel and the filter sees "
             "the outer "
             "headers; filter by the tunnel's addresses, or choose with --flow");
    else
        warn(warnings, "filter_matches_nothing", "no TCP packet passed the filter; %s",
             filter->has_refused_tcp ? "run without it to see the capture's addresses and ports"
                                     : "run without it to see what the capture holds");
}

size_t et_source_warnings(const et_source_stats *stats,
                          et_source_warning warnings[ET_MAX_SOURCE_WARNINGS])
{
    list found = {warnings, 0};
    warn_of_files(&found, &stats->files);
    warn_of_clock(&found, stats);
    warn_of_snap_length(&found, stats);
    warn_of_skips(&found, stats);
    warn_of_unread(&found, stats);
    warn_of_filter(&found, stats);
    return found.count;
}
