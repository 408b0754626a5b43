#include "stream_life.h"

#include "answer.h"
#include "copies.h"
#include "path.h"
#include "resends.h"
#include "scoreboard.h"

void et_stream_init(et_stream *stream, et_flow *flow, et_side side, et_stream *reverse)
{
    *stream = (et_stream){
        .flow = flow,
        .direction = &flow->directions[side],
        .reverse = reverse,
        .side = (uint8_t)side,
    };
    et_range_map_init(&stream->spans, sizeof(et_span));
}

/* The first copies that a mirror port makes look like the network's. */
static void settle_copies(et_stream *stream)
{
    et_direction *direction = stream->direction;
    if (direction->capture_copies > direction->network_copies && et_copies_are_usual(direction)) {
        direction->capture_copies += direction->network_copies;
        direction->packets -= direction->network_copies;
        direction->network_copies = 0;
    } else if (stream->has_copied_data) {
        et_stream_flag(stream, ET_ANOMALY_DUPLICATION);
    }
}

static void write_last_facts(et_stream *stream)
{
    settle_copies(stream);
    et_direction *direction = stream->direction;
    direction->vantage = (uint8_t)et_path_vantage(stream);

    if (stream->recovery)
        et_answer_finish(stream);
    if (direction->segments == 0)
        return;
    if (stream->missed_bytes && !stream->has_fragments)
        et_stream_flag(stream, ET_ANOMALY_CAPTURE_GAP);
    if (stream->reverse->direction->packets == 0 && direction->bytes) {
        et_stream_flag(stream, ET_ANOMALY_ONE_WAY);
        direction->goodput_bytes =
            (uint64_t)et_max(0, stream->max - et_max(stream->origin, 1) - stream->has_fin);
        direction->last_data_time = stream->last_send_time;
    }
}

void et_stream_finish(et_stream *stream)
{
    write_last_facts(stream);
    et_range_map_free(&stream->spans);
    et_recovery_free(stream->recovery);
    stream->recovery = NULL;
}
