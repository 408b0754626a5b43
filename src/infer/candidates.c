#include "candidates.h"

/* An echo that names a copy counts for more than the time that it had. */
static bool may_have_brought(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                             const et_send *send)
{
    if (send->packet > ack->passed || send->is_damaged)
        return false;
    const bool had_time = ack->time - send->time >= stream->floor;
    if (cell->start != ack->una || ack->ack == ack->una || !et_ack_has_echo(stream, ack))
        return had_time;
    const uint32_t echo = et_ack_packet(stream, ack)->tsecr;
    const et_send *first = &stream->sends.items[stream->copies.items[cell->first_copy]];
    return !et_serial_before(echo, send->tsval) &&
           (had_time || (echo == send->tsval && echo != first->tsval));
}

static bool is_named(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                     const et_send *send)
{
    return cell->start == ack->una && ack->ack > ack->una && et_ack_has_echo(stream, ack) &&
           et_ack_packet(stream, ack)->tsecr == send->tsval;
}

et_choice et_sift_copies(const et_stream *stream, const et_ack *ack, const et_seq_cell *cell,
                         et_index bound)
{
    const et_run copies = et_cell_copies(stream, cell);
    et_choice found = {ET_NONE, ET_NONE};
    bool has_name = false;
    for (const et_index *copy = copies.begin; copy < copies.end; copy++) {
        const et_send *send = &stream->sends.items[*copy];
        const bool is_its_echo = is_named(stream, ack, cell, send);
        if (!may_have_brought(stream, ack, cell, send) || (has_name && !is_its_echo))
            continue;
        if (is_its_echo && !has_name)
            found = (et_choice){ET_NONE, ET_NONE};
        has_name |= is_its_echo;
        if (*copy >= bound && found.first != ET_NONE)
            continue;
        found.first = (et_index)et_min(found.first, *copy);
        found.last = found.last == ET_NONE ? *copy : (et_index)et_max(found.last, *copy);
    }
    return found;
}
