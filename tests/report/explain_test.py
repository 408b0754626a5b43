import captures
from harness import CASES, CORPUS, ProgramTest, retransmissions


class ExplainTest(ProgramTest):
    def explain(self, frame, capture, *options, **more):
        text = self.run_program("explain", "--frame", frame, *options, capture, **more).stdout
        return " ".join(text.split())

    def test_gives_the_conclusion_the_packets_and_the_steps(self):
        text = self.explain(7, CASES / "timeout-spurious.pcap")
        self.assertRegex(text, r"^Frame 7 is a spurious retransmission.* That is proven\.")
        self.assertIn("frame 4 at 0.100000 s from the client: the original "
                      "data 1-1001, TSval=1100 TSecr=1050", text)
        self.assertIn("ACK 3001 D-SACK 1-1001", text)
        self.assertIn("Eifel (RFC 3522): spurious 2 RetransmitTS = 1400", text)
        self.assertIn("4 its TSecr 1100 is smaller than RetransmitTS", text)
        self.assertNotIn("can differ", text)

    def test_fits_80_columns(self):
        for capture in (CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz", CASES / "form-ipv6.pcap"):
            for each in retransmissions(self.report(capture))[:12]:
                text = self.run_program("explain", "--frame", each["frame"], capture).stdout
                self.assertLessEqual(max(map(len, text.splitlines())), 80, text)

    def test_says_when_a_detector_disagrees(self):
        text = self.explain(11, CASES / "forged-echo.pcap")
        self.assertRegex(text, "is a genuine retransmission.*inferred, not proven.*can differ")

    def test_gives_the_reason_for_an_unknown_verdict(self):
        self.assertIn("cannot show if it was needed: the capture ends before the ACK",
                      self.explain(5, CASES / "no-answer.pcap"))

    def test_says_what_other_frames_are(self):
        for name, frame, words in (
                ("timeout-spurious", 1, "the first SYN,"),
                ("timeout-spurious", 4, "frame 7 (spurious) resends its bytes"),
                ("timeout-spurious", 8, "frame 7 (spurious) cites it as evidence"),
                ("timeout-spurious", 11, "an ACK with a D-SACK"),
                ("fast-genuine", 9, "a duplicate ACK"),
                ("receiver-reordered", 8, "an out-of-order segment"),
                ("mirror-port-copies", 8, "a copy that the capture made"),
                ("keep-alive", 6, "a keep-alive"),
                ("window-probe-refused", 6, "a zero-window probe"),
                ("port-reuse", 6, "a reset, in flow 0"),
                ("port-reuse", 10, "first transmission of its bytes, in flow 1")):
            with self.subTest(name=name, frame=frame):
                text = self.explain(frame, CASES / f"{name}.pcap")
                self.assertIn(f"Frame {frame} is not a retransmission.", text)
                self.assertIn(words, text)

    def test_names_a_frame_that_is_not_tcp(self):
        capture = bytearray((CASES / "timeout-spurious.pcap").read_bytes())
        capture[24 + 16 + 12:24 + 16 + 14] = b"\x08\x06"
        self.assertIn("skips: ARP", self.explain(1, "-", stdin=bytes(capture)))

    def test_warns_only_of_the_frames_own_flow(self):
        forged = CASES / "forged-echo.pcap"
        both = self.write("both.pcap", forged.read_bytes() + captures.record(10**8, captures.frame(1)))
        last = self.report(both)["summary"]["packets"]
        self.assertIn("echoed", self.run_program("explain", "--frame", 11, both).stderr)
        self.assertNotIn("echoed", self.run_program("explain", "--frame", last, both).stderr)

    def test_refuses_a_frame_that_is_not_there(self):
        capture = CASES / "timeout-spurious.pcap"
        self.assert_fails("explain", "--frame", 12, capture, saying="no frame 12.*after 11 frames")
        self.assert_fails("explain", "--frame", 7, "--filter", "port 9", "--output", "out", capture,
                          status=1, saying="left out by --filter")
        self.assertEqual(list(self.tmp.iterdir()), [])
        self.assert_fails("explain", capture, status=2, saying="--frame")

    def test_agrees_with_the_report_on_two_captures(self):
        name = "linux-reorder-loss-ts"
        other = ("--receiver", CORPUS / f"{name}.receiver.pcap.gz")
        capture = CORPUS / f"{name}.sender.pcap.gz"
        for each in retransmissions(self.report(*other, capture))[:6]:
            text = self.explain(each["frame"], capture, *other)
            self.assertIn(f"is a {each['verdict']} retransmission", text)
            self.assertIn(f"decides): {each['evidence'][0]['rule']}", text)
