#include "filter.h"

#include "eifeltrace/packet/source.h"
#include <pcap/pcap.h>
#include <stdlib.h>

typedef struct et_filter_program {
    struct bpf_program code; /* without instructions if the filter is unfit */
    uint16_t link_type;
    bool starts_at_ip;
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

/*
 * Below 104, a file's link type need not be this system's DLT_ value. And libpcap would filter
 * loopback headers by this system's byte order and address families, not by the file's.
 */
static bool libpcap_knows(uint16_t link_type)
{
    if (link_type == DLT_EN10MB || link_type == DLT_FDDI)
        return true;
    return link_type >= DLT_C_HDLC && link_type != DLT_LOOP && link_type != DLT_PPI;
}

static program *find_program(et_filter *filter, uint16_t link_type)
{
    for (size_t i = 0; i < filter->programs.count; i++)
        if (filter->programs.items[i].link_type == link_type)
            return &filter->programs.items[i];
    program *added = ET_ARRAY_PUSH(&filter->programs);
    if (!added)
        return NULL;
    *added = (program){.link_type = link_type};
    et_error ignored;
    if (!libpcap_knows(link_type) ||
        !compile(filter->expression, link_type, &added->code, &ignored))
        added->starts_at_ip = compile(filter->expression, DLT_RAW, &added->code, &ignored);
    return added;
}

et_filter_result et_filter_apply(et_filter *filter, const et_frame *frame, uint32_t ip_offset)
{
    const program *found = find_program(filter, frame->link_type);
    if (!found)
        return ET_FILTER_NO_MEMORY;
    if (!found->code.bf_insns)
        return ET_FILTER_UNFIT;
    uint32_t start = found->starts_at_ip ? ip_offset : 0;
    struct pcap_pkthdr header = {.caplen = frame->captured - start, .len = frame->length};
    return pcap_offline_filter(&found->code, &header, frame->bytes + start) ? ET_FILTER_MATCH
                                                                            : ET_FILTER_NO_MATCH;
}

void et_filter_free(et_filter *filter)
{
    for (size_t i = 0; i < filter->programs.count; i++)
        pcap_freecode(&filter->programs.items[i].code);
    free(filter->programs.items);
}
