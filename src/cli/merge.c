#include "format.h"
#include "pipeline.h"

#include "eifeltrace/report/merge.h"

static bool write_report(et_merger *merger, et_report_config config, const char *path,
                         et_operands reports, et_error *error)
{
    et_output output;
    if (!et_output_open(&output, path, reports.items, reports.count, error))
        return false;
    config.output = &output;
    config.uses_colour = et_wants_colour(&output);
    bool ok = et_check_report_name(path, error) && et_merger_write(merger, config, error) &&
              et_output_commit(&output, error);
    et_output_discard(&output);
    return ok;
}

static int run(int argc, char **argv)
{
    et_settings settings = {0};
    et_format_choice choice = {0};
    const et_option options[] = {
        ET_REPORT_OPTIONS(&choice, &settings),
    };
    et_operands reports =
        et_options_parse(&et_merge_command, options, ET_COUNT(options), argc, argv);
    et_check_inputs(&et_merge_command, reports, (et_operands){0}, "report");
    const et_report_config config = {
        .format = et_format_chosen(&choice, &et_merge_command, settings.output),
        .grouping = et_grouping_chosen(&choice),
        .html = {.reports = reports.items, .report_count = reports.count},
    };

    et_error error;
    et_merger *merger = et_merger_open(reports.items, reports.count, &error);
    int status = ET_EXIT_FAILED;
    if (merger && write_report(merger, config, settings.output, reports, &error)) {
        et_say_warnings(et_merger_warnings(merger));
        status = et_merger_is_damaged(merger) ? ET_EXIT_DAMAGED : ET_EXIT_DONE;
    } else {
        et_say("%s", error.message);
    }
    et_merger_close(merger);
    return status;
}

const et_command et_merge_command = {
    .name = "merge",
    .summary = "join the reports of shards or of many captures into one",
    .usage = "[OPTIONS] REPORT.jsonl...",
    .description =
        "Joins reports that were written with --format jsonl: all the shards of one\n"
        "capture, or those of separate captures. A file may be compressed, and may hold\n"
        "several reports, one after the other; - is standard input.\n",
    .examples = "  parallel eifeltrace --shard {}/4 -o part{}.jsonl big.pcap ::: 1 2 3 4\n"
                "  eifeltrace merge part*.jsonl\n"
                "  parallel eifeltrace --format jsonl ::: *.pcap | eifeltrace merge -o all.csv -\n",
    .run = run,
};
