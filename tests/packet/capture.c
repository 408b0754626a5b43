#include "capture.h"

#include <check.h>
#include <string.h>
#include <unistd.h>

/* Check forks for each test, so each has these to itself. */
et_pcap_writer writer = {.snap_length = 65535};
static char path[32];
static const char *const paths[] = {path};
et_error error;

static void begin_in(FILE *file, int read_end, uint16_t link_type)
{
    ck_assert_ptr_nonnull(file);
    writer.file = file;
    writer.link_type = link_type;
    (void)snprintf(path, sizeof path, "/dev/fd/%d", read_end);
    ck_assert(et_pcap_write_header(&writer));
}

void begin(uint16_t link_type)
{
    FILE *file = tmpfile();
    begin_in(file, file ? fileno(file) : -1, link_type);
}

void begin_pipe(void)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    begin_in(fdopen(ends[1], "w"), ends[0], LINK_RAW);
}

void add_blob(et_time time, const blob *packet)
{
    et_frame frame = {.time = START + time, .bytes = packet->bytes};
    frame.captured = frame.length = (uint32_t)packet->size;
    if (!et_pcap_write_frame(&writer, &frame))
        ck_abort_msg("cannot write");
}

void add(et_time time, const char *hex)
{
    blob packet = {0};
    blob_hex(&packet, hex);
    add_blob(time, &packet);
}

et_source *open_source(et_source_config config)
{
    ck_assert_int_eq(fflush(writer.file), 0);
    config.paths = paths;
    config.path_count = 1;
    et_source *source = et_source_open(&config, &error);
    ck_assert_msg(source, "%s", error.message);
    return source;
}

et_batch next_segments(et_source *source)
{
    et_batch batch = {0};
    while (batch.count == 0)
        ck_assert_int_eq(et_source_next(source, &batch, &error), ET_READ_OK);
    return batch;
}

uint64_t count_rest(et_source *source)
{
    uint64_t count = 0;
    et_batch batch;
    et_read status;
    while ((status = et_source_next(source, &batch, &error)) == ET_READ_OK)
        count += batch.count;
    ck_assert_int_eq(status, ET_READ_END);
    return count;
}

et_source_stats read_all(const char *filter)
{
    et_source *source = open_source((et_source_config){.filter = filter});
    uint64_t count = count_rest(source);
    et_source_stats stats = *et_source_statistics(source);
    ck_assert_uint_eq(stats.tcp_packets, count);
    et_source_close(source);
    return stats;
}

void expect_warning(et_source_stats stats, const char *name, const char *words)
{
    et_source_warning warnings[ET_MAX_SOURCE_WARNINGS];
    ck_assert_uint_eq(et_source_warnings(&stats, warnings), 1);
    ck_assert_str_eq(warnings[0].name, name);
    ck_assert_msg(strstr(warnings[0].message, words), "%s", warnings[0].message);
}
