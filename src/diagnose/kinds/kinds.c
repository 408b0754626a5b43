#include "kinds.h"

et_trouble et_loss_pattern(const int64_t *tallies, const et_curve *curve)
{
    if (et_congestion_explains(tallies))
        return ET_TROUBLE_CONGESTION;
    if (et_policer_explains(tallies, curve))
        return ET_TROUBLE_POLICER;
    if (et_random_loss_explains(tallies) && et_policer_is_ruled_out(tallies, curve))
        return ET_TROUBLE_RANDOM_LOSS;
    return ET_TROUBLE_LOSS;
}

void et_describe(et_finding *finding, const et_total *total)
{
    static void (*const describers[ET_TROUBLE_COUNT])(const et_ticket *) = {
        [ET_TROUBLE_LOSS] = et_loss_describe,
        [ET_TROUBLE_CONGESTION] = et_congestion_describe,
        [ET_TROUBLE_POLICER] = et_policer_describe,
        [ET_TROUBLE_RANDOM_LOSS] = et_random_loss_describe,
        [ET_TROUBLE_OUTAGE] = et_outage_describe,
        [ET_TROUBLE_MTU] = et_mtu_describe,
        [ET_TROUBLE_DISCARDED] = et_discarded_describe,
        [ET_TROUBLE_DELAY] = et_delay_describe,
        [ET_TROUBLE_REORDERING] = et_reordering_describe,
        [ET_TROUBLE_DUPLICATION] = et_duplication_describe,
        [ET_TROUBLE_ACK_LOSS] = et_ack_loss_describe,
        [ET_TROUBLE_DELAYED_ACK] = et_delayed_ack_describe,
        [ET_TROUBLE_ZERO_WINDOW] = et_zero_window_describe,
        [ET_TROUBLE_HANDSHAKE] = et_handshake_describe,
    };
    const et_ticket ticket = et_ticket_of(finding, total);
    describers[finding->kind](&ticket);
}
