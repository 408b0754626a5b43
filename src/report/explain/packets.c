#include "packets.h"

#include <inttypes.h>
#include <string.h>

void et_cast_add(et_cast *cast, uint64_t frame, const char *note)
{
    const et_packet *packet = NULL;
    for (size_t i = 0; frame && !packet && i < cast->packets->count; i++)
        if (cast->packets->items[i].frame == frame)
            packet = &cast->packets->items[i];
    size_t at = 0;
    while (at < cast->count && cast->rows[at].packet->frame < frame)
        at++;
    if (!packet || cast->count == ET_COUNT(cast->rows) ||
        (at < cast->count && cast->rows[at].packet == packet))
        return;
    memmove(&cast->rows[at + 1], &cast->rows[at], (cast->count++ - at) * sizeof cast->rows[0]);
    cast->rows[at].packet = packet;
    cast->rows[at].note = note;
}

static et_word range_text(const char *label, et_range range)
{
    return et_text_word("%s%" PRId64 "-%" PRId64, label, range.start, range.end);
}

static void describe(const et_packet *packet, et_cell *cell)
{
    const et_range range = et_packet_range(packet);
    const bool has_data = !et_range_is_empty(range);
    const char *label = packet->flags & ET_TCP_FIN ? "FIN " : "data ";
    et_word data = {0};
    et_word ack = {0};
    et_word sack = {0};
    if (has_data)
        data = range_text(packet->flags & ET_TCP_SYN ? "SYN " : label, range);
    else if (packet->flags & ET_TCP_RST)
        data = et_text_word("RST");
    /* The ACK number of a one-way transfer's data is only clutter. */
    if (packet->flags & ET_TCP_ACK && (!has_data || packet->ack > 1 || packet->flags & ET_TCP_SYN))
        ack = et_text_word("%sACK %" PRId64, data.text[0] ? " " : "", packet->ack);
    if (packet->sack_count)
        sack = range_text(packet->has_dsack ? " D-SACK " : " SACK ", et_packet_sack(packet, 0));
    et_cell_set(cell, "%s%s%s", data.text, ack.text, sack.text);
}

/* Two lines for each: with real sequence numbers and timestamps, a table is 110 columns wide. */
static void put_packet(const et_page *page, const et_packet *packet, const char *note)
{
    et_page_item(page, "  ", "frame %" PRIu64 " at %.6f s from the %s%s%s", packet->frame,
                 et_time_seconds(packet->time), et_side_name((et_side)packet->from),
                 note[0] ? ": " : "", note);
    et_cell contents;
    describe(packet, &contents);
    et_word timestamps = {0};
    if (packet->has_timestamps)
        timestamps =
            et_text_word(", TSval=%" PRIu32 " TSecr=%" PRIu32, packet->tsval, packet->tsecr);
    et_page_item(page, "    ", "%s%s", contents.text, timestamps.text);
}

void et_cast_put(const et_page *page, const et_cast *cast)
{
    for (size_t i = 0; i < cast->count; i++)
        put_packet(page, cast->rows[i].packet, cast->rows[i].note);
}
