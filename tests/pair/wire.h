/*
 * Two captures of one connection, written as the packets' journeys. Times are milliseconds, and
 * sequence numbers relative. The first capture is at the client, the other at the server.
 *
 *     wire_connect(WIRE_MARKED);
 *     int original = data(100, 1, 1000, LOST);
 *     int resend = data(400, 1, 1000, 410);
 *     ack(410, 1001, 420);
 *     wire_pair();
 *     ck_assert_int_eq(fate(resend).earlier, ET_DELIVERY_LOST);
 */
#ifndef TESTS_PAIR_WIRE_H
#define TESTS_PAIR_WIRE_H

#include "eifeltrace/pair/pairing.h"

enum {
    WIRE_PLAIN = 0,
    WIRE_TIMESTAMPS = 1,
    WIRE_IP_IDS = 2,
    WIRE_MARKED = WIRE_TIMESTAMPS | WIRE_IP_IDS,
};

enum {
    LOST = -1,      /* as a time: that capture does not hold the packet */
    WIRE_MSS = 1000 /* a longer segment takes an IP ID for each piece */
};

/* Begins anew, with a handshake over a path of 10 ms each way. */
void wire_connect(unsigned marks);

/* Each yields the packet's number. The client sends, and the server acknowledges and replies. */
int data(double time, uint32_t seq, uint32_t length, double arrival);
int ack(double time, uint32_t number, double arrival);
int reply(double time, uint32_t seq, uint32_t length, double arrival);

/* Adds a SACK block to an ACK, and yields the ACK. */
int sack(int packet, uint32_t start, uint32_t end);

/* One more arrival of a packet, or of a piece of it, or of it merged with those that follow. */
int arrive(int packet, double time);
int arrive_cut(int packet, double time, uint32_t seq, uint32_t length);

/* Takes a packet out of one capture. */
void wire_miss(et_pair_capture capture, int packet);

/* From `time`, `rounds` segments that are each acknowledged 10 ms later, one every `step`. */
void wire_chat(double time, uint32_t seq, int rounds, double step);

/* Changes every segment of the other capture before it is tracked. */
void wire_rewrite(void (*rewrite)(et_segment *segment));

const et_pairing *wire_pair(void);

/* The same, but yields the flow, or NULL if it is not paired. */
const et_paired_flow *wire_pair_flow(void);

/* Of a packet that the first capture holds. */
et_fate fate(int packet);

#endif
