/* A capture in a temporary file or a pipe, and what a source makes of it. */
#ifndef TESTS_PACKET_CAPTURE_H
#define TESTS_PACKET_CAPTURE_H

#include "headers.h"

#include "eifeltrace/capture/writer.h"
#include "eifeltrace/packet/source.h"
#include "support/blob.h"

#define START (1000 * ET_SECOND)

extern et_pcap_writer writer;
extern et_error error;

void begin(uint16_t link_type);
void begin_pipe(void);
void add_blob(et_time time, const blob *packet);
void add(et_time time, const char *hex);
et_source *open_source(et_source_config config);
et_batch next_segments(et_source *source);
uint64_t count_rest(et_source *source);
et_source_stats read_all(const char *filter);
void expect_warning(et_source_stats stats, const char *name, const char *words);

#endif
