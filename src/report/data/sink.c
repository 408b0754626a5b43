#include "sink.h"

#include "eifeltrace/packet/endpoint.h"

void et_sink_flush(et_sink *sink)
{
    fwrite(sink->bytes, 1, sink->used, sink->stream);
    sink->used = 0;
}

bool et_sink_check(const et_sink *sink, const et_output *output, et_error *error)
{
    return sink->is_out_of_memory ? et_fail_memory(error) : et_output_check(output, error);
}

void et_sink_write_through(et_sink *sink, const char *bytes, size_t length)
{
    et_sink_flush(sink);
    fwrite(bytes, 1, length, sink->stream);
}

void et_sink_count(et_sink *sink, uint64_t count)
{
    et_sink_advance(sink, et_put_digits(et_sink_room(sink), count));
}

/* Returns the magnitude. */
static uint64_t put_sign(et_sink *sink, int64_t value)
{
    if (value >= 0)
        return (uint64_t)value;
    et_sink_char(sink, '-');
    return -(uint64_t)value;
}

static void put_seconds(et_sink *sink, et_time time)
{
    uint64_t nanoseconds = put_sign(sink, et_field_round_time(time));
    char *point = et_put_digits(et_sink_room(sink), nanoseconds / ET_SECOND);
    /* The leading 1 keeps the fraction's zeros, and gives way to the point. */
    char *end = et_put_digits(point, ET_SECOND + nanoseconds % ET_SECOND);
    *point = '.';
    while (end > point + 2 && end[-1] == '0')
        end--;
    et_sink_advance(sink, end);
}

void et_sink_scalar(et_sink *sink, const et_field *field, const void *record,
                    void (*put_text)(et_sink *sink, const char *text))
{
    const void *value = et_field_value(field, record);
    switch (field->kind) {
    case ET_FIELD_INTEGER:
        et_sink_count(sink, put_sign(sink, *(const int64_t *)value));
        break;
    case ET_FIELD_REAL:
        et_sink_text(sink, et_text_word("%.6g", *(const double *)value).text);
        break;
    case ET_FIELD_SECONDS:
        put_seconds(sink, *(const et_time *)value);
        break;
    case ET_FIELD_DATE:
        put_text(sink, et_text_date(*(const et_time *)value).text);
        break;
    case ET_FIELD_BOOL:
        et_sink_text(sink, *(const bool *)value ? "true" : "false");
        break;
    case ET_FIELD_WORD:
        put_text(sink, field->words->name_of((unsigned)et_field_count(field, record)));
        break;
    case ET_FIELD_TEXT:
    case ET_FIELD_PHRASE:
        put_text(sink, *(const char *const *)value);
        break;
    case ET_FIELD_CHARS:
        put_text(sink, value);
        break;
    case ET_FIELD_ADDRESS:
        put_text(sink, et_endpoint_address(value).text);
        break;
    default:
        et_sink_count(sink, et_field_count(field, record));
    }
}
