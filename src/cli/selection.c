#include "selection.h"

#include "eifeltrace/packet/endpoint.h"
#include <inttypes.h>
#include <string.h>

static bool read_count(const char *text, uint64_t *count)
{
    return et_scan_count(&text, count) && !*text;
}

/* As our reports write it, or as tcpdump does, with a dot before the port. */
static bool read_endpoint(et_endpoint *endpoint, const char *text)
{
    size_t length = strlen(text);
    while (length > 0 && !strchr(":.", text[length - 1]))
        length--;
    uint64_t port;
    if (length < 2 || length > sizeof(et_word) || !read_count(text + length, &port) ||
        port > UINT16_MAX)
        return false;
    bool has_colon = text[--length] == ':';
    int brackets = text[0] == '[' && text[length - 1] == ']';
    et_word address = et_text_word("%.*s", (int)length - 2 * brackets, text + brackets);
    endpoint->port = (uint16_t)port;
    /* Without brackets, the last group of an IPv6 address would pass for a port. */
    return et_endpoint_parse_address(endpoint, address.text) &&
           (endpoint->ip_version == 4 || brackets || !has_colon);
}

static bool parse_flow(void *target, const char *text, et_error *error)
{
    et_settings *settings = target;
    settings->has_flow = read_count(text, &settings->flow);
    settings->endpoint_text = settings->has_flow ? NULL : text;
    return settings->has_flow || read_endpoint(&settings->endpoint, text) ||
           et_fail(error, "a whole number, or ADDRESS:PORT as in 192.0.2.1:40000 or "
                          "[2001:db8::1]:443");
}

et_option et_option_flow(et_settings *settings, const char *help)
{
    return (et_option){"flow", "FLOW", help, .parse = parse_flow, .target = settings};
}

et_option et_option_from(et_settings *settings, const char *help)
{
    return (et_option){"from", "TIME", help, .parse = et_parse_moment, .target = &settings->from};
}

et_option et_option_to(et_settings *settings, const char *help)
{
    return (et_option){"to", "TIME", help, .parse = et_parse_moment, .target = &settings->to};
}

bool et_is_flow_chosen(const et_settings *settings, const et_flow *flow)
{
    if (!settings->endpoint_text)
        return !settings->has_flow || flow->id == settings->flow;
    const et_endpoint *end = &settings->endpoint;
    return memcmp(&flow->directions[ET_CLIENT].endpoint, end, sizeof *end) == 0 ||
           memcmp(&flow->directions[ET_SERVER].endpoint, end, sizeof *end) == 0;
}

bool et_fail_no_such_flow(const et_settings *settings, uint64_t count, et_error *error)
{
    et_word held = count == 0   ? et_text_word("no TCP flow")
                   : count == 1 ? et_text_word("only flow 0")
                                : et_text_word("flows 0 to %" PRIu64, count - 1);
    if (settings->endpoint_text)
        return et_fail(error, "there is no flow to or from %s: the capture has %s%s",
                       et_endpoint_text(&settings->endpoint).text, held.text,
                       count > 0 ? "; 'eifeltrace --by pair' lists its hosts" : "");
    return et_fail(error, "there is no flow %" PRIu64 ": the capture has %s", settings->flow,
                   held.text);
}
