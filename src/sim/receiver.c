#include "receiver.h"

enum {
    AFTER_SYN = 1,
    AFTER_FIN = 2,
};

static const et_range no_duplicate;

void et_sim_receiver_init(et_sim_receiver *receiver, et_sim_host host)
{
    *receiver = (et_sim_receiver){
        .host = host,
        .rto = et_sim_rto_init(host.settings, (et_sim_dice){{0}}),
        .fin = ET_SIM_NEVER,
        .ack_deadline = ET_SIM_NEVER,
        .resend_deadline = ET_SIM_NEVER,
    };
}

/* Sends, or sends again, its SYN or its FIN. */
static void send_control(et_sim_receiver *receiver, et_time now)
{
    const et_seq seq = receiver->acked;
    receiver->syn_ack_time = receiver->host.sent_max == 0 ? now : ET_SIM_NEVER;
    receiver->resend_deadline = now + receiver->rto.standard;
    receiver->ack_deadline = ET_SIM_NEVER;
    et_sim_host_send(
        &receiver->host, now,
        (et_sim_packet){.range = {seq, seq + 1}, .flags = seq == 0 ? ET_SIM_SYN : ET_SIM_FIN});
}

static void send_ack(et_sim_receiver *receiver, et_time now, et_range duplicate)
{
    const et_sim_end_settings *settings = receiver->host.settings;
    et_sim_packet ack = et_sim_host_bare_ack(&receiver->host);
    if (settings->sack) {
        const size_t room = ET_SIM_SACK_BLOCKS - (settings->timestamps ? 1 : 0);
        size_t count = 0;
        if (settings->dsack && !et_range_is_empty(duplicate))
            ack.sack[count++] = duplicate;
        count += et_sim_blocks_recent(&receiver->out_of_order, &ack.sack[count], room - count);
        ack.sack_count = (uint8_t)count;
    }
    receiver->ack_deadline = ET_SIM_NEVER;
    et_sim_host_send(&receiver->host, now, ack);
}

static void on_syn(et_sim_receiver *receiver, et_time now)
{
    if (receiver->acked == 0) {
        receiver->host.expected = AFTER_SYN;
        send_control(receiver, now);
    } else {
        send_ack(receiver, now, no_duplicate);
    }
}

static void on_ack(et_sim_receiver *receiver, et_time now, et_seq ack)
{
    if (ack <= receiver->acked)
        return;
    if (receiver->syn_ack_time != ET_SIM_NEVER)
        et_sim_rto_sample(&receiver->rto, now - receiver->syn_ack_time);
    receiver->acked = ack;
    receiver->resend_deadline = ET_SIM_NEVER;
}

/* Segments keep their bounds when they are resent, so each is wholly new or wholly old. */
static bool is_duplicate(const et_sim_receiver *receiver, et_range range)
{
    return range.end <= receiver->host.expected ||
           et_sim_blocks_missing(&receiver->out_of_order, range) == 0;
}

static bool on_duplicate(et_sim_receiver *receiver, et_time now, et_range range)
{
    /* RFC 2883, 4: the block that holds the duplicate comes right after the D-SACK. */
    if (range.start > receiver->host.expected && !et_sim_blocks_add(&receiver->out_of_order, range))
        return false;
    send_ack(receiver, now, range);
    return true;
}

static bool may_delay_ack(const et_sim_receiver *receiver, et_range range)
{
    const et_sim_host *host = &receiver->host;
    return host->settings->delayed_ack > 0 && !host->owes_xmit_echo &&
           range.start == host->expected && receiver->out_of_order.sorted.count == 0 &&
           receiver->ack_deadline == ET_SIM_NEVER;
}

static bool on_new_segment(et_sim_receiver *receiver, et_time now, const et_sim_packet *packet)
{
    et_sim_host *host = &receiver->host;
    const bool delays_ack = may_delay_ack(receiver, packet->range);
    if (!et_sim_blocks_add(&receiver->out_of_order, packet->range))
        return false;
    host->expected = et_sim_blocks_next_gap(&receiver->out_of_order, host->expected);
    et_sim_blocks_drop(&receiver->out_of_order, host->expected);
    if (et_sim_packet_has(packet, ET_SIM_FIN))
        receiver->fin = packet->range.start;

    if (host->expected > receiver->fin)
        send_control(receiver, now);
    else if (delays_ack)
        receiver->ack_deadline = now + host->settings->delayed_ack;
    else
        send_ack(receiver, now, no_duplicate);
    return true;
}

bool et_sim_receiver_receive(et_sim_receiver *receiver, et_time now, const et_sim_packet *packet)
{
    if (receiver->acked == AFTER_FIN)
        return true;
    const bool is_admitted = et_sim_host_admit(&receiver->host, packet);
    if (et_sim_packet_has(packet, ET_SIM_SYN)) {
        on_syn(receiver, now);
        return true;
    }
    if (is_admitted)
        on_ack(receiver, now, packet->ack);
    if (et_range_is_empty(packet->range))
        return true;
    if (is_duplicate(receiver, packet->range))
        return on_duplicate(receiver, now, packet->range);
    if (is_admitted)
        return on_new_segment(receiver, now, packet);
    send_ack(receiver, now, no_duplicate);
    return true;
}

bool et_sim_receiver_discards(et_sim_receiver *receiver, et_time now, const et_sim_packet *packet,
                              et_sim_dice *dice)
{
    if (et_sim_packet_payload(packet) == 0 ||
        !et_sim_dice_chance(dice, receiver->host.settings->discard) ||
        is_duplicate(receiver, packet->range))
        return false;
    if (et_sim_dice_chance(dice, 0.5))
        send_ack(receiver, now, no_duplicate);
    return true;
}

et_time et_sim_receiver_deadline(const et_sim_receiver *receiver)
{
    return et_min(receiver->ack_deadline, receiver->resend_deadline);
}

void et_sim_receiver_tick(et_sim_receiver *receiver, et_time now)
{
    if (now >= receiver->ack_deadline)
        send_ack(receiver, now, no_duplicate);
    if (now >= receiver->resend_deadline) {
        et_sim_rto_expire(&receiver->rto);
        send_control(receiver, now);
    }
}

int64_t et_sim_receiver_delivered(const et_sim_receiver *receiver)
{
    return et_max(0, et_min(receiver->host.expected, receiver->fin) - AFTER_SYN);
}

void et_sim_receiver_free(et_sim_receiver *receiver)
{
    free(receiver->out_of_order.sorted.items);
}
