/*
 * A TCP exchange written as a conversation. Times are milliseconds, sequence numbers count from the
 * SYN, and a packet's TSval is its time unless the script says otherwise:
 *
 *     handshake(TIMESTAMPS);
 *     send(100, 1, 1000);
 *     send(400, 1, 1000);
 *     ack(500, 1001, ECHO(100));
 *     expect_verdict(0, ET_VERDICT_SPURIOUS);
 *
 * The client sends the data. The first expectation ends the capture.
 */
#ifndef TESTS_SUPPORT_SCRIPT_H
#define TESTS_SUPPORT_SCRIPT_H

#include "eifeltrace/verdict/judgement.h"
#include "support/suite.h"

enum {
    PLAIN = 0,
    TIMESTAMPS = 0x01,
    WITH_SACK = 0x02,
    WITH_XMIT = 0x04,
    NO_IP_IDS = 0x08,   /* as over IPv6 */
    AT_RECEIVER = 0x10, /* the default is a capture at the sender, 50 ms from the receiver */
    IN_THE_MIDDLE = 0x20,
    NEAR_WRAP = 0x40, /* sequence numbers and timestamps wrap early in the flow */
    MIRRORED = 0x80,  /* the capture holds every packet twice */
    HIGH_TTL = 0x100,
};

typedef struct {
    double ms;
    int64_t number; /* seq of data, or the ACK number */
    uint32_t length;
    int64_t echo;   /* less 1; 0 repeats the last echo */
    double sent;    /* when it left its sender, which gives its TSval; 0 for `ms` */
    int skip_ids;   /* IP IDs that the sender used before it; negative for a late packet */
    uint32_t acked; /* bytes from the server that a segment acknowledges */
    uint16_t flags;
    uint32_t tap;
    int window; /* less 1; 0 for the usual one */
    et_range blocks[ET_SACK_BLOCKS];
} script_packet;

#define ECHO(tsval) .echo = ((tsval) + 1)
#define SENT(time) .sent = (time)
#define SKIP_IDS(count) .skip_ids = (count)
#define FLAGS(bits) .flags = (bits)
#define TAP(number) .tap = (number)
#define WINDOW(bytes) .window = ((bytes) + 1)
#define SACK(...) .blocks = {__VA_ARGS__}

#define send(...) script_send((script_packet){.ms = __VA_ARGS__})
#define ack(...) script_ack((script_packet){.ms = __VA_ARGS__})

/* Starts a script whose capture begins mid-flow. */
void begin(unsigned options);

/* Starts a script with three packets, the last at 50 ms. */
void handshake(unsigned options);

/* The same, with these flags on the SYN and the SYN-ACK. */
void handshake_with(unsigned options, uint16_t syn_flags, uint16_t syn_ack_flags);

/* Each returns the frame's number. */
uint64_t script_send(script_packet packet);
uint64_t script_ack(script_packet packet);

/* `count` segments of 1,000 bytes, a millisecond apart. */
void send_flight(double ms, int64_t seq, int count);

/* The last packet once more, bit for bit. */
uint64_t repeat(double ms);

const et_flow *script_flow(void);
const et_direction *script_sender(void);
const et_retransmission *script_resend(size_t index);
const et_judgement *script_judgement(size_t index);
const et_episode *script_episode(size_t index);
const et_episode_judgement *script_episode_judgement(size_t index);
const et_packet *script_frame(uint64_t frame);

et_detection script_episode_detection(et_detector detector, size_t index);

/* Of its reasoning on the first episode. */
const char *script_last_step(et_detector detector);

/* "spurious B.1", "not_applicable": the result, and the step if there is one. */
const char *script_detection(et_detector detector, size_t index, bool is_episode);

/* "spurious proven older-echo": the verdict, its certainty, and the rule that decided. */
const char *script_judgement_text(size_t index);

/* One letter for each retransmission: "sgu". */
const char *script_verdicts(void);

#define expect_verdict(index, wanted) ck_assert_int_eq(script_judgement(index)->verdict, wanted)
#define expect_verdicts(wanted) ck_assert_str_eq(script_verdicts(), wanted)
#define expect_judgement(index, wanted) ck_assert_str_eq(script_judgement_text(index), wanted)
#define expect_cause(index, wanted) ck_assert_int_eq(script_judgement(index)->cause, wanted)
#define expect_trigger(index, wanted) ck_assert_int_eq(script_resend(index)->trigger, wanted)
#define expect_role(frame, wanted) ck_assert_int_eq(script_frame(frame)->role, wanted)
#define expect_anomalies(wanted) ck_assert_int_eq(script_sender()->anomalies, wanted)
#define expect_on_episode(index, detector, wanted)                                                 \
    ck_assert_str_eq(script_detection(detector, index, true), wanted)
#define expect_on_copy(index, detector, wanted)                                                    \
    ck_assert_str_eq(script_detection(detector, index, false), wanted)

#endif
