/* Finds the reports in the inputs, and checks that they fit together. */
#include "merger.h"

#include "eifeltrace/base/sort.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *base_name(const et_capture_record *capture)
{
    const char *slash = strrchr(capture->files[0], '/');
    return slash ? slash + 1 : capture->files[0];
}

static bool is_same_text(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool has_same_tunnels(const et_capture_record *a, const et_capture_record *b)
{
    for (size_t i = 0; i < a->tunnel_port_count && i < b->tunnel_port_count; i++)
        if (strcmp(a->tunnel_ports[i], b->tunnel_ports[i]) != 0)
            return false;
    return a->tunnel_port_count == b->tunnel_port_count;
}

/* The folder does not count: it can differ from one machine to the next. */
static bool is_same_analysis(const et_capture_record *a, const et_capture_record *b)
{
    /* Older reports have no fingerprint. */
    if (a->fingerprint && b->fingerprint && a->fingerprint != b->fingerprint)
        return false;
    return a->traffic.start == b->traffic.start && a->traffic.duration == b->traffic.duration &&
           a->traffic.packets == b->traffic.packets && is_same_text(base_name(a), base_name(b)) &&
           is_same_text(a->filter, b->filter) && a->split_vlans == b->split_vlans &&
           has_same_tunnels(a, b) && a->has_only_flow == b->has_only_flow &&
           a->only_flow == b->only_flow && is_same_text(a->only_endpoint, b->only_endpoint) &&
           et_capture_period(a).from == et_capture_period(b).from &&
           et_capture_period(a).to == et_capture_period(b).to;
}

static const et_part *find_part(const et_merger *merger, const et_capture_record *capture)
{
    for (size_t i = 0; i < merger->parts.count; i++) {
        const et_part *part = &merger->parts.items[i];
        for (size_t j = 0; j < part->capture_count; j++)
            if (is_same_analysis(capture, &merger->captures.items[part->first_capture + j]))
                return part;
    }
    return NULL;
}

static bool is_well_formed(const et_summary *summary)
{
    for (size_t i = 0; i < summary->capture_count; i++) {
        const et_capture_record *capture = &summary->captures[i];
        bool is_odd_shard =
            capture->has_shard && (summary->capture_count > 1 || capture->shard.index == 0 ||
                                   capture->shard.index > capture->shard.count);
        if (capture->file_count == 0 || capture->traffic.duration < 0 || is_odd_shard)
            return false;
    }
    return summary->capture_count > 0;
}

static bool check_summary(const et_part *part, const et_summary *summary, et_error *error)
{
    const char *name = part->file->name;
    if (!is_well_formed(summary))
        return et_fail(error, "%s: the field 'captures' is wrong; run its analysis again", name);
    if (summary->flows != part->flow_count)
        return et_fail(error,
                       "%s is cut off or edited: a summary counts %" PRIu64 " flows, but %" PRIu64
                       " precede it; run its analysis again",
                       name, summary->flows, part->flow_count);
    const et_capture_record *capture = &summary->captures[0];
    if (capture->has_shard && capture->reading == ET_READING_INTERRUPTED)
        return et_fail(error, "%s: shard %" PRIu32 "/%" PRIu32 " was interrupted; run it again",
                       name, capture->shard.index, capture->shard.count);
    return true;
}

/* Those about flows or the report are worked out again, with the new ids. */
static void take_warnings(et_merger *merger, const et_summary *summary)
{
    for (size_t i = 0; i < merger->scratch_warnings.count; i++) {
        const et_warning *warning = &merger->scratch_warnings.items[i];
        size_t place = merger->warnings.count;
        if (!et_warning_is_of_flows(warning->code) && !et_warning_is_of_report(warning->code))
            et_warnings_put(&merger->warnings, warning);
        if (merger->warnings.count > place && summary->capture_count == 1)
            merger->warned_captures[place] = summary->captures[0].files[0];
    }
}

static bool take_captures(et_merger *merger, et_part *part, const et_summary *summary,
                          et_error *error)
{
    part->first_capture = merger->captures.count;
    for (size_t i = 0; i < summary->capture_count; i++) {
        const et_part *other = find_part(merger, &summary->captures[i]);
        /* Captures without TCP all look alike, and none has a flow that could count twice. */
        if (other && summary->captures[i].traffic.tcp_packets > 0)
            return et_fail(error, "%s and %s both report on %s; leave one out", other->file->name,
                           part->file->name, summary->captures[i].files[0]);
        et_capture_record *capture = ET_ARRAY_PUSH(&merger->captures);
        if (!capture)
            return et_fail_memory(error);
        *capture = summary->captures[i];
        capture->has_shard = false;
    }
    take_warnings(merger, summary);
    return true;
}

static bool join_shards(et_merger *merger, et_part *part, const et_part *sibling, et_error *error)
{
    et_capture_record *capture = &merger->captures.items[sibling->first_capture];
    if (part->shard.count != sibling->shard.count)
        return et_fail(error,
                       "%s is one of %" PRIu32 " shards of %s, but %s is one of %" PRIu32
                       "; leave out those of an older run",
                       part->file->name, part->shard.count, capture->files[0], sibling->file->name,
                       sibling->shard.count);
    part->first_capture = sibling->first_capture;
    capture->flows += part->flow_count;
    return true;
}

static bool add_part(et_merger *merger, et_part part, et_error *error)
{
    et_summary summary;
    if (!et_line_read_summary(part.file, &merger->store, &summary, &merger->scratch_warnings,
                              error) ||
        !check_summary(&part, &summary, error))
        return false;
    part.capture_count = summary.capture_count;
    part.shard = summary.captures[0].shard;
    const et_part *sibling = part.shard.count > 0 ? find_part(merger, summary.captures) : NULL;
    if (!(sibling && sibling->shard.count > 0 ? join_shards(merger, &part, sibling, error)
                                              : take_captures(merger, &part, &summary, error)))
        return false;
    et_part *added = ET_ARRAY_PUSH(&merger->parts);
    if (!added)
        return et_fail_memory(error);
    *added = part;
    return true;
}

static bool add_parts(et_merger *merger, et_jsonl_file *file, et_error *error)
{
    et_part part = {.file = file, .start = file->next};
    while (et_jsonl_read(file, error)) {
        if (file->length == 0)
            return part.flow_count == 0 ||
                   et_fail(error, "%s is cut off before its summary; run its analysis again",
                           file->name);
        et_line_head head;
        if (!et_line_read_head(file, &head, error))
            return false;
        if (!head.is_summary) {
            part.flow_count++;
            continue;
        }
        if (!add_part(merger, part, error))
            return false;
        part = (et_part){.file = file, .start = file->next};
    }
    return false;
}

static int compare_parts(const void *left, const void *right)
{
    const et_part *a = left;
    const et_part *b = right;
    if (a->first_capture != b->first_capture)
        return ET_COMPARE(a->first_capture, b->first_capture);
    if (a->shard.index != b->shard.index)
        return ET_COMPARE(a->shard.index, b->shard.index);
    return ET_COMPARE(a->file, b->file);
}

/* The parts are sorted, so each shard must be followed by the next of its capture. */
static bool check_shard(const et_merger *merger, size_t index, et_error *error)
{
    const et_part *part = &merger->parts.items[index];
    const char *capture = merger->captures.items[part->first_capture].files[0];
    bool is_first = index == 0 || part[-1].first_capture != part->first_capture;
    bool is_last = index + 1 == merger->parts.count || part[1].first_capture != part->first_capture;
    uint64_t following = is_last ? part->shard.count + UINT64_C(1) : part[1].shard.index;
    if (!is_last && following == part->shard.index)
        return et_fail(
            error, "shard %" PRIu32 "/%" PRIu32 " of %s is repeated, in %s and %s; leave one out",
            part->shard.index, part->shard.count, capture, part->file->name, part[1].file->name);
    uint64_t missing = is_first && part->shard.index > 1 ? 1 : part->shard.index + UINT64_C(1);
    if (missing == following)
        return true;
    return et_fail(error,
                   "shard %" PRIu64 "/%" PRIu32 " of %s is missing; make it from the same capture, "
                   "with the options of %s",
                   missing, part->shard.count, capture, part->file->name);
}

static bool arrange(et_merger *merger, et_error *error)
{
    ET_SORT(&merger->parts, compare_parts);
    for (size_t i = 0; i < merger->parts.count; i++)
        if (merger->parts.items[i].shard.count > 0 && !check_shard(merger, i, error))
            return false;
    uint64_t flows = 0;
    for (size_t i = 0; i < merger->captures.count; i++) {
        merger->captures.items[i].first_flow = flows;
        flows += merger->captures.items[i].flows;
    }
    return true;
}

et_merger *et_merger_open(const char *const *paths, size_t count, et_error *error)
{
    et_merger *merger = calloc(1, sizeof *merger);
    if (!merger || !(merger->files = calloc(count, sizeof *merger->files))) {
        free(merger);
        et_fail_memory(error);
        return NULL;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        et_jsonl_file *file = &merger->files[merger->file_count++];
        ok = et_jsonl_open(file, paths[i], &merger->spool, error) && add_parts(merger, file, error);
        et_jsonl_pause(file);
    }
    if (ok && arrange(merger, error))
        return merger;
    et_merger_close(merger);
    return NULL;
}

void et_merger_close(et_merger *merger)
{
    if (!merger)
        return;
    for (size_t i = 0; i < merger->file_count; i++)
        et_jsonl_close(&merger->files[i]);
    if (merger->spool)
        (void)fclose(merger->spool);
    free(merger->files);
    free(merger->parts.items);
    free(merger->captures.items);
    et_json_store_free(&merger->store);
    free(merger);
}
