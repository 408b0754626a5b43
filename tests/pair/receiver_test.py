"""--receiver, on recorded pairs and on what other set-ups would have captured of them."""
import gzip

from harness import CORPUS, ProgramTest, retransmissions
from recapture import (Capture, clock, keep, merge_segments, miss, nat, randomize_numbers, remove_marks,
                       scramble_ip_ids)

MIXED = "linux-mixed-ts-dsack"  # three flows, with loss, delay, reordering and duplication
RUNS = (MIXED, "linux-rpc-ts", "linux-tso-ts-dsack", "ns3-spike-overflow-ts")


def path_of(run, end):
    return CORPUS / f"{run}.{end}.pcap.gz"


def truth_of(run, end):
    rows = (CORPUS / f"{run}.{end}.truth").read_text().splitlines()[1:]
    return {int(frame): label for frame, label in (row.split("\t") for row in rows)}


def warning_codes(report):
    return [each["code"] for each in report["warnings"]]


def without_the_first_flow(every):
    """Takes out its packets, where their frame number is a multiple of `every`."""
    def ports(packet):
        return {packet.get("H", packet.tcp), packet.get("H", packet.tcp + 2)}
    return lambda packets: [each for each in packets if ports(each) != ports(packets[0]) or each.frame % every]


class PairTest(ProgramTest):
    def pair(self, run, first=(), other=(), ends=("sender", "receiver")):
        """The report on the changed captures, and its retransmissions and the truth by recorded frame."""
        capture = Capture(path_of(run, ends[0])).change(*first)
        receiver = self.write("other.pcap", bytes(Capture(path_of(run, ends[1])).change(*other)))
        report = self.report("--receiver", receiver, self.write("first.pcap", bytes(capture)))
        found = {capture.packets[each["frame"] - 1].frame: each for each in retransmissions(report)}
        frames = {packet.frame for packet in capture.packets}
        return report, found, {frame: label for frame, label in truth_of(run, ends[0]).items() if frame in frames}

    def assert_all_right(self, run, certainty="proven", **changes):
        report, found, truth = self.pair(run, **changes)
        self.assertEqual({frame: each["verdict"] for frame, each in found.items()}, truth, run)
        if certainty:
            self.assertEqual({each["certainty"] for each in found.values()}, {certainty}, run)
        return report

    def assert_no_false_proof(self, run, **changes):
        report, found, truth = self.pair(run, **changes)
        proofs = {frame: each["verdict"] for frame, each in found.items() if each["certainty"] == "proven"}
        self.assertEqual(proofs, {frame: truth.get(frame) for frame in proofs}, run)
        self.assertTrue(all(flow["pairing"] for flow in report["flows"]), run)
        return report


