#include "eifeltrace/packet/endpoint.h"

#include <arpa/inet.h>
#include <string.h>
#include <sys/socket.h>

static int family(const et_endpoint *endpoint)
{
    return endpoint->ip_version == 6 ? AF_INET6 : AF_INET;
}

et_word et_endpoint_address(const et_endpoint *endpoint)
{
    et_word word = {0};
    inet_ntop(family(endpoint), endpoint->address, word.text, sizeof word.text);
    return word;
}

et_word et_endpoint_text(const et_endpoint *endpoint)
{
    return et_text_word(endpoint->ip_version == 6 ? "[%s]:%u" : "%s:%u",
                        et_endpoint_address(endpoint).text, endpoint->port);
}

bool et_endpoint_parse_address(et_endpoint *endpoint, const char *text)
{
    memset(endpoint->address, 0, sizeof endpoint->address);
    endpoint->ip_version = strchr(text, ':') ? 6 : 4;
    return inet_pton(family(endpoint), text, endpoint->address) == 1;
}
