/* What limits the results. There is one warning for each code, however large the capture. */
#ifndef EIFELTRACE_REPORT_WARNINGS_H
#define EIFELTRACE_REPORT_WARNINGS_H

#include "eifeltrace/infer/flow.h"

enum {
    ET_MAX_WARNINGS = 48
};

typedef struct {
    char code[48];      /* stable, and listed in eifeltrace-report(5): "forged_echo" */
    char message[1200]; /* one line; may hold file names as they are */
    uint64_t count;     /* of the flows, or else the captures, that it concerns */
} et_warning;

/* Zero is empty. */
typedef struct {
    et_warning items[ET_MAX_WARNINGS];
    size_t count;
} et_warnings;

/* A code that is already there keeps its first message, and is counted again. */
void et_warnings_add(et_warnings *warnings, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

void et_warnings_put(et_warnings *warnings, const et_warning *warning);

/* The flows with each anomaly, then the retired ones and those with copies. Zero is empty. */
typedef struct {
    struct {
        uint64_t count;
        uint64_t lowest_id;
    } kinds[ET_ANOMALY_COUNT + 2];
    uint64_t copies;
    unsigned copy_places; /* bit 1 << et_copy_place */
} et_flow_warnings;

void et_flow_warnings_count(et_flow_warnings *counts, uint64_t flow_id, const et_direction *client,
                            const et_direction *server, et_ending ending);

void et_warnings_add_flows(et_warnings *warnings, const et_flow_warnings *counts);

/* Whether et_warnings_add_flows() is what gives this code. */
bool et_warning_is_of_flows(const char *code);

/* Whether et_report_finish() is. */
bool et_warning_is_of_report(const char *code);

/* Also the code of its warning. */
const char *et_anomaly_name(et_anomaly anomaly);

#endif
