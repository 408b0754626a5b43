"""Captures that hold packets several times, made from recorded ones. The verdicts must not change."""
import copy

from harness import CORPUS, TESTDATA, ProgramTest, retransmissions
from recapture import Capture, clock, keep, nat

RUNS = ("linux-reorder-loss-ts-dsack", "linux-lan-dsack", "linux-mixed-ts-dsack", "linux-loss-plain")


def next_hop(packets):
    for packet in packets:
        ttl = packet.ip + (8 if packet.is_ipv4 else 7)
        packet.data[ttl] -= 1
    return packets


def twice(*changes):
    """Adds a second sight of each packet, which has frame number 0."""
    def change(packets):
        again = copy.deepcopy(packets)
        for each in changes:
            again = each(again)
        for packet in again:
            packet.frame = 0
        return sorted(packets + again, key=lambda packet: packet.time)
    return change


class CopiesTest(ProgramTest):
    def analyze(self, run, *changes):
        capture = Capture(CORPUS / f"{run}.sender.pcap.gz").change(*changes)
        self.write("seen.pcap", bytes(capture))
        report = self.report("seen.pcap")
        return report, {capture.packets[each["frame"] - 1].frame: each["verdict"] for each in retransmissions(report)}

    def assert_set_aside(self, place, *changes, before=()):
        for run in RUNS:
            with self.subTest(run):
                single, verdicts = self.analyze(run, *before)
                double, doubled_verdicts = self.analyze(run, *before, twice(*changes))
                self.assertTrue(verdicts)
                self.assertEqual(doubled_verdicts, verdicts)
                self.assertEqual(single["summary"]["capture_copies"], 0)
                self.assertEqual(double["summary"]["capture_copies"], single["summary"]["tcp_packets"])
                self.assertEqual({word for flow in double["flows"] for side in flow["directions"].values()
                                  for word in side["copies_seen"]}, {place})

    def test_a_mirror_port(self):
        self.assert_set_aside("same_tap", clock(0.0003))

    def test_the_next_hop_from_mid_flow_on(self):
        self.assert_set_aside("other_tap", next_hop, clock(0.002), before=[keep(0.2, 1)])

    def test_a_merged_capture_whose_clock_is_ahead(self):
        self.assert_set_aside("other_tap", next_hop, clock(1.5))

    def test_a_merged_capture_without_stamps_whose_acks_are_further_apart_than_its_lag(self):
        start = keep(0, 0.05)
        single, _ = self.analyze("linux-ack-loss-dsack", start)
        double, verdicts = self.analyze("linux-ack-loss-dsack", start, twice(clock(0.0105)))
        self.assertEqual(verdicts, {})
        self.assertEqual(double["summary"]["capture_copies"], single["summary"]["tcp_packets"])

    def test_resends_without_stamps_stay_beside_a_merged_capture(self):
        run = "linux-reorder-loss-dsack"
        self.assertEqual(self.analyze(run, twice(next_hop, clock(0.15)))[1], self.analyze(run)[1])

    def test_both_ends_of_a_lan_merged_when_most_originals_are_lost(self):
        ends = [Capture(CORPUS / f"linux-handshake-ts.{end}.pcap.gz") for end in ("sender", "receiver")]
        resent = len((CORPUS / "linux-handshake-ts.sender.truth").read_text().splitlines()) - 1
        ends[0].packets = sorted(ends[0].packets + ends[1].packets, key=lambda each: each.time)
        self.write("merged.pcap", bytes(ends[0]))
        self.assertAlmostEqual(self.report("merged.pcap")["summary"]["retransmissions"], resent, delta=3)

    def test_past_a_nat(self):
        self.assert_set_aside("past_nat", next_hop, nat, clock(0.0001))

    def test_one_warning_says_how_many_and_where_also_after_a_merge(self):
        capture = TESTDATA / "cases/reports/node-snat.pcap"
        warnings = self.report(capture)["warnings"]
        self.assertEqual([warning["code"] for warning in warnings], ["recorded_twice"])
        self.assertRegex(warnings[0]["message"], "45 packets .* another interface .* past a NAT")
        self.write("part.jsonl", self.run_program("--format", "jsonl", capture).stdout)
        self.assertIn(warnings[0]["message"], self.run_program("merge", "--json", "part.jsonl").stdout)
