/* The slow path: retransmissions, ICMP errors and long waits. Every failure is a lack of memory. */
#ifndef EIFELTRACE_DIAGNOSE_STALL_H
#define EIFELTRACE_DIAGNOSE_STALL_H

#include "course.h"

/* No wait is a stall unless it is this long or ends in a timeout: hosts pause as long unprovoked.
 */
#define ET_SHORTEST_STALL (10 * ET_MILLISECOND)

/* Makes sure of the course's `troubles` and the flow's account. */
bool et_scene_prepare(const et_scene *scene);

/* Books the wait that began at the course's `since`, if it was a stall, and its retransmissions. */
bool et_stall_judge(const et_scene *scene, et_instant end, bool is_unended, bool *is_stall);

/* Books the pending retransmissions, each under its own kind. */
bool et_stall_flush(const et_scene *scene);

#endif
