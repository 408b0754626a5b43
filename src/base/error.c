#include "eifeltrace/base/error.h"

#include <stdarg.h>
#include <stdio.h>

bool et_fail(et_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    return false;
}

bool et_fail_memory(et_error *error)
{
    return et_fail(error, "out of memory; narrow the input with --filter, or lower --max-flows");
}
