#include "filter.h"

#include "eifeltrace/capture/bytes.h"
#include "eifeltrace/packet/source.h"
#include "links.h"
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

/* Linux compiles `inbound` to a load from here on, which only its kernel can serve. */
#define KERNEL_DATA 0xFFFFF000U

enum {
    ETHERNET_TYPE_AT = 12,
    PFLOG_FAMILY_AT = 1,
};

/* How a frame is shown to libpcap. */
typedef enum {
    AS_IT_IS,
    FROM_IP,
    AS_ETHERNET,     /* it knows no tags on a cooked link */
    WITH_OWN_FAMILY, /* it knows IPv6 on pflog by this system's number alone */
} view;

typedef struct et_filter_program {
    struct bpf_program code; /* without instructions if the filter is unfit */
    uint16_t link_type;
    view shown;
} program;

/* On failure, the error holds libpcap's reason. */
static bool compile(const char *expression, int dlt, struct bpf_program *code, et_error *error)
{
    pcap_t *pcap = pcap_open_dead(dlt, ET_MAX_RECORD_SIZE);
    if (!pcap)
        return et_fail_memory(error);
    bool is_compiled =
        pcap_compile(pcap, code, expression, 1, PCAP_NETMASK_UNKNOWN) == 0 ||
        et_fail(error, "bad filter '%s': %s; see man pcap-filter", expression, pcap_geterr(pcap));
    pcap_close(pcap);
    return is_compiled;
}

bool et_filter_check(const char *filter, et_error *error)
{
    /* Some words have a meaning on one link type only. Ethernet is last, to give the message. */
    static const int dlts[] = {DLT_IEEE802_11_RADIO, DLT_PFLOG, DLT_LINUX_SLL2, DLT_EN10MB};
    for (size_t i = 0; i < ET_COUNT(dlts); i++) {
        struct bpf_program code;
        if (compile(filter, dlts[i], &code, error)) {
            pcap_freecode(&code);
            return true;
        }
    }
    return false;
}

static bool needs_kernel(const struct bpf_program *code)
{
    for (const struct bpf_insn *step = code->bf_insns; step < code->bf_insns + code->bf_len; step++)
        if (BPF_CLASS(step->code) == BPF_LD && BPF_MODE(step->code) == BPF_ABS &&
            step->k >= KERNEL_DATA)
            return true;
    return false;
}

static bool try_view(const et_filter *filter, program *tried, int dlt, view shown)
{
    et_error ignored;
    tried->shown = shown;
    if (compile(filter->expression, dlt, &tried->code, &ignored) && needs_kernel(&tried->code))
        pcap_freecode(&tried->code);
    return tried->code.bf_insns != NULL;
}

/*
 * Of other link types, the number need not be this system's DLT_ value, or libpcap goes by this
 * system's byte order and address families, or by offsets that hold only for some frames.
 */
static bool libpcap_knows(uint16_t link_type)
{
    static const uint16_t known[] = {
        DLT_EN10MB,           DLT_FDDI,      DLT_C_HDLC,    DLT_IEEE802_11,
        DLT_IEEE802_11_RADIO, DLT_LINUX_SLL, DLT_LINUX_SLL2};
    for (size_t i = 0; i < ET_COUNT(known); i++)
        if (link_type == known[i])
            return true;
    return false;
}

static bool choose_view(const et_filter *filter, program *added)
{
    uint16_t link_type = added->link_type;
    bool is_cooked = link_type == ET_LINK_COOKED || link_type == ET_LINK_COOKED2;
    bool asks_for_tags = strstr(filter->expression, "vlan") || strstr(filter->expression, "mpls");
    return (libpcap_knows(link_type) && try_view(filter, added, link_type, AS_IT_IS)) ||
           (is_cooked && asks_for_tags && try_view(filter, added, DLT_EN10MB, AS_ETHERNET)) ||
           (link_type == ET_LINK_PFLOG && try_view(filter, added, DLT_PFLOG, WITH_OWN_FAMILY)) ||
           try_view(filter, added, DLT_RAW, FROM_IP);
}

