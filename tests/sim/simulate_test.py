"""`eifeltrace simulate`: its files, its presets as the analyzer sees them, and its refusals."""
import re
import struct

from harness import ProgramTest, file_size_limit, retransmissions

FILES = ["run.receiver.pcap", "run.receiver.truth", "run.sender.pcap", "run.sender.truth"]
ROUGH = ("--flows 2 --bytes 200k --window 200k --loss 3% --ack-loss 5% --duplication 2% "
         "--reorder 4 --reorder-chance 2% --hiccup 2s --xmit on --dscp 0,46")


class SimulateTest(ProgramTest):
    def simulate(self, options):
        return self.run_program("simulate", "-o", "run", *options.split())

    def contents(self):
        return {path.name: path.read_bytes() for path in self.tmp.iterdir()}

    def figure(self, summary, name):
        return float(re.search(rf"^  {name} +([\d,.]+)", summary, re.M)[1].replace(",", ""))

    def truth(self):
        header, *rows = (self.tmp / "run.sender.truth").read_text().splitlines()
        self.assertEqual(header, "frame\tlabel")
        return {int(frame): label for frame, label in (row.split("\t") for row in rows)}


class PresetTest(SimulateTest):
    def analyze(self, preset):
        """The retransmissions and episodes in the sender's capture, held against the truth."""
        self.simulate(f"--preset {preset}")
        report = self.report("run.sender.pcap")
        found = retransmissions(report)
        self.assertEqual({each["frame"]: each["verdict"] for each in found}, self.truth())
        return found, report["flows"][0]["episodes"]

    def test_figure3_resends_its_whole_flight_needlessly(self):
        found, episodes = self.analyze("figure3")
        self.assertEqual([each["verdict"] for each in found], ["spurious"] * 13)
        self.assertEqual([each["seq"] - found[0]["seq"] for each in found[:12]],
                         list(range(0, 12 * 460, 460)))
        self.assertEqual([each["trigger"] for each in found],
                         ["timeout"] + ["recovery"] * 11 + ["fast"])
        self.assertEqual([each["trigger"] for each in episodes], ["timeout", "fast"])

    def test_figure4_adds_a_real_loss(self):
        found, _ = self.analyze("figure4")
        self.assertEqual([each["verdict"] for each in found], ["spurious"] * 13 + ["genuine"])

    def test_figures_5_to_7_resend_one_segment_needlessly(self):
        for preset, trigger, cause in (("figure5", "fast", "reordering"),
                                       ("figure6", "timeout", "delay"),
                                       ("figure7", "fast", "reordering")):
            with self.subTest(preset):
                found, _ = self.analyze(preset)
                self.assertEqual([(r["verdict"], r["trigger"], r["cause"]) for r in found],
                                 [("spurious", trigger, cause)])

    def test_options_change_a_preset_from_either_side(self):
        self.simulate("--preset figure4")
        expected = self.contents()
        for options in ("--preset figure3 --queue 12", "--queue 12 --preset figure3"):
            self.simulate(options)
            self.assertEqual(self.contents(), expected)


