"""The benchmark's inputs hold the traffic that docs/development.md says they hold."""
from harness import CORPUS, EIFELTRACE, ProgramTest

GENERATE = EIFELTRACE.parent / "tests/bench/generate"


class GenerateTest(ProgramTest):
    def generate(self, name, *arguments):
        return self.write(name, self.run_command(GENERATE, *arguments, binary=True).stdout)

    def assert_summary(self, capture, **wanted):
        summary = self.report(capture)["summary"]
        self.assertEqual({name: summary[name] for name in wanted}, wanted)

    def test_fat_loses_a_tenth_of_one_flight(self):
        self.assert_summary(self.generate("fat", "fat", 2100),
                            flows=1, packets=2102, retransmissions=100, genuine=100)

    def test_each_syn_is_a_flow(self):
        self.assert_summary(self.generate("syn", "syn", 50), flows=50, retransmissions=0)

    def test_short_flows_begin_at_their_rate(self):
        self.assert_summary(self.generate("short", "short", 200), flows=200, duration=0.00995)

    def test_mixed_plays_a_capture_for_several_clients_at_once(self):
        source = CORPUS / "linux-reorder-ts-dsack.sender.pcap.gz"
        packets = self.report(source)["summary"]["packets"]
        flows = self.report(self.generate("mixed", "mixed", 3 * packets, source))["flows"]
        self.assertEqual(len({flow["client"]["address"] for flow in flows}), 4)
        self.assertEqual(len({flow["server"]["address"] for flow in flows}), 1)
        self.assertLess(max(flow["start_time"] for flow in flows),
                        min(flow["end_time"] for flow in flows))

    def test_payload_is_mixed_with_whole_frames(self):
        source = CORPUS / "linux-reorder-ts-dsack.sender.pcap.gz"
        mixed, payload = (self.generate(kind, kind, 500, source) for kind in ("mixed", "payload"))
        summary = self.report(mixed)["summary"]
        self.assert_summary(payload, packets=500, bytes=summary["bytes"])
        self.assertGreater(payload.stat().st_size, summary["bytes"])

    def test_pcapng_holds_the_same_traffic(self):
        pcap = self.generate("pcap", "fat", 210)
        pcapng = self.generate("pcapng", "pcapng", pcap)
        self.assertEqual(pcapng.read_bytes()[:4], b"\n\r\r\n")
        self.assertEqual(self.report(pcapng)["flows"], self.report(pcap)["flows"])
