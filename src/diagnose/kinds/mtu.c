/*
 * A link that is too narrow drops every large packet and passes every small one. With ICMP the
 * sender adapts at once (RFC 1191). Without, it is a black hole (RFC 2923): the sender times out
 * until it tries smaller segments (RFC 4821), or gives up.
 */
#include "kinds.h"

enum {
    TCP_HEADER = 20,
    IPV4_HEADER = 20,
    IPV6_HEADER = 40,
    TIMESTAMPS_OPTION = 12,
    MOST_OPTIONS = 40,
    /* No sender falls back to less, and hardly a link refuses a payload of IPv6's least MTU. */
    LEAST_FALLBACK = 480,
    ALWAYS_FITS = 1200,
};

/* The large tries passed the capture point. */
static bool did_large_ones_fail(const et_ack_wait *wait)
{
    const et_ack_wait_resends *resends = &wait->resends;
    const bool is_untried = resends->largest > wait->passed_size;
    if (wait->is_unended)
        return is_untried && resends->largest > ALWAYS_FITS && resends->tries >= 3 &&
               wait->has_handshake;
    /* A sender also falls back in an outage, but then nothing small passes meanwhile. */
    return resends->last_size < resends->largest && resends->is_last_cut &&
           (is_untried || wait->has_duplicate_acks);
}

/* They did not, but the sender's choice of a new, smaller size tells of them. */
static bool did_sender_fall_back(const et_ack_wait *wait)
{
    const et_ack_wait_resends *resends = &wait->resends;
    return !wait->is_unended && resends->lost_before && resends->is_last_cut &&
           resends->last_size >= LEAST_FALLBACK && resends->last_size != wait->passed_size &&
           resends->last_size <= ALWAYS_FITS && wait->passed_size <= ALWAYS_FITS &&
           resends->last_size + MOST_OPTIONS < wait->mss &&
           et_ack_wait_duration(wait) >= 3 * (wait->rtt + ET_RTO_MARGIN);
}

bool et_mtu_explains(const et_ack_wait *wait)
{
    return wait->resends.has_too_big || (wait->resends.spurious < wait->resends.count &&
                                         (did_large_ones_fail(wait) || did_sender_fall_back(wait)));
}

uint32_t et_mtu_of_payload(const et_direction *direction, uint32_t payload)
{
    /* A lesser one says nothing of the path, and a full one may be GRO's work. */
    if (payload < LEAST_FALLBACK || payload + MOST_OPTIONS >= direction->mss)
        return 0;
    return payload + TCP_HEADER + (direction->uses_timestamps ? TIMESTAMPS_OPTION : 0U) +
           (direction->endpoint.ip_version == 6 ? IPV6_HEADER : IPV4_HEADER);
}

uint32_t et_mtu_that_fits(const int64_t *tallies)
{
    return et_saturate32(
        tallies[tallies[ET_TALLY_ICMP_MTU] ? ET_TALLY_ICMP_MTU : ET_TALLY_PASSED_MTU]);
}

void et_mtu_describe(const et_ticket *ticket)
{
    const et_word mtu = et_text_count(ticket->finding->mtu);
    const et_stretch_of_path place = et_ticket_place(ticket);
    if (ticket->tallies[ET_TALLY_ICMP_MTU]) {
        et_ticket_open(ticket, "Path MTU");
        et_ticket_say(ticket, " ICMP said that packets of over %s bytes are too big.", mtu.text);
        et_ticket_advise(ticket,
                         "Clamp the MSS to fit that MTU at the narrow link, or check that the ICMP "
                         "messages reach %s.",
                         ticket->sender.text);
        return;
    }
    et_ticket_open(ticket, "MTU black hole");
    et_ticket_say(ticket, " Large segments were lost each time and small ones passed");
    if (ticket->finding->mtu)
        et_ticket_say(ticket, ", in packets of up to %s bytes", mtu.text);
    et_ticket_say(ticket, ".");
    et_ticket_say_where(ticket);
    et_ticket_advise(ticket,
                     "Find the link or tunnel with the smaller MTU %s. Let its ICMP \"too big\" "
                     "messages through, or clamp the MSS.",
                     place.text);
}
