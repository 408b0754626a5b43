/* Capture files built in memory, and all that a reader makes of them. */
#ifndef TESTS_CAPTURE_FILES_H
#define TESTS_CAPTURE_FILES_H

#include "eifeltrace/capture/reader.h"
#include "support/blob.h"

#define PCAP_MICROSECONDS 0xA1B2C3D4

/* Every packet is the five bytes "hello", of 60 on the wire. */
void pcap_header(blob *file, uint32_t magic, uint32_t snap_length, uint32_t link_type);
void pcap_record_header(blob *file, uint32_t seconds, uint32_t fraction, uint32_t captured,
                        uint32_t length);
void pcap_record(blob *file, uint32_t seconds, uint32_t fraction);

/* A block's fields and options go between these. Blocks do not nest. */
void begin_block(blob *file, uint32_t type);
void end_block(blob *file);

void section(blob *file, bool big_endian);
void begin_interface(blob *file, uint16_t link_type, uint32_t snap_length);
void interface(blob *file, uint16_t link_type);
void begin_packet(blob *file, uint32_t interface, uint64_t ticks);
void packet(blob *file, uint32_t interface, uint64_t ticks);
void simple_packet(blob *file);
void number_option(blob *file, uint16_t code, uint64_t value, uint16_t width);
void comment_option(blob *file, const char *text);

typedef struct {
    et_read ending; /* FAILED also if it did not open */
    size_t count;
    et_frame frames[8]; /* the first ones, without their bytes */
    et_reader_stats stats;
    et_error error;
} reading;

/* Checks that each packet begins as "hello" does. */
reading read_inputs(const et_input *inputs, size_t count);
reading read_bytes(const void *bytes, size_t size);
reading read_blob(const blob *file);

void expect_message(const reading *result, et_read ending, const char *words);

/* `ends` are the offsets where the header and each later record end; the last ones are frames. */
void expect_every_cut_to_be_read(const blob *file, const size_t *ends, size_t count, size_t frames);

#endif