class FilesTest(SimulateTest):
    def test_the_seed_decides_every_byte(self):
        self.simulate(ROUGH)
        first = self.contents()
        self.assertEqual(sorted(first), FILES)
        self.simulate(ROUGH + " --seed 2")
        self.assertNotEqual(self.contents()["run.sender.truth"], first["run.sender.truth"])
        self.simulate(ROUGH)
        self.assertEqual(self.contents(), first)

    def test_units_are_only_spelling(self):
        self.simulate("--rate 96000 --delay 0.04 --loss 0.01 --bytes 50000")
        expected = self.contents()
        self.simulate("--rate 96kb/s --delay 40ms --loss 1% --bytes 0.05MB")
        self.assertEqual(self.contents(), expected)

    def test_tcpdump_finds_every_checksum_right(self):
        self.simulate(ROUGH + " --snap-length 0")
        for end in ("sender", "receiver"):
            data = (self.tmp / f"run.{end}.pcap").read_bytes()
            text = self.run_command("tcpdump", "-nvvr", "-", stdin=data).stdout
            self.assertEqual(text.count("(correct)"), text.count("proto TCP"))
            self.assertGreater(text.count("(correct)"), 400)
            self.assertNotRegex(text, r"bad|invalid|truncated|\[\|")

    def test_tshark_remarks_only_on_the_sequence(self):
        self.simulate(ROUGH)
        text = self.run_command("tshark", "-r", "run.receiver.pcap", "-o", "ip.check_checksum:TRUE",
                                "-o", "tcp.check_checksum:TRUE", "-qz", "expert").stdout
        self.assertEqual(set(re.findall(r"^ +\d+ +(\w+) ", text, re.M)), {"Sequence"})

    def test_each_packet_that_leaves_has_the_next_ip_id(self):
        self.simulate("--loss 5% --bytes 100k")
        data, at, ids = (self.tmp / "run.sender.pcap").read_bytes(), 24, []
        while at < len(data):
            if data[at + 16 + 12] == 192:
                ids += struct.unpack_from(">H", data, at + 16 + 4)
            at += 16 + struct.unpack_from("<I", data, at + 8)[0]
        self.assertEqual({(b - a) % 65536 for a, b in zip(ids, ids[1:])}, {1})

    def test_a_failed_write_keeps_the_older_files(self):
        self.simulate("--bytes 10k")
        before = self.contents()
        self.assert_fails("simulate", "-o", "run", saying="cannot write", **file_size_limit(50_000))
        self.assertEqual(self.contents(), before)

    def test_one_unwritable_file_stops_all(self):
        (self.tmp / "run.sender.truth").mkdir()
        self.assert_fails("simulate", "-o", "run", saying=r"run\.sender\.truth")
        self.assertEqual([path.name for path in self.tmp.iterdir()], ["run.sender.truth"])


class SummaryTest(SimulateTest):
    def test_goodput_is_the_rate_less_the_headers(self):
        summary = self.simulate("--rate 800k --segment-size 948 --window 30k --duration 60s").stdout
        self.assertAlmostEqual(self.figure(summary, "goodput"), 800 * 0.948, delta=5)
        self.assertEqual(self.figure(summary, "retransmissions"), 0)

    def test_an_adaptive_link_lets_only_the_real_time_flow_lose(self):
        summary = self.simulate("--flows 2 --dscp 0,46 --frame-errors 1% --arq adaptive "
                                "--window 20k --duration 60s").stdout
        self.assertLess(self.figure(summary, "fairness"), 0.9)
        self.assertEqual(self.figure(summary, "retransmissions"), len(self.truth()))
        flows = sorted(self.report("run.sender.pcap")["flows"], key=lambda flow: flow["id"])
        self.assertEqual([bool(flow["retransmissions"]) for flow in flows], [False, True])

    def test_a_hiccup_after_the_end_is_pointed_out(self):
        self.assertIn("before --hiccup-at", self.simulate("--hiccup 1s --hiccup-at 99s").stderr)


class RefusalTest(SimulateTest):
    def test_wrong_settings_are_named(self):
        for options, saying in (("--rate fast", "like 9.6k"),
                                ("--rate 0", "--rate takes 100 to"),
                                ("--loss 5", "like 1%"),
                                ("--loss 100%", "lets no packet through"),
                                ("--queue 1.5", "whole number"),
                                ("--sack yes", "on or off"),
                                ("--dscp 0,64", "0 to 63"),
                                ("--window 1k", "no whole segment"),
                                ("--bytes 0", "never end"),
                                ("--bytes 100G", "segments"),
                                ("--eifel on --timestamps off", "--xmit"),
                                ("--preset figure3 --dsack on", "needs --sack on"),
                                ("--hiccup-at 3s", "add --hiccup"),
                                ("--reorder-chance 1%", "add --reorder"),
                                ("--preset figure8", "figure7"),
                                ("-o -", "four files"),
                                ("upload.pcap", "only options")):
            with self.subTest(options):
                self.assert_fails("simulate", "-o", "run", *options.split(), saying=saying, status=2)
        self.assert_fails("simulate", saying="-o PREFIX", status=2)
        self.assertEqual(self.contents(), {})

    def test_hopeless_paths_end_and_leave_nothing(self):
        for options in ("--loss 99%", "--frame-errors 99.99% --arq reliable",
                        "--rate 100 --segment-size 60k"):
            with self.subTest(options):
                self.assert_fails("simulate", "-o", "run", *options.split(), saying="stalled")
        self.assertEqual(self.contents(), {})