class VariantTest(PairTest):
    def test_proves_every_verdict_in_both_directions(self):
        for run in RUNS:
            self.assertEqual(warning_codes(self.assert_all_right(run)).count("reversed"), 0)

    def test_clocks_minutes_apart_and_drifting(self):
        report = self.assert_all_right(MIXED, other=[clock(offset=410, drift=400e-6)])
        for flow in report["flows"]:
            self.assertAlmostEqual(flow["pairing"]["clock"]["drift"], 400e-6, delta=100e-6)

    def test_finds_the_offset_between_the_first_frames(self):
        first, other = (Capture(path_of(MIXED, end)).packets for end in ("sender", "receiver"))
        report, _, _ = self.pair(MIXED, other=[keep(0.25, 1), clock(offset=-300)])
        estimate = report["flows"][0]["pairing"]["clock"]
        self.assertAlmostEqual(estimate["offset"], first[0].time - keep(0.25, 1)(other)[0].time, delta=0.01)
        self.assertAlmostEqual(estimate["wall_offset"], -300, delta=0.01)
        self.assertAlmostEqual(estimate["uncertainty"], 0.04, delta=0.01)
        summary = self.run_program("--receiver", "other.pcap", "first.pcap").stdout
        self.assertRegex(summary, r"Its clock is (5 min|300 s).* behind, give or take 4\d")

    def test_a_clock_that_jumps(self):
        for jump in (-3, 3):
            self.assert_all_right(MIXED, certainty=None, other=[clock(jump=jump)])

    def test_a_nat(self):
        for flow in self.assert_all_right(MIXED, other=[nat])["flows"]:
            self.assertEqual(flow["pairing"]["other_client"]["port"], flow["client"]["port"] ^ 0x1555)
            self.assertEqual(flow["pairing"]["other_server"], flow["server"])

    def test_a_firewall_that_rewrites_all_but_timestamps(self):
        self.assert_all_right(MIXED, other=[nat, randomize_numbers, scramble_ip_ids])

    def test_a_nat_and_no_handshake(self):
        self.assert_no_false_proof(MIXED, first=[keep(0.1, 1)], other=[nat, randomize_numbers, keep(0.2, 1)])

    def test_receive_offload(self):
        run = "linux-tso-ts-dsack"
        recorded = Capture(path_of(run, "receiver")).packets
        count = len(recorded)
        self.assertLess(len(merge_segments(recorded)), count)
        self.assert_all_right(run, other=[merge_segments])

    def test_copies_that_look_alike(self):
        for run in RUNS:
            self.assert_no_false_proof(run, first=[remove_marks], other=[remove_marks])
        self.assert_all_right("ns3-spike-overflow-ts", certainty=None, first=[remove_marks], other=[remove_marks])

    def test_captures_that_start_and_stop_apart(self):
        for run in RUNS:
            self.assert_no_false_proof(run, first=[keep(0.1, 0.7)], other=[keep(0.3, 0.9)])
            self.assert_no_false_proof(run, first=[keep(0.3, 0.9)], other=[keep(0.1, 0.7)])

    def test_captures_that_miss_packets(self):
        for run in RUNS:
            self.assert_no_false_proof(run, other=[miss(every=200, run=30)])
            self.assert_no_false_proof(run, first=[miss(every=23)], other=[miss(every=31)])

    def test_drops_in_one_flow_cast_doubt_on_losses_in_all(self):
        report = self.assert_no_false_proof(MIXED, other=[without_the_first_flow(every=20)])
        losses = [each["fate"] for each in retransmissions(report) if each["fate"]["earlier_copies"] == "lost"]
        self.assertEqual({each["earlier_copies_inferred"] for each in losses}, {True})

    def test_what_a_capture_lacks_on_a_clean_path_is_not_lost(self):
        for change in (miss(every=23), miss(every=200, run=30), keep(0.3, 0.6)):
            report, _, _ = self.pair("linux-clean-ts", other=[change])
            self.assertEqual(report["flows"][0]["directions"]["client"]["fates"]["lost"], 0)

    def test_port_reuse(self):
        def twice(packets):
            again = Capture(path_of(run, next(ends))).change(randomize_numbers, clock(offset=20))
            return packets + again.packets
        run, ends = "linux-rpc-ts", iter(("sender", "receiver"))
        report, _, truth = self.pair(run, first=[twice], other=[twice])
        self.assertEqual([flow["pairing"]["other_flow"] for flow in report["flows"]], [0, 1])
        self.assertEqual([each["verdict"] for each in retransmissions(report)], list(truth.values()) * 2)


