#include "episode.h"

#include "path.h"
#include "resends.h"
#include "scoreboard.h"
#include "trigger.h"

static et_episode *last_episode(const et_stream *stream)
{
    const et_recovery *recovery = stream->recovery;
    return recovery->has_episode ? &stream->flow->episodes.items[recovery->episode] : NULL;
}

/* Away from the sender, an episode's last ACK passes while its copies are still on their way. */
static et_episode *episode_under_way(const et_stream *stream, const et_retransmission *resend)
{
    et_episode *episode = last_episode(stream);
    if (!episode || !episode->is_complete)
        return episode;
    bool continues = resend->seq < stream->recovery->recover &&
                     resend->seq >= episode->outstanding.start &&
                     !(resend->overtakers && episode->trigger != ET_TRIGGER_FAST);
    return continues ? episode : NULL;
}

static et_episode *open_episode(et_stream *stream, const et_retransmission *resend)
{
    et_recovery *recovery = stream->recovery;
    et_episode *episode = ET_ARRAY_PUSH(&stream->flow->episodes);
    if (!episode)
        return NULL;
    recovery->episode = (uint32_t)(stream->flow->episodes.count - 1);
    recovery->has_episode = true;
    recovery->is_watching_flight = false;
    const et_span *sacked =
        resend->has_sack_above ? et_range_map_seek(&stream->spans, stream->sack_high - 1) : NULL;
    if (sacked && sacked->frame > recovery->turn)
        recovery->turn = sacked->frame;
    recovery->recover = resend->seq + resend->flight;
    *episode = (et_episode){
        .first_frame = resend->frame,
        .start_time = resend->time,
        .outstanding = {et_min(stream->una, resend->seq), recovery->recover},
        .opener = et_resends_index(stream, resend),
        .dupacks = stream->dupacks,
        .total_dupacks = stream->dupacks,
        .dsack_dupacks = stream->dsack_dupacks,
        .from = stream->side,
        .trigger = resend->trigger,
        .is_complete = stream->una >= recovery->recover,
    };
    return episode;
}

static void note_timeout(et_stream *stream, et_episode *episode, const et_retransmission *resend)
{
    et_recovery *recovery = stream->recovery;
    episode->timeouts = et_saturate16(episode->timeouts + 1);
    episode->last_timeout = et_resends_index(stream, resend);
    /* The sender starts again from the oldest segment, and takes in all that it has sent since. */
    recovery->recover = et_max(recovery->recover, resend->seq + resend->flight);
    /* F-RTO may begin within a fast recovery only without SACK, and never within go-back-N. */
    const bool is_eligible =
        episode->trigger == ET_TRIGGER_TIMEOUT
            ? !episode->first_ack.frame
            : !et_stream_trusts_sack(stream) &&
                  (!episode->frto.is_running || !episode->frto.first.covers_resend);
    if (is_eligible) {
        episode->frto = (et_frto_facts){.resend = (uint32_t)(resend->frame - episode->first_frame),
                                        .is_running = true};
        recovery->frto_resend_end = et_retransmission_range(resend).end;
    }
}

bool et_episode_on_resend(et_stream *stream, et_retransmission *resend)
{
    et_episode *episode = episode_under_way(stream, resend);
    resend->trigger = (uint8_t)et_trigger_read(stream, resend, episode);
    if (!episode || episode->trigger == ET_TRIGGER_PROBE)
        episode = open_episode(stream, resend);
    if (!episode)
        return false;
    resend->episode = stream->recovery->episode;
    resend->follows_timeout = episode->timeouts > 0;
    episode->resends++;
    episode->last = et_resends_index(stream, resend);
    episode->last_frame = resend->frame;
    episode->end_time = resend->time;
    if (!episode->first_ack.frame && resend->seq <= episode->outstanding.start)
        episode->head_resends = et_saturate16(episode->head_resends + 1);
    if (!episode->frto.second.frame)
        episode->frto.resent_more = true;
    if (resend->trigger == ET_TRIGGER_TIMEOUT)
        note_timeout(stream, episode, resend);
    return true;
}

bool et_episode_is_going_back(const et_stream *stream, et_time now)
{
    const et_episode *episode = stream->recovery ? last_episode(stream) : NULL;
    return episode && episode->timeouts &&
           now - stream->flow->retransmissions.items[episode->last].time <
               3 * et_path_round_trip(stream);
}

void et_episode_on_new_data(et_stream *stream)
{
    et_episode *episode = last_episode(stream);
    if (episode->frto.first.frame && !episode->frto.second.frame)
        episode->frto.sent_new_data = true;
    if (stream->recovery->is_watching_flight) {
        episode->has_flight_after = true;
        episode->flight_after =
            et_saturate32(et_max(episode->flight_after, stream->max - stream->una));
    }
}

/* The SACK form of F-RTO waits for the retransmission to be acknowledged; the basic form not. */
static void note_frto_ack(et_stream *stream, et_episode *episode, const et_ack *ack)
{
    et_recovery *recovery = stream->recovery;
    const et_packet *packet = ack->packet;
    et_frto_ack *slot = episode->frto.first.frame ? &episode->frto.second : &episode->frto.first;
    bool covers_resend = packet->ack >= recovery->frto_resend_end;
    if (slot->frame || (!covers_resend && et_stream_trusts_sack(stream)))
        return;
    if (slot == &episode->frto.first)
        recovery->frto_recover = stream->max;
    *slot = (et_frto_ack){
        .frame = et_frame_offset_to(episode->first_frame, packet->frame),
        .is_duplicate = !ack->advances,
        .covers_resend = covers_resend,
        .reaches_recover = packet->ack >= recovery->frto_recover,
        .passes_recover = ack->top > recovery->frto_recover,
        .has_news = ack->advances || ack->sacks_news,
    };
}

static void note_first_ack(const et_stream *stream, et_episode *episode, const et_ack *ack)
{
    const et_packet *packet = ack->packet;
    episode->first_ack.frame = packet->frame;
    episode->first_ack.acked = et_saturate32(packet->ack - stream->una);
    episode->first_ack.flight = et_saturate32(stream->max - packet->ack);
    episode->first_ack.dupacks = episode->total_dupacks;
    episode->first_ack.has_ecn_echo =
        (packet->flags & (ET_TCP_ECE | ET_TCP_SYN)) == ET_TCP_ECE && !stream->uses_accecn;
    episode->first_ack.facts = ack->facts;
    episode->first_ack.facts.passes_sent_high = packet->ack > episode->outstanding.end;
}

void et_episode_on_ack(et_stream *stream, const et_ack *ack)
{
    et_recovery *recovery = stream->recovery;
    et_episode *episode = last_episode(stream);
    const et_packet *packet = ack->packet;
    if (packet->ack > recovery->flight_mark)
        recovery->is_watching_flight = false;
    if (!ack->advances && !packet->is_duplicate_ack)
        return;
    if (episode->frto.is_running)
        note_frto_ack(stream, episode, ack);
    if (episode->is_complete)
        return;
    episode->last_frame = packet->frame;
    episode->end_time = packet->time;
    episode->total_dupacks += packet->is_duplicate_ack;
    if (ack->advances && !episode->first_ack.frame)
        note_first_ack(stream, episode, ack);
    if (packet->ack >= recovery->recover) {
        episode->is_complete = true;
        episode->flight_after = et_saturate32(stream->max - packet->ack);
        recovery->flight_mark = stream->max;
        recovery->is_watching_flight = true;
    }
}
