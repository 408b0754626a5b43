#include "resends.h"

#include <stdlib.h>

/* Bounds the work for one packet. No sender backs off or cuts its segments nearly so far. */
enum {
    MAX_PENDING_COPIES = 1024,
    MAX_PIECES_PER_RESEND = 1024,
};

enum {
    KEPT_PIECES = 64
};

et_recovery *et_stream_recovery(et_stream *stream)
{
    if (!stream->recovery && (stream->recovery = calloc(1, sizeof *stream->recovery))) {
        et_range_map_init(&stream->recovery->pieces, sizeof(et_piece));
        stream->recovery->resent_high = stream->recovery->forgotten_to = INT64_MIN;
    }
    return stream->recovery;
}

void et_recovery_free(et_recovery *recovery)
{
    if (!recovery)
        return;
    et_range_map_free(&recovery->pieces);
    free(recovery->links.items);
    free(recovery->fresh.items);
    free(recovery->answered.items);
    free(recovery);
}

/* The piece that begins `range`, made anew if those bytes were never resent. */
static et_piece *first_piece(et_range_map *pieces, et_range range)
{
    et_piece *piece = et_range_map_find(pieces, range);
    if (piece && piece->range.start == range.start)
        return piece;
    if (piece)
        range.end = piece->range.start;
    piece = et_range_map_insert(pieces, range);
    if (piece)
        *piece = (et_piece){.range = range};
    return piece;
}

bool et_resends_add(et_stream *stream, uint32_t index)
{
    et_recovery *recovery = stream->recovery;
    et_retransmission *resend = &stream->flow->retransmissions.items[index];
    const et_range whole = et_retransmission_range(resend);
    if (!et_range_map_split(&recovery->pieces, whole))
        return false;
    recovery->resent_high = et_max(recovery->resent_high, whole.end);
    recovery->sent_high = resend->seq + resend->flight;
    et_range rest = whole;
    for (int count = 0; !et_range_is_empty(rest); count++) {
        if (count == MAX_PIECES_PER_RESEND || recovery->links.count == UINT32_MAX) {
            et_stream_flag(stream, ET_ANOMALY_RANGE_LIMIT);
            break;
        }
        et_piece *piece = first_piece(&recovery->pieces, rest);
        et_link *link = piece ? ET_ARRAY_PUSH(&recovery->links) : NULL;
        if (!link)
            return false;
        uint32_t older = piece->newest;
        *link = (et_link){index, older};
        et_retransmission *previous = et_resends_older(stream, &older);
        if (previous && previous->seq < whole.start)
            previous->is_partly_repeated = true;
        if (previous && count == 0 && et_range_covers(et_retransmission_range(previous), whole))
            resend->previous = 1 + et_resends_index(stream, previous);
        piece->newest = (uint32_t)recovery->links.count;
        piece->pending = (uint16_t)et_min(piece->pending + 1, MAX_PENDING_COPIES);
        piece->open = (uint8_t)(piece->reports ? 1 : et_min(piece->open + 1, UINT8_MAX));
        piece->reports = 0;
        rest.start = piece->range.end;
    }
    return true;
}

void et_resends_forget(et_recovery *recovery)
{
    if (recovery->pieces.count <= 2 * KEPT_PIECES)
        return;
    while (recovery->pieces.count > KEPT_PIECES) {
        recovery->forgotten_to =
            ((const et_piece *)et_range_map_first(&recovery->pieces))->range.end;
        et_range_map_drop_first(&recovery->pieces);
    }
    et_range_map_shrink(&recovery->pieces);
}

et_piece *et_resends_at(et_stream *stream, et_seq seq)
{
    if (!stream->recovery || seq >= stream->recovery->resent_high)
        return NULL;
    return et_range_map_find(&stream->recovery->pieces, (et_range){seq, seq + 1});
}

et_retransmission *et_resends_older(const et_stream *stream, uint32_t *link)
{
    if (*link == 0)
        return NULL;
    const et_link *found = &stream->recovery->links.items[*link - 1];
    *link = found->older;
    return &stream->flow->retransmissions.items[found->resend];
}

et_retransmission *et_resends_newest(et_stream *stream, et_seq seq)
{
    const et_piece *piece = et_resends_at(stream, seq);
    uint32_t link = piece ? piece->newest : 0;
    return et_resends_older(stream, &link);
}
