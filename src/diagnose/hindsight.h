/* What the packets after a silence tell about it. Away from the sender, nothing else does. */
#ifndef EIFELTRACE_DIAGNOSE_HINDSIGHT_H
#define EIFELTRACE_DIAGNOSE_HINDSIGHT_H

#include "course.h"

/*
 * Whether the silence that this original of the stretch ends was the sender's wait, and not the
 * application's. If so, the evidence is noted in the course.
 */
bool et_hindsight_shows_stall(const et_scene *scene, const et_packet *original, et_time now);

/*
 * The genuine retransmissions that follow a wait, of data below `*recover`. That is raised over
 * what the sender turns out to have sent without the capture seeing it.
 */
uint32_t et_hindsight_count_lost(const et_scene *scene, const et_ack_wait *wait, et_seq *recover);

#endif
