#include "sender.h"
#include "wire.h"

void et_sim_sender_init(et_sim_sender *sender, et_sim_host host, et_sim_transfer transfer,
                        et_sim_dice dice, et_sim_recoveries *recoveries)
{
    *sender = (et_sim_sender){
        .host = host,
        .congestion = et_sim_congestion_init(host.settings),
        .rto = et_sim_rto_init(host.settings, dice),
        .deadline = transfer.start,
        .stop = transfer.stop,
        .fin = transfer.bytes ? 1 + transfer.bytes : ET_SIM_NEVER,
        .peer_window = 1, /* for the SYN */
        .recoveries = recoveries,
    };
}

static void restart_timer(et_sim_sender *sender, et_time now)
{
    const double window =
        (double)sender->congestion.cwnd / (double)sender->host.settings->segment_size;
    sender->deadline = now + et_sim_rto_draw(&sender->rto, window);
}

static et_sim_packet segment_at(const et_sim_sender *sender, et_seq seq)
{
    if (seq == 0 || seq == sender->fin)
        return (et_sim_packet){.range = {seq, seq + 1},
                               .flags = seq == 0 ? ET_SIM_SYN : ET_SIM_FIN};
    return (et_sim_packet){
        .range = {seq, et_min(seq + sender->host.settings->segment_size, sender->fin)}};
}

static void send_segment(et_sim_sender *sender, et_time now, const et_sim_packet *segment)
{
    if (segment->range.start < sender->congestion.max) {
        sender->timed_end = 0; /* Karn */
    } else if (sender->timed_end == 0) {
        sender->timed_end = segment->range.end;
        sender->timed_at = now;
    }
    if (sender->deadline == ET_SIM_NEVER)
        restart_timer(sender, now);
    et_sim_congestion_on_send(&sender->congestion, segment->range);
    et_sim_host_send(&sender->host, now, *segment);
}

static void send_what_fits(et_sim_sender *sender, et_time now)
{
    if (now >= sender->stop)
        sender->fin = et_min(sender->fin, et_max(1, sender->congestion.max));
    for (;;) {
        const et_seq seq = et_sim_congestion_choose(&sender->congestion);
        if (seq == ET_SIM_NEVER || seq > sender->fin)
            return;
        const et_sim_packet segment = segment_at(sender, seq);
        if (segment.range.end > sender->congestion.una + sender->peer_window)
            return;
        send_segment(sender, now, &segment);
    }
}

static void measure(et_sim_sender *sender, et_time now, const et_sim_packet *ack)
{
    const et_sim_end_settings *settings = sender->host.settings;
    if (settings->timestamps) {
        const int64_t ticks = et_sim_host_clock(&sender->host, now) - ack->tsecr;
        et_sim_rto_sample(&sender->rto, ticks * settings->granularity);
    } else if (sender->timed_end > 0 && ack->ack >= sender->timed_end) {
        et_sim_rto_sample(&sender->rto, now - sender->timed_at);
        sender->timed_end = 0;
    } else if (!sender->rto.has_sample) {
        /* RFC 6298, 5.7: the SYN timed out. */
        sender->rto.standard = et_max(sender->rto.standard, 3 * ET_SECOND);
    }
}

static void on_advance(et_sim_sender *sender, et_time now, const et_sim_packet *ack)
{
    measure(sender, now, ack);
    et_sim_congestion_advance(&sender->congestion, ack->ack);
    sender->recoveries->undone += et_sim_undo_respond(&sender->undo, &sender->congestion, ack);
    if (ack->ack < sender->congestion.max)
        restart_timer(sender, now);
    else
        sender->deadline = ET_SIM_NEVER;
}

static void remember_for_undo(et_sim_sender *sender, et_time now)
{
    et_sim_undo_remember(&sender->undo, &sender->congestion, et_sim_host_clock(&sender->host, now));
}

/* RFC 5681, 2. */
static bool is_duplicate_ack(const et_sim_sender *sender, const et_sim_packet *packet,
                             int64_t window)
{
    return packet->ack == sender->congestion.una && packet->ack < sender->congestion.max &&
           et_range_is_empty(packet->range) && window == sender->peer_window;
}

bool et_sim_sender_receive(et_sim_sender *sender, et_time now, const et_sim_packet *packet)
{
    et_sim_host *host = &sender->host;
    if (!et_sim_host_admit(host, packet))
        return true;
    const int64_t window = et_sim_wire_window(host->settings, packet);
    const bool is_duplicate = is_duplicate_ack(sender, packet, window);
    sender->peer_window = window;
    if (!et_range_is_empty(packet->range)) {
        host->expected = et_max(host->expected, packet->range.end);
        et_sim_host_send(host, now, et_sim_host_bare_ack(host));
    }
    if (packet->ack > sender->congestion.una)
        on_advance(sender, now, packet);
    if ((is_duplicate || packet->sack_count > 0) &&
        !et_sim_congestion_note_ack(&sender->congestion, packet))
        return false;
    if (et_sim_congestion_sees_loss(&sender->congestion)) {
        sender->recoveries->fast_retransmits++;
        remember_for_undo(sender, now);
        et_sim_congestion_fast_retransmit(&sender->congestion);
    }
    send_what_fits(sender, now);
    return true;
}

void et_sim_sender_tick(et_sim_sender *sender, et_time now)
{
    if (now < sender->deadline)
        return;
    if (sender->congestion.max > 0) {
        sender->recoveries->timeouts++;
        remember_for_undo(sender, now);
        et_sim_congestion_time_out(&sender->congestion);
        et_sim_rto_expire(&sender->rto);
    }
    restart_timer(sender, now);
    send_what_fits(sender, now);
}

void et_sim_sender_free(et_sim_sender *sender)
{
    free(sender->congestion.sacked.sorted.items);
}