static const program *find_program(et_filter *filter, uint16_t link_type)
{
    for (size_t i = 0; i < filter->programs.count; i++)
        if (filter->programs.items[i].link_type == link_type)
            return &filter->programs.items[i];
    if (!filter->scratch)
        filter->scratch = calloc(1, ET_ETHERNET_HEADER + ET_MAX_RECORD_SIZE);
    program *added = filter->scratch ? ET_ARRAY_PUSH(&filter->programs) : NULL;
    if (!added)
        return NULL;
    *added = (program){.link_type = link_type};
    (void)choose_view(filter, added);
    return added;
}

static et_bytes as_ethernet(uint8_t *scratch, et_bytes bytes, uint16_t link_type)
{
    bool is_first_version = link_type == ET_LINK_COOKED;
    et_bytes payload = et_bytes_part(bytes, is_first_version ? ET_COOKED_HEADER : ET_COOKED2_HEADER,
                                     ET_MAX_RECORD_SIZE);
    memset(scratch, 0, ETHERNET_TYPE_AT);
    et_bytes_copy(bytes, is_first_version ? ET_COOKED_HEADER - 2 : 0, scratch + ETHERNET_TYPE_AT,
                  2);
    memcpy(scratch + ET_ETHERNET_HEADER, payload.data, payload.size);
    return (et_bytes){scratch, ET_ETHERNET_HEADER + payload.size};
}

static et_bytes with_own_family(uint8_t *scratch, et_bytes bytes, uint32_t ip_offset)
{
    if (et_u8(bytes, ip_offset) >> 4 != 6)
        return bytes;
    bytes = et_bytes_part(bytes, 0, ET_MAX_RECORD_SIZE);
    memcpy(scratch, bytes.data, bytes.size);
    scratch[PFLOG_FAMILY_AT] = AF_INET6;
    return (et_bytes){scratch, bytes.size};
}

static et_filter_result apply(et_filter *filter, const et_frame *frame, uint16_t link_type,
                              uint32_t ip_offset)
{
    const program *found = find_program(filter, link_type);
    if (!found)
        return ET_FILTER_NO_MEMORY;
    if (!found->code.bf_insns)
        return ET_FILTER_UNFIT;
    et_bytes bytes = {frame->bytes, frame->captured};
    if (found->shown == FROM_IP)
        bytes = et_bytes_from(bytes, ip_offset);
    else if (found->shown == AS_ETHERNET)
        bytes = as_ethernet(filter->scratch, bytes, link_type);
    else if (found->shown == WITH_OWN_FAMILY)
        bytes = with_own_family(filter->scratch, bytes, ip_offset);
    struct pcap_pkthdr header = {.caplen = (uint32_t)bytes.size, .len = frame->length};
    return pcap_offline_filter(&found->code, &header, bytes.data) ? ET_FILTER_MATCH
                                                                  : ET_FILTER_NO_MATCH;
}

et_filter_result et_filter_apply(et_filter *filter, const et_frame *frame,
                                 const et_decoding *decoding)
{
    return apply(filter, frame, decoding->is_mislabelled ? ET_LINK_RAW : frame->link_type,
                 decoding->ip_offset);
}

et_filter_result et_filter_apply_to_ip(et_filter *filter, const et_frame *frame, uint32_t offset)
{
    return apply(filter, frame, ET_LINK_RAW, offset);
}

const char *et_filter_word_of_direction(const et_filter *filter)
{
    static const char *const words[] = {"inbound", "outbound", "ifindex"};
    for (size_t i = 0; i < ET_COUNT(words); i++)
        if (strstr(filter->expression, words[i]))
            return words[i];
    return NULL;
}

void et_filter_free(et_filter *filter)
{
    for (size_t i = 0; i < filter->programs.count; i++)
        pcap_freecode(&filter->programs.items[i].code);
    free(filter->programs.items);
    free(filter->scratch);
}
