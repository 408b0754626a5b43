/* Writes captures onto a FILE, which stays the caller's to flush and close. */
#ifndef EIFELTRACE_CAPTURE_WRITER_H
#define EIFELTRACE_CAPTURE_WRITER_H

#include "eifeltrace/capture/reader.h"
#include <stdio.h>

typedef struct {
    FILE *file;
    uint32_t snap_length; /* longer frames are cut to it */
    uint16_t link_type;
    bool has_nanoseconds; /* else times are rounded down to microseconds */
} et_pcap_writer;

/* Little-endian pcap. Both return false, with errno set, if the write fails. */
bool et_pcap_write_header(const et_pcap_writer *writer);
bool et_pcap_write_frame(const et_pcap_writer *writer, const et_frame *frame);

typedef struct {
    /* Comments that begin with this are left out, so that a second run replaces the first's. */
    const char *prefix;
    /* Called for each frame in turn: UTF-8 under 64 kB that lasts until the next call, or NULL. */
    const char *(*comment_of)(void *context, uint64_t frame);
    void *context;
    /* Optional: which frames to copy. Of the other blocks, only sections and interfaces stay. */
    bool (*keeps)(void *context, uint64_t frame);
    /* Snap lengths are raised to this, as libpcap refuses a packet that exceeds its own. */
    uint32_t least_snap_length;
    const char *second_prefix; /* optional; as the first */
} et_edits;

/*
 * Copies a fresh or rewound reader's capture as pcapng, with the edits unless they are NULL. All
 * else that a pcapng input holds is kept. Returns how the reading ended. A failed write gives
 * ET_READ_FAILED and leaves ferror(file) set.
 */
et_read et_pcapng_copy(et_reader *reader, FILE *file, const et_edits *edits, et_error *error);

#endif
