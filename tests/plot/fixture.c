#include "fixture.h"

#include "../../src/plot/draw.h"

#include <stdlib.h>
#include <string.h>

static const et_rule echo_rule = {"older-echo", "the ACK echoes an older timestamp",
                                  "this ACK echoes the original"};

void fixture_init(fixture *self)
{
    *self = (fixture){0};
    self->flow.directions[ET_CLIENT] =
        (et_direction){.endpoint = {{192, 0, 2, 1}, 40000, 4}, .vantage = ET_VANTAGE_SENDER};
    self->flow.directions[ET_SERVER] =
        (et_direction){.endpoint = {{192, 0, 2, 2}, 80, 4}, .knows_window_scale = true};
    self->subject = (et_plot_subject){
        {.path = "upload.pcap"}, &self->flow, &self->judgements, .sender = ET_CLIENT};
}

/* Check's assertions cost a write each, which is too slow for a million packets. */
static void *present(void *pointer)
{
    if (pointer == NULL)
        abort();
    return pointer;
}

static et_packet *add_packet(fixture *self, int64_t time, et_packet packet)
{
    et_packet *slot = present(ET_ARRAY_PUSH(&self->flow.trace));
    *slot = packet;
    slot->frame = self->flow.trace.count;
    slot->time = time * ET_MILLISECOND;
    slot->flags = ET_TCP_ACK;
    self->flow.end_time = slot->time;
    return slot;
}

void send_data(fixture *self, int64_t time, et_seq seq)
{
    add_packet(self, time, (et_packet){.seq = seq, .length = SEGMENT, .role = ET_ROLE_ORIGINAL});
}

et_packet *send_ack(fixture *self, int64_t time, et_seq ack)
{
    return add_packet(self, time, (et_packet){.ack = ack, .window = WINDOW, .from = ET_SERVER});
}

void resend(fixture *self, int64_t time, et_seq seq, et_verdict verdict)
{
    et_flow *flow = &self->flow;
    const et_packet *previous = &flow->trace.items[flow->trace.count - 1];
    uint64_t original = previous->seq == seq ? previous->frame : 0;
    const et_packet *packet = add_packet(
        self, time, (et_packet){.seq = seq, .length = SEGMENT, .role = ET_ROLE_RETRANSMISSION});
    uint32_t index = (uint32_t)flow->retransmissions.count;
    *(et_retransmission *)present(ET_ARRAY_PUSH(&flow->retransmissions)) =
        (et_retransmission){.frame = packet->frame,
                            .original_frame = original,
                            .time = packet->time,
                            .seq = seq,
                            .length = SEGMENT,
                            .episode = index,
                            .trigger = ET_TRIGGER_TIMEOUT};
    *(et_episode *)present(ET_ARRAY_PUSH(&flow->episodes)) =
        (et_episode){.start_time = packet->time,
                     .end_time = packet->time + 100 * ET_MILLISECOND,
                     .opener = index,
                     .trigger = ET_TRIGGER_TIMEOUT};

    et_judgements *judgements = &self->judgements;
    size_t room = flow->episodes.capacity;
    judgements->retransmissions =
        present(realloc(judgements->retransmissions, room * sizeof(et_judgement)));
    judgements->episodes =
        present(realloc(judgements->episodes, room * sizeof(et_episode_judgement)));
    judgements->retransmissions[index] = (et_judgement){
        .verdict = verdict, .evidence_count = 1, .evidence = {{&echo_rule, packet->frame + 1}}};
    judgements->episodes[index] = (et_episode_judgement){
        .verdict = verdict, .opened_needlessly = verdict == ET_VERDICT_SPURIOUS};
    judgements->episodes[index].counts[verdict] = 1;
}

void transfer(fixture *self, int64_t first, int64_t count)
{
    for (int64_t i = first; i < first + count; i++) {
        send_data(self, i * 100, i * SEGMENT);
        send_ack(self, i * 100 + 50, (i + 1) * SEGMENT);
    }
}

void fixture_init_timeout(fixture *self, int64_t before)
{
    fixture_init(self);
    transfer(self, 0, before);
    int64_t time = before * 100;
    send_data(self, time, before * SEGMENT);
    resend(self, time + 300, before * SEGMENT, ET_VERDICT_SPURIOUS);
    send_ack(self, time + 400, (before + 1) * SEGMENT);
    for (int64_t i = 1; i <= 10; i++) {
        send_data(self, time + 400 + i * 100, (before + i) * SEGMENT);
        send_ack(self, time + 450 + i * 100, (before + i + 1) * SEGMENT);
    }
}

void fixture_free(fixture *self)
{
    et_flow_free(&self->flow);
    free(self->judgements.retransmissions);
    free(self->judgements.episodes);
}

et_figure *sequence_of(fixture *self, et_plot_zoom zoom)
{
    return et_plot_sequence(&self->subject, &(et_plot_options){.zoom = zoom}, &self->error);
}

void lay_out(et_layout *layout, const et_figure *figure, et_page_setup page)
{
    ck_assert_ptr_nonnull(figure);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 1, 1);
    cairo_t *cr = cairo_create(surface);
    ck_assert(et_layout_init(layout, figure, &page, et_draw_begin(cr, &page)));
    ck_assert_int_eq(cairo_status(cr), CAIRO_STATUS_SUCCESS);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
}

char *write_picture(const et_figure *figure, et_page_setup page, size_t *size)
{
    et_error error;
    char *bytes = et_figure_render(figure, &page, size, &error);
    ck_assert_msg(bytes != NULL, "%s", error.message);
    return bytes;
}

static cairo_status_t read_bytes(void *stream, unsigned char *bytes, unsigned int count)
{
    return fread(bytes, 1, count, stream) == count ? CAIRO_STATUS_SUCCESS : CAIRO_STATUS_READ_ERROR;
}

cairo_surface_t *render(const et_figure *figure, et_page_setup page)
{
    size_t size;
    char *bytes = write_picture(figure, page, &size);
    FILE *stream = present(fmemopen(bytes, size, "rb"));
    cairo_surface_t *image = cairo_image_surface_create_from_png_stream(read_bytes, stream);
    ck_assert_int_eq(cairo_image_surface_get_width(image), lround(page.width));
    ck_assert_int_eq(cairo_image_surface_get_height(image), lround(page.height));
    fclose(stream);
    free(bytes);
    return image;
}

uint32_t color_at(cairo_surface_t *image, const et_layout *layout, et_point point)
{
    size_t row = (size_t)(point.y * layout->scale) * (size_t)cairo_image_surface_get_stride(image);
    size_t column = (size_t)(point.x * layout->scale) * sizeof(uint32_t);
    uint32_t pixel;
    memcpy(&pixel, cairo_image_surface_get_data(image) + row + column, sizeof pixel);
    return pixel & 0xffffff;
}
