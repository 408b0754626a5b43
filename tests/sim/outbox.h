/* A host whose packets go nowhere, so that a test can play the other end. */
#ifndef TESTS_SIM_OUTBOX_H
#define TESTS_SIM_OUTBOX_H

#include "../../src/sim/host.h"

typedef struct {
    et_sim_packet packets[256];
    size_t count;
} outbox;

/* Empties the outbox. */
et_sim_host outbox_host(outbox *box, const et_sim_end_settings *settings, et_sim_end end);

const et_sim_packet *outbox_last(const outbox *box);

#endif
