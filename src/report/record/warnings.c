#include "eifeltrace/report/warnings.h"

#include "eifeltrace/base/text.h"
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

enum {
    RETIRED = ET_ANOMALY_COUNT,
    RECORDED_TWICE,
};

static const struct {
    const char *code;
    const char *message;
} flow_kinds[] = {
    [ET_ANOMALY_FORGED_ECHO] = {"forged_echo", "the receiver echoed timestamps that were never "
                                               "sent, so its echoes were not trusted"},
    [ET_ANOMALY_STRAY_SACK] = {"stray_sack",
                               "SACK blocks lie outside anything sent (a firewall may be rewriting "
                               "sequence numbers), so they were not trusted"},
    [ET_ANOMALY_DUPLICATION] = {"duplication",
                                "the path duplicates packets, so the receiver's reports of "
                                "duplicates (D-SACKs) prove nothing"},
    [ET_ANOMALY_BROKEN_XMIT] = {"broken_xmit", "the receiver set Xmit-Echo in answer to no "
                                               "retransmission, so the flag was not trusted"},
    [ET_ANOMALY_CAPTURE_GAP] = {"capture_gap",
                                "the capture lacks data that the receiver acknowledged, so "
                                "retransmissions may be missing too"},
    [ET_ANOMALY_ONE_WAY] = {"one_way", "only one direction is in the capture, and without ACKs "
                                       "little can be judged"},
    [ET_ANOMALY_RANGE_LIMIT] = {"range_limit", "too many segments were unacknowledged at once, so "
                                               "the oldest were forgotten"},
    [RETIRED] = {"retired", "dropped while still open to stay within --max-flows, so later packets "
                            "count as a new flow; raise --max-flows, or use --shard"},
    [RECORDED_TWICE] = {"recorded_twice", NULL},
};
_Static_assert(ET_COUNT(flow_kinds) == ET_COUNT(((et_flow_warnings *)0)->kinds),
               "each anomaly needs a warning");

static const char *const copy_places[ET_COPY_PLACE_COUNT] = {
    [ET_COPY_SAME_TAP] = "at the same capture point (a mirror port, or pktmon's components)",
    [ET_COPY_OTHER_TAP] = "at another interface or hop (tcpdump -i any, or captures merged)",
    [ET_COPY_PAST_NAT] = "past a NAT (as a flow of its own)",
};

const char *et_anomaly_name(et_anomaly anomaly)
{
    return flow_kinds[anomaly].code;
}

bool et_warning_is_of_flows(const char *code)
{
    for (size_t i = 0; i < ET_COUNT(flow_kinds); i++)
        if (strcmp(code, flow_kinds[i].code) == 0)
            return true;
    return false;
}

bool et_warning_is_of_report(const char *code)
{
    return strcmp(code, "no_diagnosis") == 0 || strcmp(code, "findings_cut") == 0 ||
           strcmp(code, "groups_cut") == 0;
}

void et_warnings_put(et_warnings *warnings, const et_warning *warning)
{
    for (size_t i = 0; i < warnings->count; i++) {
        if (strcmp(warnings->items[i].code, warning->code) == 0) {
            warnings->items[i].count += warning->count;
            return;
        }
    }
    if (warnings->count < ET_MAX_WARNINGS)
        warnings->items[warnings->count++] = *warning;
}

void et_warnings_add(et_warnings *warnings, const char *code, const char *format, ...)
{
    et_warning warning = {.count = 1};
    (void)snprintf(warning.code, sizeof warning.code, "%s", code);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning.message, sizeof warning.message, format, arguments);
    va_end(arguments);
    et_warnings_put(warnings, &warning);
}

void et_flow_warnings_count(et_flow_warnings *counts, uint64_t flow_id, const et_direction *client,
                            const et_direction *server, et_ending ending)
{
    unsigned kinds = client->anomalies | server->anomalies;
    if (ending == ET_ENDING_RETIRED)
        kinds |= 1U << RETIRED;
    if (client->copy_places | server->copy_places) {
        kinds |= 1U << RECORDED_TWICE;
        counts->copies += (uint64_t)client->capture_copies + server->capture_copies;
        counts->copy_places |= client->copy_places | server->copy_places;
    }
    for (size_t i = 0; kinds >> i != 0; i++) {
        if ((kinds >> i & 1) == 0)
            continue;
        if (counts->kinds[i].count++ == 0 || flow_id < counts->kinds[i].lowest_id)
            counts->kinds[i].lowest_id = flow_id;
    }
}

static void describe_copies(const et_flow_warnings *counts, char *text, size_t size)
{
    const char *places[ET_COPY_PLACE_COUNT] = {"", "", ""};
    size_t count = 0;
    for (size_t place = 0; place < ET_COPY_PLACE_COUNT; place++)
        if (counts->copy_places >> place & 1)
            places[count++] = copy_places[place];
    (void)snprintf(text, size, "%s set aside, as recorded again %s%s%s%s%s",
                   et_text_counted(counts->copies, "packet").text, places[0],
                   count > 1 ? " and " : "", places[1], count > 2 ? " and " : "", places[2]);
}

void et_warnings_add_flows(et_warnings *warnings, const et_flow_warnings *counts)
{
    for (size_t i = 0; i < ET_COUNT(flow_kinds); i++) {
        et_warning warning = {.count = counts->kinds[i].count};
        if (warning.count == 0)
            continue;
        et_word others = {0};
        if (warning.count > 1)
            others = et_text_word(" and %s", et_text_counted(warning.count - 1, "other").text);
        char copies[sizeof warning.message / 2];
        if (i == RECORDED_TWICE)
            describe_copies(counts, copies, sizeof copies);
        (void)snprintf(warning.code, sizeof warning.code, "%s", flow_kinds[i].code);
        (void)snprintf(warning.message, sizeof warning.message, "flow %" PRIu64 "%s: %s",
                       counts->kinds[i].lowest_id, others.text,
                       i == RECORDED_TWICE ? copies : flow_kinds[i].message);
        et_warnings_put(warnings, &warning);
    }
}
