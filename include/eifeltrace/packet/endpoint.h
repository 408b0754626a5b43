/* Endpoints as text, and as hashes. */
#ifndef EIFELTRACE_PACKET_ENDPOINT_H
#define EIFELTRACE_PACKET_ENDPOINT_H

#include "eifeltrace/base/hash.h"
#include "eifeltrace/base/text.h"
#include "eifeltrace/capture/bytes.h"
#include "eifeltrace/packet/segment.h"

et_word et_endpoint_text(const et_endpoint *endpoint);    /* "192.0.2.1:80", "[2001:db8::1]:80" */
et_word et_endpoint_address(const et_endpoint *endpoint); /* "192.0.2.1", "2001:db8::1" */

/* The reverse of et_endpoint_address(); the port stays as it is. */
bool et_endpoint_parse_address(et_endpoint *endpoint, const char *text);

/* As et_hash_add(), and the same on every machine. */
static inline uint64_t et_endpoint_hash(uint64_t hash, const et_endpoint *endpoint)
{
    et_bytes address = {endpoint->address, sizeof endpoint->address};
    hash = et_hash_add(hash, et_be64(address, 0));
    return et_hash_add(et_hash_add(hash, et_be64(address, 8)), endpoint->port);
}

#endif
