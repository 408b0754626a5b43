#include "command.h"
#include "simulate_options.h"

#include "eifeltrace/base/text.h"
#include "eifeltrace/sim/files.h"

static void print_files(const char *prefix, const et_sim_result *result)
{
    static const char *const ends[ET_SIM_END_COUNT] = {"sender", "receiver"};
    for (size_t end = 0; end < ET_SIM_END_COUNT; end++) {
        et_text_put(stdout, prefix);
        printf(".%s.pcap: %s, labelled in ", ends[end],
               et_text_counted(result->frames[end], "packet").text);
        et_text_put(stdout, prefix);
        printf(".%s.truth\n", ends[end]);
    }
}

static void print_retransmissions(const et_sim_truth *truth)
{
    uint64_t spurious = 0;
    for (size_t i = 0; i < truth->count; i++)
        spurious += truth->items[i].is_spurious;
    printf("  retransmissions   %s: %s spurious, %s genuine\n", et_text_count(truth->count).text,
           et_text_count(spurious).text, et_text_count(truth->count - spurious).text);
}

static void print_summary(const et_sim_settings *settings, const et_sim_result *result)
{
    const et_sim_recoveries *recoveries = &result->recoveries;
    const et_sim_drops *drops = &result->drops;
    const double goodput = (double)result->delivered / et_time_seconds(result->transfer_time);
    printf("\n%s delivered %s in %s\n", et_text_counted((uint64_t)settings->flows, "flow").text,
           et_text_bytes(result->delivered).text, et_text_duration(result->transfer_time).text);
    printf("  goodput           %s (%.3f kB/s)\n", et_text_rate(8 * goodput).text, goodput / 1000);
    printf("  fairness          %.3f (Jain's index)\n", result->fairness);
    print_retransmissions(&result->truth[ET_SIM_SENDER]);
    printf("  timeouts          %s\n", et_text_count(recoveries->timeouts).text);
    printf("  fast retransmits  %s\n", et_text_count(recoveries->fast_retransmits).text);
    if (settings->ends.eifel)
        printf("  undone by Eifel   %s\n", et_text_count(recoveries->undone).text);
    printf("  packets dropped   %s by a full queue, %s at random, %s by frame errors\n",
           et_text_count(drops->overflowed).text, et_text_count(drops->lost).text,
           et_text_count(drops->damaged).text);
}

static void warn_if_missed(const char *option, int64_t length, et_time start, et_time elapsed)
{
    if (length > 0 && start > elapsed)
        et_say("warning: the run ended after %s, before --%s-at %s; lower that or raise --bytes",
               et_text_duration(elapsed).text, option, et_text_duration(start).text);
}

static int run(int argc, char **argv)
{
    et_sim_settings settings;
    const char *prefix = et_simulate_parse(&et_simulate_command, &settings, argc, argv);
    et_sim_result result;
    et_error error;
    if (!et_sim_write_files(&settings, prefix, &result, &error)) {
        et_say("%s", error.message);
        return ET_EXIT_FAILED;
    }
    const et_sim_path_settings *path = &settings.path;
    warn_if_missed("hiccup", path->hiccup.length, path->hiccup.start, result.elapsed);
    warn_if_missed("reorder", path->reorder.length, path->reorder.start, result.elapsed);
    print_files(prefix, &result);
    print_summary(&settings, &result);
    et_sim_result_free(&result);
    et_exit_printed();
}

const et_command et_simulate_command = {
    .name = "simulate",
    .summary = "make captures of a simulated path, with the truth about them",
    .usage = "-o PREFIX [OPTIONS]",
    .description =
        "Simulates TCP transfers over one bottleneck. Defaults are shown, or come first.\n"
        "\n"
        "Path      --rate 1M  --delay 20ms  --queue 50  --loss 0%  --ack-loss 0%\n"
        "          --duplication 0%  --reorder 0  --reorder-at 1s  --reorder-chance 0%\n"
        "          --hiccup 0s  --hiccup-at 1s  --hiccup-direction data|acks|both\n"
        "Wireless  --frame-errors 0%  --frame-size 128  --arq off|reliable|adaptive\n"
        "          --arq-delay 40ms  --dscp 0[,...]\n"
        "Ends      --tcp newreno|reno  --timestamps on|off  --sack on|off  --dsack on|off\n"
        "          --xmit off|on  --eifel off|on  --timer rfc6298|wb-rto  --min-rto 1s\n"
        "          --granularity 1ms  --segment-size 1448  --window 65535\n"
        "          --initial-window 3  --ssthresh 0  --delayed-ack 40ms  --discard 0%\n"
        "Run       --flows 1  --stagger 2s  --bytes 1M  --duration 0s  --seed 1\n"
        "          --snap-length 128\n",
    .examples = "  eifeltrace simulate -o figure3 --preset figure3\n"
                "  eifeltrace simulate -o stall --rate 2M --hiccup 3s --loss 1% --eifel on\n"
                "  eifeltrace simulate -o radio --flows 4 --frame-errors 2% --arq reliable\n",
    .run = run,
};
