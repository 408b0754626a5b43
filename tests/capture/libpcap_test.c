/* Holds the direct path for pcap files to what libpcap alone makes of them. */
#include "files.h"

#include "eifeltrace/base/array.h"
#include "eifeltrace/base/hash.h"
#include "eifeltrace/capture/bytes.h"
#include "support/suite.h"
#include <pcap/pcap.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    RECORDS = 2000
};

static char path[32];
static et_error error;

/* Mostly ordinary records, among them each kind that is odd but readable. */
static void write_record(FILE *file, bool big_endian, uint64_t dice)
{
    static uint8_t bytes[ET_MAX_RECORD_SIZE];
    uint32_t captured = dice % 401 == 0 ? ET_MAX_RECORD_SIZE : (uint32_t)(dice >> 8) % 1600;
    uint32_t length =
        dice % 13 == 0 ? captured / 2 : captured + (uint32_t)(dice >> 20) % 3 * 150000;
    uint32_t fraction = dice % 17 == 0 && captured > 0 && captured <= length
                            ? 2000000
                            : (uint32_t)(dice >> 30) % 1000000;
    blob header = {.is_big_endian = big_endian};
    pcap_record_header(&header, (uint32_t)(dice >> 32) | 1, fraction, captured, length);
    memcpy(bytes + captured / 2, &dice, sizeof dice);
    if (fwrite(header.bytes, 1, header.size, file) < header.size ||
        fwrite(bytes, 1, captured, file) < captured)
        ck_abort_msg("cannot write");
}

static FILE *write_file(uint32_t magic, bool big_endian)
{
    FILE *file = tmpfile();
    ck_assert_ptr_nonnull(file);
    blob header = {.is_big_endian = big_endian};
    pcap_header(&header, magic, ET_MAX_RECORD_SIZE, 1);
    ck_assert_uint_eq(fwrite(header.bytes, 1, header.size, file), header.size);
    for (uint64_t i = 0; i < RECORDS; i++)
        write_record(file, big_endian, et_hash_add(magic, i));
    ck_assert_int_eq(fseek(file, 0, SEEK_SET), 0);
    (void)snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    return file;
}

static et_reader *open_reader(void)
{
    et_reader *reader = et_reader_open(
        &(et_reader_config){.inputs = &(et_input){.path = path}, .input_count = 1}, &error);
    ck_assert_msg(reader, "%s", error.message);
    return reader;
}

static bool is_next_of(pcap_t *pcap, const et_frame *frame)
{
    struct pcap_pkthdr *header = NULL;
    const u_char *bytes = NULL;
    return pcap_next_ex(pcap, &header, &bytes) == 1 &&
           frame->time == (uint32_t)header->ts.tv_sec * ET_SECOND + header->ts.tv_usec &&
           frame->captured == header->caplen &&
           frame->length == (header->len > header->caplen ? header->len : header->caplen) &&
           memcmp(frame->bytes, bytes, header->caplen) == 0;
}

TEST_LOOP(gives_the_frames_that_libpcap_gives, 4)
{
    FILE *file = write_file(_i / 2 ? 0xA1B23C4D : PCAP_MICROSECONDS, _i % 2);
    et_reader *reader = open_reader();
    char reason[PCAP_ERRBUF_SIZE];
    pcap_t *pcap =
        pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, reason);
    ck_assert_msg(pcap, "%s", reason);
    uint64_t total = 0;
    et_frame frames[7];
    size_t count = 0;
    while (et_reader_next_frames(reader, frames, ET_COUNT(frames), &count, &error) == ET_READ_OK)
        for (size_t i = 0; i < count; i++)
            if (frames[i].number != ++total || !is_next_of(pcap, &frames[i]))
                ck_abort_msg("frame %d differs", (int)total);
    ck_assert_uint_eq(total, RECORDS);
    et_reader_close(reader);
    pcap_close(pcap);
}

TEST(a_file_that_shrinks_while_it_is_read_just_ends)
{
    FILE *file = write_file(PCAP_MICROSECONDS, ET_HOST_IS_BIG_ENDIAN);
    et_reader *reader = open_reader();
    ck_assert_int_eq(ftruncate(fileno(file), 0), 0);
    et_frame frame = {0};
    et_read status = ET_READ_OK;
    while (status == ET_READ_OK)
        status = et_reader_next(reader, &frame, &error);
    ck_assert_int_eq(status, ET_READ_END);
    ck_assert_uint_lt(frame.number, RECORDS);
    et_reader_close(reader);
    ck_assert_int_eq(fclose(file), 0);
}
