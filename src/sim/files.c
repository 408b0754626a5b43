#include "eifeltrace/sim/files.h"
#include "eifeltrace/base/output.h"
#include "eifeltrace/capture/writer.h"
#include "wire.h"
#include <inttypes.h>
#include <stdlib.h>

/* Each kind has one file for each et_sim_end. */
enum {
    CAPTURES = 0,
    TRUTHS = ET_SIM_END_COUNT,
    FILE_COUNT = 2 * ET_SIM_END_COUNT,
};

typedef struct {
    et_output outputs[FILE_COUNT];
    et_pcap_writer writers[ET_SIM_END_COUNT];
} files;

static bool open_all(files *self, const char *prefix, et_error *error)
{
    static const char *const endings[FILE_COUNT] = {"sender.pcap", "receiver.pcap", "sender.truth",
                                                    "receiver.truth"};
    for (size_t i = 0; i < FILE_COUNT; i++) {
        char *path;
        if (asprintf(&path, "%s.%s", prefix, endings[i]) < 0)
            return et_fail_memory(error);
        const bool is_open = et_output_open(&self->outputs[i], path, NULL, 0, error);
        free(path);
        if (!is_open)
            return false;
    }
    return true;
}

static bool begin_captures(files *self, int64_t snap_length, et_error *error)
{
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++) {
        const et_output *output = &self->outputs[CAPTURES + end];
        self->writers[end] =
            (et_pcap_writer){.file = output->stream,
                             .snap_length = snap_length ? (uint32_t)snap_length : ET_SIM_MAX_PACKET,
                             .link_type = ET_SIM_LINK_TYPE};
        if (!et_pcap_write_header(&self->writers[end]))
            return et_output_check(output, error);
    }
    return true;
}

static bool write_frame(void *context, et_sim_end end, const et_frame *frame, et_error *error)
{
    const files *self = context;
    return et_pcap_write_frame(&self->writers[end], frame) ||
           et_output_check(&self->outputs[CAPTURES + end], error);
}

static bool write_truth(const et_output *output, const et_sim_truth *truth, et_error *error)
{
    fputs("frame\tlabel\n", output->stream);
    for (size_t i = 0; i < truth->count; i++)
        fprintf(output->stream, "%" PRIu64 "\t%s\n", truth->items[i].frame,
                truth->items[i].is_spurious ? "spurious" : "genuine");
    return et_output_check(output, error);
}

static bool finish(files *self, const et_sim_result *result, et_error *error)
{
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++)
        if (!write_truth(&self->outputs[TRUTHS + end], &result->truth[end], error))
            return false;
    for (size_t i = 0; i < FILE_COUNT; i++)
        if (!et_output_flush(&self->outputs[i], error))
            return false;
    for (size_t i = 0; i < FILE_COUNT; i++)
        if (!et_output_commit(&self->outputs[i], error))
            return false;
    return true;
}

bool et_sim_write_files(const et_sim_settings *settings, const char *prefix, et_sim_result *result,
                        et_error *error)
{
    files self = {0};
    *result = (et_sim_result){0};
    const bool is_done =
        open_all(&self, prefix, error) && begin_captures(&self, settings->snap_length, error) &&
        et_sim_run(settings, write_frame, &self, result, error) && finish(&self, result, error);
    for (size_t i = 0; i < FILE_COUNT; i++)
        et_output_discard(&self.outputs[i]);
    if (!is_done)
        et_sim_result_free(result);
    return is_done;
}
