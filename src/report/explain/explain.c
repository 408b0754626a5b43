#include "eifeltrace/report/explain.h"

#include "packets.h"
#include "verdict.h"

#include <inttypes.h>

enum {
    RELATED_SHOWN = 5
};

static const char *control_words(const et_packet *packet)
{
    if (packet->flags & ET_TCP_RST)
        return "a reset";
    if (packet->has_dsack)
        return "an ACK with a D-SACK, which reports data that arrived twice";
    return packet->is_duplicate_ack ? "a duplicate ACK" : "an ACK without data";
}

static const char *role_words(const et_packet *packet)
{
    switch ((et_role)packet->role) {
    case ET_ROLE_ORIGINAL:
    case ET_ROLE_RETRANSMISSION:
        break;
    case ET_ROLE_CONTROL:
        return control_words(packet);
    case ET_ROLE_LATE_ORIGINAL:
        return "an out-of-order segment, sent once and overtaken on its way to the capture point";
    case ET_ROLE_NETWORK_COPY:
        return "a copy that the network made of an earlier packet";
    case ET_ROLE_CAPTURE_COPY:
        return "a copy that the capture made, as on a mirror port or with 'tcpdump -i any'";
    case ET_ROLE_STRAY:
        return "a stray segment, whose sequence number does not fit the connection";
    case ET_ROLE_ICMP:
        return "an ICMP error about a segment";
    case ET_ROLE_KEEP_ALIVE:
        return "a keep-alive, which repeats an old sequence number to draw an ACK";
    case ET_ROLE_WINDOW_PROBE:
        return "a zero-window probe, which asks whether the receiver has room again";
    }
    if (packet->flags & ET_TCP_SYN)
        return packet->flags & ET_TCP_ACK ? "the first SYN-ACK" : "the first SYN";
    return packet->length ? "the first transmission of its bytes" : "the first FIN of its side";
}

/* How a retransmission concerns the packet; NULL if it does not. */
static const char *relation(const et_packet *packet, const et_retransmission *resend,
                            const et_judgement *judgement)
{
    if (resend->from == packet->from &&
        et_range_overlaps(et_retransmission_range(resend), et_packet_range(packet)))
        return "resends its bytes";
    for (size_t i = 0; i < judgement->evidence_count; i++)
        if (judgement->evidence[i].frame == packet->frame)
            return "cites it as evidence";
    return NULL;
}

static void explain_other(const et_page *page, const et_view *view, const et_judgements *judgements,
                          const et_packet *packet)
{
    const et_flow *flow = &view->stretch;
    et_page_paragraph(page,
                      "Frame %" PRIu64 " is not a retransmission. It is %s, in flow %" PRIu64 ".",
                      packet->frame, role_words(packet), flow->id);
    et_cast cast = {.packets = &view->packets};
    et_cast_add(&cast, packet->frame, "");
    fputc('\n', page->stream);
    et_cast_put(page, &cast);
    int shown = 0;
    for (size_t i = 0; i < flow->retransmissions.count && shown < RELATED_SHOWN; i++) {
        const et_retransmission *resend = &flow->retransmissions.items[i];
        const et_judgement *judgement = &judgements->retransmissions[i];
        const char *how = relation(packet, resend, judgement);
        if (!how)
            continue;
        if (shown++ == 0)
            fputc('\n', page->stream);
        et_page_paragraph(page, "The retransmission in frame %" PRIu64 " (%s) %s.", resend->frame,
                          et_verdict_name(judgement->verdict), how);
    }
}

bool et_explain_packet(const et_page *page, const et_view *view, const et_judgements *judgements,
                       unsigned doubts, uint64_t frame)
{
    const et_flow *flow = &view->stretch;
    for (size_t i = 0; i < flow->retransmissions.count; i++) {
        if (flow->retransmissions.items[i].frame == frame) {
            et_judgement judgement = judgements->retransmissions[i];
            et_judgement_revise(&judgement, &(et_flow){.doubts = (uint8_t)doubts});
            et_explain_verdict(page, view, &judgement, i);
            return true;
        }
    }
    for (size_t i = 0; i < flow->trace.count; i++) {
        if (flow->trace.items[i].frame == frame) {
            explain_other(page, view, judgements, &flow->trace.items[i]);
            return true;
        }
    }
    return false;
}

void et_explain_skipped(const et_page *page, uint64_t frame, et_skip skip)
{
    et_page_paragraph(page,
                      "Frame %" PRIu64 " is not a retransmission. It is among the packets that "
                      "the analysis skips: %s.",
                      frame, et_skip_words(skip));
}
