/* A packet as IPv4 and TCP bytes. The payload is zeros. */
#ifndef EIFELTRACE_SIM_WIRE_H
#define EIFELTRACE_SIM_WIRE_H

#include "packet.h"

enum {
    ET_SIM_MAX_HEADERS = 80,
    ET_SIM_MAX_PACKET = 65535,
};

/* Where one end of a flow starts counting. */
typedef struct {
    uint32_t seq;
    uint32_t timestamp;
    uint16_t ip_id;
} et_sim_origin;

int64_t et_sim_wire_size(const et_sim_end_settings *ends, const et_sim_packet *packet);

/* The window that the sender reads from this packet: scaling rounds it, and a SYN has none. */
int64_t et_sim_wire_window(const et_sim_end_settings *ends, const et_sim_packet *packet);

/* Writes the headers, and zeros after them up to ET_SIM_MAX_HEADERS. */
void et_sim_wire_encode(const et_sim_end_settings *ends, const et_sim_packet *packet,
                        const et_sim_origin origins[ET_SIM_END_COUNT], uint8_t *bytes);

#endif
