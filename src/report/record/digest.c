#include "digest.h"

#include <stdlib.h>
#include <string.h>

static bool outranks(const et_direction_record *direction, uint64_t flow, const et_sender *other)
{
    if (direction->tally.total != other->direction.tally.total)
        return direction->tally.total > other->direction.tally.total;
    if (direction->facts.bytes != other->direction.facts.bytes)
        return direction->facts.bytes > other->direction.facts.bytes;
    return flow < other->flow;
}

static void rank_sender(et_digest *digest, const et_flow_record *flow, et_side side)
{
    const et_direction_record *direction = &flow->directions[side];
    if (direction->tally.total == 0 && direction->facts.bytes == 0)
        return;
    digest->busy_senders++;
    digest->resending_senders += direction->tally.total > 0;
    size_t rank = digest->sender_count;
    while (rank > 0 && outranks(direction, flow->id, &digest->senders[rank - 1]))
        rank--;
    if (rank == ET_DIGEST_SENDERS)
        return;
    if (digest->sender_count < ET_DIGEST_SENDERS)
        digest->sender_count++;
    et_sender *place = &digest->senders[rank];
    memmove(place + 1, place, (digest->sender_count - 1 - rank) * sizeof *place);
    *place = (et_sender){flow->capture, flow->id, *direction,
                         flow->directions[et_side_other(side)].facts.endpoint};
}

/* A needless retransmission counts double: it could have been avoided. */
static uint64_t harm(const et_tally *tally)
{
    return tally->total + tally->counts[ET_VERDICT_SPURIOUS];
}

static bool is_worse(const et_tally *tally, uint64_t flow, const et_digest *digest)
{
    uint64_t worst = harm(&digest->worst.episode.tally);
    return harm(tally) != worst ? harm(tally) > worst : flow < digest->worst.flow;
}

static void rank_episodes(et_digest *digest, const et_flow_record *flow)
{
    for (size_t i = 0; i < flow->episode_count; i++) {
        et_episode_record episode;
        flow->get_episode(flow->source, i, ET_IN_BRIEF, &episode);
        if (is_worse(&episode.tally, flow->id, digest)) {
            digest->worst.capture = flow->capture;
            digest->worst.flow = flow->id;
            digest->worst.episode = episode;
        }
    }
}

static void count_unknown_reason(et_digest *digest, const char *reason)
{
    for (size_t i = 0; i < ET_DIGEST_REASONS; i++) {
        if (!digest->unknown_reasons[i].text)
            digest->unknown_reasons[i].text = reason;
        if (strcmp(digest->unknown_reasons[i].text, reason) == 0) {
            digest->unknown_reasons[i].count++;
            return;
        }
    }
}

void et_digest_add(et_digest *digest, const et_flow_record *flow)
{
    rank_sender(digest, flow, ET_CLIENT);
    rank_sender(digest, flow, ET_SERVER);
    rank_episodes(digest, flow);
    digest->has_duplicating_path |=
        et_direction_has(&flow->directions[ET_CLIENT].facts, ET_ANOMALY_DUPLICATION) ||
        et_direction_has(&flow->directions[ET_SERVER].facts, ET_ANOMALY_DUPLICATION);
    uint64_t unknown = flow->directions[ET_CLIENT].tally.counts[ET_VERDICT_UNKNOWN] +
                       flow->directions[ET_SERVER].tally.counts[ET_VERDICT_UNKNOWN];
    for (size_t i = 0; unknown > 0 && i < flow->retransmission_count; i++) {
        et_retransmission_record record;
        flow->get_retransmission(flow->source, i, ET_IN_BRIEF, &record);
        if (record.verdict == ET_VERDICT_UNKNOWN)
            count_unknown_reason(digest, record.reason);
    }
}

const char *et_digest_unknown_reason(const et_digest *digest, uint64_t *count)
{
    const char *best = NULL;
    *count = 0;
    for (size_t i = 0; i < ET_DIGEST_REASONS && digest->unknown_reasons[i].text; i++) {
        const char *text = digest->unknown_reasons[i].text;
        uint64_t times = digest->unknown_reasons[i].count;
        if (!best || times > *count || (times == *count && strcmp(text, best) < 0)) {
            best = text;
            *count = times;
        }
    }
    return best;
}

void et_digest_free(et_digest *digest)
{
    free(digest->details);
}