class MistakeTest(PairTest):
    def test_the_wrong_way_round_is_named_and_still_right(self):
        report = self.assert_all_right(MIXED, ends=("receiver", "sender"))
        (warning,) = (each for each in report["warnings"] if each["code"] == "reversed")
        self.assertRegex(warning["message"], r"wrong way round: \S*first.pcap was taken where the data arrives")

    def test_the_same_capture_twice(self):
        later = self.write("later.pcap", bytes(Capture(path_of(MIXED, "sender")).change(clock(offset=60))))
        for other in (path_of(MIXED, "sender"), later):
            self.assert_fails("--receiver", other, path_of(MIXED, "sender"), saying="at the same place")

    def test_no_shared_flow(self):
        # The two simulated runs have the same endpoints and sequence numbers.
        for run, other in ((MIXED, "linux-rpc-ts"), ("ns3-loss-ts", "ns3-reorder-ts")):
            self.assert_fails("--receiver", path_of(other, "receiver"), path_of(run, "sender"), saying="share no flow")

    def test_a_flow_that_the_receiver_lacks(self):
        report, _, _ = self.pair(MIXED, other=[without_the_first_flow(every=1)])
        self.assertIn("unpaired", warning_codes(report))
        self.assertEqual(sum(bool(flow.get("pairing")) for flow in report["flows"]), 2)

    def test_a_missing_or_cut_off_receiver(self):
        self.assert_fails("--receiver", "nowhere.pcap", path_of(MIXED, "sender"), saying="nowhere.pcap")
        cut = self.write("cut.pcap", bytes(Capture(path_of(MIXED, "receiver")))[:-10])
        self.assertIn("receiver_cut_off", warning_codes(self.report("--receiver", cut, path_of(MIXED, "sender"))))

    def test_either_capture_may_be_standard_input(self):
        first, other = path_of(MIXED, "sender"), path_of(MIXED, "receiver")
        expected = self.report("--receiver", other, first)["flows"]
        self.assertEqual(self.report("--receiver", "-", first, stdin=other.read_bytes())["flows"], expected)
        self.assertEqual(self.report("--receiver", other, "-", stdin=first.read_bytes())["flows"], expected)


class SizeTest(ProgramTest):
    """Captures too large to be paired in one step, or to keep their results in memory."""

    def simulate(self, options):
        self.run_program("simulate", "-o", "run", *"--rate 200M --delay 2ms --min-rto 200ms --snap-length 96".split(),
                         *options.split())
        rows = (self.tmp / "run.sender.truth").read_text().splitlines()[1:]
        return {int(row.split("\t")[0]): row.split("\t")[1] for row in rows}

    def assert_proves(self, truth, *words):
        report = self.report(*words, "--receiver", "run.receiver.pcap", "run.sender.pcap")
        found = {each["frame"]: each for each in retransmissions(report)}
        self.assertEqual({frame: each["verdict"] for frame, each in found.items()}, truth)
        self.assertGreater(sum(each["certainty"] == "proven" for each in found.values()), 0.95 * len(truth))
        return report

    def test_a_long_flow_counts_each_segment_once(self):
        truth = self.simulate("--bytes 150M --loss 0.3% --reorder 5 --reorder-chance 0.2%")
        report = self.assert_proves(truth, "--threads", "1")
        data = report["flows"][0]["directions"]["client"]
        self.assertEqual(data["fates"]["unknown"], 0)
        self.assertEqual(data["fates"]["delivered"] + data["fates"]["lost"], data["segments"])
        self.assertEqual(self.assert_proves(truth, "--threads", "3"), report)

    def test_flows_that_come_and_go(self):
        report = self.assert_proves(self.simulate("--flows 80 --stagger 4000s --bytes 1M --loss 0.5%"))
        self.assertEqual({flow["id"]: flow["pairing"]["other_flow"] for flow in report["flows"]},
                         {number: number for number in range(80)})

    def test_a_long_flow_whose_other_capture_starts_late(self):
        truth = self.simulate("--bytes 80M --loss 0.3%")
        packed = self.write("whole.pcap.gz", gzip.compress((self.tmp / "run.receiver.pcap").read_bytes(), 1))
        self.write("late.pcap", bytes(Capture(self.tmp / packed).change(keep(0.6, 1))))
        report = self.report("--receiver", "late.pcap", "run.sender.pcap")
        proofs = {each["frame"]: each["verdict"] for each in retransmissions(report) if each["certainty"] == "proven"}
        self.assertEqual(proofs, {frame: truth[frame] for frame in proofs})
        self.assertGreater(len(proofs), 0.3 * len(truth))
        fates = report["flows"][0]["directions"]["client"]["fates"]
        self.assertGreater(fates["unknown"], fates["delivered"])

    def test_no_room_for_the_results_is_an_error(self):
        self.simulate("--bytes 150M")
        self.assert_fails("--receiver", "run.receiver.pcap", "run.sender.pcap", saying="set TMPDIR",
                          env={"TMPDIR": str(self.tmp / "nowhere")})
