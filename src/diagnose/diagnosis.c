#include "eifeltrace/diagnose/diagnosis.h"

#include "eifeltrace/base/sort.h"

const char *et_trouble_name(et_trouble kind)
{
    static const char *const names[ET_TROUBLE_COUNT] = {
        "loss",     "congestion",  "policer",     "random-loss", "outage",
        "mtu",      "discarded",   "delay",       "reordering",  "duplication",
        "ack-loss", "delayed-ack", "zero-window", "handshake",
    };
    return names[kind];
}

static int starts_by(const void *item, const void *key)
{
    return ((const et_trouble_run *)item)->frame <= *(const uint64_t *)key ? -1 : 1;
}

et_trouble et_diagnosis_kind_of(const et_diagnosis *diagnosis, const et_retransmission *resend)
{
    size_t begun = ET_RANK(&diagnosis->runs[resend->from], &resend->frame, starts_by);
    return begun ? diagnosis->runs[resend->from].items[begun - 1].kind : ET_TROUBLE_LOSS;
}

void et_diagnosis_free(et_diagnosis *diagnosis)
{
    for (size_t i = 0; i < diagnosis->shares.count; i++)
        free(diagnosis->shares.items[i].series.items);
    free(diagnosis->shares.items);
    free(diagnosis->stalls.items);
    free(diagnosis->runs[ET_CLIENT].items);
    free(diagnosis->runs[ET_SERVER].items);
    *diagnosis = (et_diagnosis){0};
}
