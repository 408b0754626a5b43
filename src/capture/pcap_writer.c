/* libpcap's own writer uses the host's byte order, and the same input must give the same file. */
#include "eifeltrace/capture/writer.h"

#include "fields.h"

bool et_pcap_write_header(const et_pcap_writer *writer)
{
    et_fields header = {0};
    et_fields_add(&header, writer->has_nanoseconds ? 0xA1B23C4D : 0xA1B2C3D4, 4);
    et_fields_add(&header, 2, 2); /* version 2.4 */
    et_fields_add(&header, 4, 2);
    et_fields_add(&header, 0, 8); /* reserved */
    et_fields_add(&header, writer->snap_length, 4);
    et_fields_add(&header, writer->link_type, 4);
    return et_write_fields(writer->file, &header);
}

bool et_pcap_write_frame(const et_pcap_writer *writer, const et_frame *frame)
{
    et_bytes kept =
        et_bytes_part((et_bytes){frame->bytes, frame->captured}, 0, writer->snap_length);
    et_time tick = writer->has_nanoseconds ? 1 : ET_MICROSECOND;
    et_fields header = {0};
    et_fields_add(&header, (uint64_t)(frame->time / ET_SECOND), 4);
    et_fields_add(&header, (uint64_t)(frame->time % ET_SECOND / tick), 4);
    et_fields_add(&header, kept.size, 4);
    et_fields_add(&header, frame->length, 4);
    return et_write_fields(writer->file, &header) && et_write_bytes(writer->file, kept);
}
