#include "outbox.h"
#include "support/suite.h"

static void keep(void *context, const et_sim_packet *packet)
{
    outbox *box = context;
    ck_assert_uint_lt(box->count, ET_COUNT(box->packets));
    box->packets[box->count++] = *packet;
}

et_sim_host outbox_host(outbox *box, const et_sim_end_settings *settings, et_sim_end end)
{
    box->count = 0;
    return (et_sim_host){.settings = settings, .emit = keep, .context = box, .end = end};
}

const et_sim_packet *outbox_last(const outbox *box)
{
    ck_assert_uint_gt(box->count, 0);
    return &box->packets[box->count - 1];
}
