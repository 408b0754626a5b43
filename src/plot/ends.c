#include "ends.h"

const et_packet *et_ends_counterpart(const et_ends *ends, uint64_t frame)
{
    if (ends->other.trace == NULL)
        return NULL;
    return et_trace_find(ends->other.trace,
                         et_pairing_fate(ends->subject->pairing, frame).other_frame);
}

bool et_ends_is_lost(const et_ends *ends, uint64_t frame)
{
    return ends->other.trace != NULL &&
           et_pairing_fate(ends->subject->pairing, frame).delivery == ET_DELIVERY_LOST;
}

/* On the first SYN that both ends saw: an earlier one that was lost would shift the traces. */
static void align_on_syn(et_ends *ends)
{
    const et_trace *trace = ends->first.trace;
    for (size_t i = 0; i < trace->count; i++) {
        const et_packet *syn = &trace->items[i];
        if ((syn->flags & (ET_TCP_SYN | ET_TCP_ACK)) != ET_TCP_SYN)
            continue;
        const et_packet *same = et_ends_counterpart(ends, syn->frame);
        if (same == NULL)
            continue;
        ends->is_aligned_on_syn = true;
        ends->other.clock = (et_clock){.offset = same->time - syn->time};
        ends->first.zero = ends->other.zero = trace->items[0].time;
        return;
    }
}

et_ends et_ends_of(const et_plot_subject *subject, et_alignment alignment)
{
    et_ends ends = {.subject = subject, .first.trace = &subject->flow->trace};
    if (subject->pairing == NULL)
        return ends;
    et_paired_flow paired;
    et_pairing_flow(subject->pairing, subject->flow->id, &paired);
    ends.first.is_raised = paired.near_side != subject->sender;
    ends.other = (et_end){&subject->other_trace, paired.clock, 0, !ends.first.is_raised};
    if (alignment == ET_ALIGN_SYN)
        align_on_syn(&ends);
    return ends;
}

const et_end *et_ends_sender(const et_ends *ends)
{
    return ends->first.is_raised ? &ends->other : &ends->first;
}
