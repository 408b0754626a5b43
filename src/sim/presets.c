/* The experiments of Ludwig and Katz, "The Eifel Algorithm" (2000), sections 2 to 4. */
#include "eifeltrace/sim/settings.h"

/* Two BSD hosts on a serial cable. */
static et_sim_settings testbed(void)
{
    et_sim_settings settings = et_sim_defaults();
    settings.path.rate = 9600;
    settings.path.delay = ET_MILLISECOND;
    settings.ends.tcp = ET_SIM_RENO;
    settings.ends.segment_size = 460;
    settings.ends.window = 8496;
    settings.ends.initial_window = 1;
    /*
     * The paper gives no value. A low one keeps the window from filling early on; once it is full,
     * the round trip and the timer together outlast the paper's hiccups.
     */
    settings.ends.ssthresh = 2;
    settings.ends.delayed_ack = 200 * ET_MILLISECOND;
    settings.ends.sack = false;
    settings.bytes = 80000;
    return settings;
}

static void add_hiccup(et_sim_settings *settings, int64_t start_ms, int64_t length_ms)
{
    settings->path.hiccup.start = start_ms * ET_MILLISECOND;
    settings->path.hiccup.length = length_ms * ET_MILLISECOND;
}

static void add_reordering(et_sim_settings *settings, int64_t start_ms)
{
    settings->path.reorder.start = start_ms * ET_MILLISECOND;
    settings->path.reorder.length = 6;
}

et_sim_settings et_sim_preset(et_sim_figure figure)
{
    et_sim_settings settings = testbed();
    switch (figure) {
    case ET_SIM_FIGURE3:
        add_hiccup(&settings, 29800, 13000);
        break;
    case ET_SIM_FIGURE4:
        add_hiccup(&settings, 29800, 13000);
        settings.path.queue = 12;
        break;
    case ET_SIM_FIGURE5:
        add_reordering(&settings, 37700);
        break;
    case ET_SIM_FIGURE6:
        /* The paper's 12 s fall just short of this sender's timer. */
        add_hiccup(&settings, 43300, 13000);
        settings.ends.eifel = true;
        break;
    case ET_SIM_FIGURE7:
        add_reordering(&settings, 40500);
        settings.ends.eifel = true;
        break;
    }
    return settings;
}
