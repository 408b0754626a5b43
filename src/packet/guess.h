/* What bytes hold, where no header says or one says it wrong. */
#ifndef EIFELTRACE_PACKET_GUESS_H
#define EIFELTRACE_PACKET_GUESS_H

#include "walk.h"

/* An IP header stands `at` bytes on, with the length of all that is left or a right checksum. */
bool et_guess_is_ip(const et_walk *walk, size_t at);

/* An Ethernet header stands there, with a common type that the next bytes bear out. */
bool et_guess_is_ethernet(const et_walk *walk, size_t at);

/* The LLC/SNAP header that stands before an EtherType. */
static inline bool et_guess_is_snap(const et_walk *walk, size_t at)
{
    return et_bytes_match(walk->rest, at, "\xAA\xAA\x03\0\0\0", 6);
}

#endif
