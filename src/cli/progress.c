#include "progress.h"

#include "command.h"
#include "eifeltrace/base/text.h"
#include <math.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static et_time now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * ET_SECOND + time.tv_nsec;
}

void et_progress_init(et_progress *progress)
{
    *progress = (et_progress){
        .is_enabled = isatty(STDERR_FILENO) && !et_is_terminal_dumb(),
        .next_draw = now() + ET_SECOND,
    };
}

static bool is_in_background(void)
{
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

static int terminal_width(void)
{
    struct winsize size;
    return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

static et_word bar(double share)
{
    static const char full[] = "====================";
    const int width = (int)sizeof full - 1;
    return et_text_word("[%-*.*s] %3d%%", width, (int)(share * width), full, (int)(share * 100));
}

static et_word time_left(double share, double elapsed_seconds)
{
    double seconds = fmin(ceil(elapsed_seconds * (1 - share) / share), 1e8);
    return et_text_word(", %s left", et_text_duration((et_time)seconds * ET_SECOND).text);
}

static void draw(const et_source_stats *stats, double elapsed_seconds)
{
    const et_reader_stats *files = &stats->files;
    et_word done = et_text_word("%s read", et_text_bytes(files->bytes_read).text);
    et_word left = {0};
    if (files->bytes_total > 0 && files->bytes_read > 0) {
        double share = fmin(1, (double)files->bytes_read / (double)files->bytes_total);
        done = bar(share);
        left = time_left(share, elapsed_seconds);
    }
    char line[4 * sizeof(et_word) + 16];
    (void)snprintf(line, sizeof line, "%s, %s, %s/s%s", done.text,
                   et_text_counted(stats->packets, "packet").text,
                   et_text_bytes((uint64_t)((double)files->bytes_read / elapsed_seconds)).text,
                   left.text);
    fprintf(stderr, "\r%.*s\033[K", terminal_width() - 1, line);
    fflush(stderr);
}

void et_progress_update(et_progress *progress, const et_source_stats *stats)
{
    if (!progress->is_enabled)
        return;
    et_time time = now();
    if (progress->pass_start == 0)
        progress->pass_start = time;
    if (time < progress->next_draw || time - progress->pass_start < 50 * ET_MILLISECOND)
        return;
    progress->next_draw = time + 200 * ET_MILLISECOND;
    if (is_in_background())
        return;
    draw(stats, et_time_seconds(time - progress->pass_start));
    progress->is_shown = true;
}

void et_progress_end(et_progress *progress)
{
    if (progress->is_shown) {
        fputs("\r\033[K", stderr);
        fflush(stderr);
    }
    progress->is_shown = false;
    progress->pass_start = 0;
}
