/* Endpoints as text. */
#ifndef EIFELTRACE_PACKET_ENDPOINT_H
#define EIFELTRACE_PACKET_ENDPOINT_H

#include "eifeltrace/base/text.h"
#include "eifeltrace/packet/segment.h"

et_word et_endpoint_text(const et_endpoint *endpoint);    /* "192.0.2.1:80", "[2001:db8::1]:80" */
et_word et_endpoint_address(const et_endpoint *endpoint); /* "192.0.2.1", "2001:db8::1" */

/* The reverse of et_endpoint_address(); the port stays as it is. */
bool et_endpoint_parse_address(et_endpoint *endpoint, const char *text);

#endif
