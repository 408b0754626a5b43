/* Names the files that people mistake for captures that we can read. */
#ifndef EIFELTRACE_CAPTURE_FOREIGN_H
#define EIFELTRACE_CAPTURE_FOREIGN_H

#include "eifeltrace/capture/bytes.h"

enum {
    ET_FOREIGN_SAMPLE = 512
};

/* What a file that is neither pcap nor pcapng is, and the way out, from its first bytes. */
const char *et_foreign_advice(et_bytes sample, const char *path);

#endif
