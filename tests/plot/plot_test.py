import csv
import os
import struct
import xml.etree.ElementTree

from harness import CASES, CORPUS, TESTDATA, ProgramTest

SPIKE = CORPUS / "ns3-slowlink-spike-ts.sender.pcap.gz"
SPIKE_RECEIVER = CORPUS / "ns3-slowlink-spike-ts.receiver.pcap.gz"
OVERFLOW = CORPUS / "ns3-slowlink-overflow-ts.sender.pcap.gz"
OVERFLOW_RECEIVER = CORPUS / "ns3-slowlink-overflow-ts.receiver.pcap.gz"
TIMEOUT = CASES / "timeout-spurious.pcap"
MANY_FLOWS = CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz"
DIAGNOSIS = TESTDATA / "cases/diagnosis"

SPURIOUS_COLOR = bytes.fromhex("d55e00")


class PlotTest(ProgramTest):
    def words(self, *arguments, **options):
        """The text of the plot, with each run of white space as one blank."""
        self.run_program("plot", "-o", "words.pdf", *arguments, **options)
        return " ".join(self.run_command("pdftotext", "-layout", "words.pdf", "-").stdout.split())

    def points(self, *arguments):
        """The rows of the CSV, by series."""
        rows = {}
        text = self.run_program("plot", "--format", "csv", "-o", "-", *arguments).stdout
        for row in csv.DictReader(text.splitlines()):
            rows.setdefault(row["series"], []).append(row)
        return rows

    def spurious_pixels(self, *arguments):
        """The places of the pixels in the colour of a spurious retransmission."""
        self.run_program("plot", "-o", "pixels.pdf", "--size", "800x600", *arguments)
        image = self.run_command("pdftoppm", "-r", "72", "pixels.pdf", binary=True).stdout
        pixels = image[-800 * 600 * 3:]
        return [(at // 3 % 800, at // 3 // 800) for at in range(0, len(pixels), 3)
                if pixels[at:at + 3] == SPURIOUS_COLOR]


class FormatTest(PlotTest):
    def test_a_png_has_the_size_asked_for(self):
        self.run_program("plot", "--size", "900x500", "-o", "a.PNG", TIMEOUT)
        header = (self.tmp / "a.PNG").read_bytes()[:24]
        self.assertEqual(header[:4], b"\x89PNG")
        self.assertEqual(struct.unpack(">II", header[16:]), (900, 500))

    def test_an_odd_file_name_gives_a_valid_svg(self):
        name = b'a <b>&"\xc3\xa9\xff\x1b\n.pcap'
        self.write(os.fsdecode(name), TIMEOUT.read_bytes())
        self.run_program("plot", "-o", "a.svg", name)
        root = xml.etree.ElementTree.parse(self.tmp / "a.svg").getroot()
        self.assertEqual(root.get("viewBox"), "0 0 1600 1000")
        self.assertIn('a <b>&"é\\xff\\x1b\\x0a.pcap', self.words(name))

    def test_the_same_input_gives_the_same_bytes(self):
        for extension in "png", "svg", "pdf":
            self.run_program("plot", "-o", f"a.{extension}", TIMEOUT)
            again = self.run_program("plot", "--format", extension, "-o", "-", TIMEOUT,
                                     binary=True, env={"LC_ALL": "C", "TZ": "JST-9"})
            self.assertEqual(again.stdout, (self.tmp / f"a.{extension}").read_bytes())

    def test_a_bare_page_has_its_physical_size_and_text_of_seven_points(self):
        for size in "3.5x2.4in", "88.9x60.96mm", "252x172.8pt":
            words = self.words("--bare", "--size", size, "--episode", "0", SPIKE)
            self.assertIn("252 x 172.8 pts", self.run_command("pdfinfo", "words.pdf").stdout)
        self.assertIn("spurious", words)
        self.assertNotRegex(words, "Flow|frame|pcap|Episode")
        page = xml.etree.ElementTree.fromstring(self.run_command(
            "pdftohtml", "-xml", "-stdout", "-zoom", "3", "words.pdf").stdout)
        self.assertEqual(min(int(font.get("size")) for font in page.iter("fontspec")), 3 * 7)

    def test_the_points_agree_with_the_report(self):
        flow = self.report(SPIKE)["flows"][0]
        points = self.points("--panels", "sequence,rtt,flight,goodput", SPIKE)
        self.assertEqual([round(float(row["time"]), 6) for row in points["spurious"]],
                         [round(resent["time"], 6) for resent in flow["retransmissions"]
                          if (resent["verdict"], resent["from"]) == ("spurious", "client")])
        sender = flow["directions"]["client"]
        self.assertAlmostEqual(max(float(row["value"]) for row in points["rtt"]), sender["rtt"]["max"])
        rates = [(float(row["time"]), float(row["value"])) for row in points["goodput"]]
        area = sum((end - start) * rate for (start, rate), (end, _) in zip(rates, rates[1:]))
        self.assertAlmostEqual(area / 8, sender["goodput_bytes"], delta=2)
        flights = [float(row["value"]) for row in points["flight"]]
        self.assertEqual(flights[-1], 0)
        self.assertGreater(max(flights), 4000)

    def test_a_marked_span_keeps_its_name_as_text(self):
        name = '=a,"b" <c>'
        (span,) = self.points("--mark", f"1,2500ms,{name}", SPIKE)["marked-span"]
        self.assertEqual((float(span["time"]), float(span["seconds"]), span["name"]), (1, 1.5, "'" + name))
        self.assertIn(f"sent during {name}", self.words("--mark", f"1,20,{name}", SPIKE))

    def test_reads_standard_input(self):
        self.assertIn("standard input", self.words("-", stdin=TIMEOUT.read_bytes()))


class SequenceTest(PlotTest):
    def test_picks_the_most_retransmissions_and_says_so(self):
        flows = self.report(MANY_FLOWS)["flows"]
        worst = max(flows, key=lambda flow: len(flow["retransmissions"]))
        run = self.run_program("plot", "-o", "a.png", MANY_FLOWS)
        self.assertIn(f"plotted flow {worst['id']} from the client", run.stderr)
        self.assertEqual(run.stdout, "")

    def test_direction_turns_the_plot_around(self):
        flow = self.report(TIMEOUT)["flows"][0]
        client, server = ("{address}:{port}".format(**flow[end]) for end in ("client", "server"))
        self.assertIn(f"{client} → {server}", self.words(TIMEOUT))
        self.assertIn(f"{server} → {client}", self.words("--direction", "server", TIMEOUT))

    def test_the_key_cites_the_frames_of_the_report(self):
        (resent,) = self.report(TIMEOUT)["flows"][0]["retransmissions"]
        words = self.words(TIMEOUT)
        self.assertIn(f"frame {resent['original_frame']}: the original", words)
        self.assertRegex(words, f"frame {resent['frame']}: resent .* later; spurious")
        self.assertIn(f"frame {resent['evidence'][0]['frame']}: this ACK echoes the original", words)

    def test_a_mark_moves_with_the_time_range(self):
        (resent,) = self.report(TIMEOUT)["flows"][0]["retransmissions"]

        def column(share):
            start = resent["time"] - share * 0.01
            pixels = self.spurious_pixels("--from", start, "--to", start + 0.01, TIMEOUT)
            columns = [x for x, _ in pixels]
            return max(set(columns), key=columns.count)

        left, middle, right = column(0.3), column(0.5), column(0.7)
        self.assertGreater(middle - left, 120)
        self.assertAlmostEqual(middle - left, right - middle, delta=2)

    def test_a_frame_finds_its_flow_and_gets_the_arrows(self):
        capture = CORPUS / "linux-handshake-ts-dsack.sender.pcap.gz"
        flow = [flow for flow in self.report(capture)["flows"] if flow["retransmissions"]][-1]
        frame = flow["retransmissions"][-1]["frame"]
        words = self.words("--frame", frame, capture)
        self.assertIn(f"Flow {flow['id']}:", words)
        self.assertIn(f"frame {frame}: resent", words)
        self.assertIn("Around frame 10", self.words("--frame", 10, SPIKE))

    def test_the_axis_takes_the_time_of_day(self):
        self.assertRegex(self.words("--time-of-day", SPIKE), r"\d\d:\d\d:\d\d .*Time of day \(UTC, ")

    def test_an_episode_has_an_inset(self):
        words = self.words("--episode", "0", SPIKE)
        self.assertIn("Episode 0: spurious timeout", words)
        self.assertIn("Whole flow, 0 to", words)

    def test_all_plots_each_flow_with_retransmissions(self):
        report = self.report(CORPUS / "linux-handshake-ts-dsack.sender.pcap.gz")
        self.run_program("plot", "--all", "--format", "svg", "-o", "plots",
                         CORPUS / "linux-handshake-ts-dsack.sender.pcap.gz")
        expected = {f"flow{flow['id']}.svg" for flow in report["flows"] if flow["retransmissions"]}
        self.assertGreater(len(expected), 1)
        self.assertEqual(set(os.listdir(self.tmp / "plots")), expected)

    def test_all_draws_what_each_flow_alone_would(self):
        self.run_program("simulate", "-o", "run", "--flows", 3, "--loss", "2%", "--bytes", "2M")
        self.run_program("plot", "--all", "--format", "csv", "-o", "plots", "run.sender.pcap")
        for flow in range(3):
            self.run_program("plot", "--flow", flow, "-o", "one.csv", "run.sender.pcap")
            self.assertEqual((self.tmp / "one.csv").read_bytes(),
                             (self.tmp / f"plots/flow{flow}.csv").read_bytes())


class LeadTest(PlotTest):
    def test_the_zoom_on_a_fast_retransmit_begins_before_its_duplicate_acks(self):
        capture = CORPUS / "paths/random-loss-bursty-6-plain.receiver.pcap.gz"
        points = self.points("--episode", 1, capture)
        resent = points["genuine"][0]
        self.assertGreater(sum(ack["value"] == resent["value"] and float(ack["time"]) < float(resent["time"])
                               for ack in points["ack"]), 3)

    def test_backoff_that_changes_nothing_puts_no_spike_on_the_replayed_rto(self):
        def heights(name, least):
            points = self.points("--kind", "timer", "--min-rto", least, CORPUS / f"paths/{name}.sender.pcap.gz")
            return {round(float(row["value"]), 6) for row in points["replayed-rto"][5:]}
        self.assertEqual(heights("random-loss-bursty-6-plain", "3s"), {3})
        self.assertLessEqual({1, 2}, heights("outage-both-1-dsack", "1s"))


class BothEndsTest(PlotTest):
    def test_raises_the_receiver_above_the_flight(self):
        words = self.words("--receiver", SPIKE_RECEIVER, SPIKE)
        for expected in "raised by 10,000 bytes", "Time since the SYN", "ACKs at receiver":
            self.assertIn(expected, words)
        self.assertNotIn("lost", words)

    def test_draws_the_window_unless_it_runs_through_the_other_trace(self):
        window = self.points("--panels", "flight", SPIKE)["window"][-1]["value"]
        for offset, is_drawn in (2 * int(window), True), (int(window) - 1000, False):
            words = self.words("--receiver", SPIKE_RECEIVER, "--episode", 0, "--offset", offset, SPIKE)
            self.assertEqual("receive window" in words, is_drawn, offset)

    def test_takes_an_offset_and_the_clock(self):
        words = self.words("--receiver", SPIKE_RECEIVER, "--offset", "25000", "--align", "clock",
                           SPIKE)
        self.assertIn("raised by 25,000 bytes, on an estimated common clock", words)

    def test_marks_lost_packets(self):
        self.assertRegex(self.words("--receiver", OVERFLOW_RECEIVER, OVERFLOW), r"arrives.* lost ")


class OtherKindsTest(PlotTest):
    def test_the_timer_plot_marks_timeouts(self):
        words = self.words("--kind", "timer", "--min-rto", "200ms", SPIKE)
        for expected in "RTT sample", "observed RTO", "replayed RTO", "spurious timeout", "minimum of 200 ms":
            self.assertIn(expected, words)

    def test_the_timer_plot_fits_the_minimum_and_draws_no_timeout_that_never_was(self):
        self.run_program("simulate", "-o", "run", "--loss", "8%", "--bytes", "300k", "--min-rto", "400ms")
        self.assertIn("minimum of 400 ms, fitted",
                      self.words("--kind", "timer", "--min-rto", "auto", "run.sender.pcap"))
        points = self.points("--kind", "timer", "run.sender.pcap")
        self.assertIn("observed-rto", points)
        self.assertNotIn("replayed-timeout", points)

    def test_the_timeline_counts_the_episodes_of_all_flows(self):
        flows = self.report(MANY_FLOWS)["flows"]
        episodes = sum(len(flow["episodes"]) for flow in flows)
        self.assertIn(f"{len(flows)} flows. {episodes} episode",
                      self.words("--kind", "timeline", MANY_FLOWS))


class StallTest(PlotTest):
    def test_shades_the_stalls_of_the_report(self):
        for name in "outage-3-flows", "zero-window-6s", "syn-unanswered-4":
            capture = DIAGNOSIS / f"{name}.pcap"
            stalls = self.report(capture)["flows"][0]["stalls"]
            bands = self.points("--flow", 0, capture)["stall"]
            self.assertEqual(len(bands), len(stalls))
            for band, stall in zip(bands, stalls):
                self.assertAlmostEqual(float(band["time"]), stall["start_time"], places=5)
                self.assertAlmostEqual(float(band["seconds"]), stall["seconds"], places=5)
                self.assertTrue(band["name"].startswith(stall["kind"]), band)

    def test_a_finding_is_its_worst_frame(self):
        for capture in DIAGNOSIS / "one-stall-outweighs-12-resends.pcap", MANY_FLOWS:
            findings = self.report(capture)["findings"]
            self.assertGreater(len(findings), 1)
            for number, finding in enumerate(findings, 1):
                words = self.words("--finding", number, "-", stdin=capture.read_bytes())
                self.assertIn(f"Flow {finding['flow']}:", words)
                self.assertIn(f"frame {finding['frame']}:", words)

    def test_any_frame_of_a_stall_zooms_in_on_it(self):
        capture = DIAGNOSIS / "zero-window-6s.pcap"
        stall = self.report(capture)["flows"][0]["stalls"][0]
        for frame in range(stall["first_frame"], stall["last_frame"] + 1):
            self.assertRegex(self.words("--frame", frame, capture),
                             r"Stall of 6.* zero-window, 6.* the receive window opens")

    def test_the_arrows_go_to_the_longest_stall_and_not_the_most_retransmissions(self):
        capture = DIAGNOSIS / "one-stall-outweighs-12-resends.pcap"
        finding = self.report(capture)["findings"][0]
        self.assertIn(f"frame {finding['frame']}: resent",
                      self.words("--flow", finding["flow"], capture))


class RefusalTest(PlotTest):
    def test_says_why_and_leaves_the_old_file(self):
        old = self.write("a.png", "old")
        for arguments, status, saying in [
            (["-o", "a.gif"], 2, r"'a.gif' has no known extension"),
            (["--format", "pdf"], 2, "contradicts"),
            (["--size", "10x10"], 2, "from 480x320 to 8000x8000"),
            (["--from", "2", "--to", "1"], 2, "time range is empty"),
            (["--size", "1x1in"], 2, "from 2.5x1.5in"),
            (["--size", "4x3ft"], 2, "also cm, mm, pt"),
            (["--size", "2.5x1.5in", "--panels", "sequence,rtt,flight,goodput"], 1, "larger --size"),
            (["--panels", "rtt,"], 2, "any of sequence"),
            (["--mark", "2,1,x"], 2, "FROM,TO,NAME"),
            (["--frame", "1", "--episode", "0"], 2, "give one"),
            (["--finding", "1", "--frame", "1"], 2, "give one"),
            (["--finding", "1", "--direction", "client"], 2, "its own direction"),
            (["--finding", "2"], 1, "no finding 2: the capture has only finding 1"),
            (["--frame", "999"], 1, "no frame 999"),
            (["--seed", "2"], 2, "--kind timer"),
            (["--offset", "5"], 2, "--receiver"),
            (["--offset", "100k"], 2, "whole number from 0 to 1000000000000000,"),
            (["--all", "--flow", "0"], 2, "--all plots whole flows"),
            (["--flow", "7"], 1, "no flow 7"),
            (["--episode", "7"], 1, "no episode 7: flow 0 has only episode 0"),
            (["--episode", "0", "--direction", "server"], 1, "is the client's"),
            (["--from", "100"], 1, "nothing to plot in that time range"),
            (["--filter", "udp"], 1, "no TCP flow"),
            (["-o", "missing/a.png"], 1, "missing/a.png"),
            (["--all"], 1, "cannot make the folder a.png"),
            (["--format", "svg", "-o", "/dev/full"], 1, "No space left"),
        ]:
            with self.subTest(arguments):
                self.assert_fails("plot", "-o", "a.png", *arguments, TIMEOUT, status=status,
                                  saying=saying)
                self.assertEqual(os.listdir(self.tmp), ["a.png"])
                self.assertEqual(old.read_text(), "old")

    def test_no_timer_is_replayed_at_the_receiver(self):
        self.assert_fails("plot", "--kind", "timer", "--flow", "0", "-o", "a.png", SPIKE_RECEIVER,
                          saying="cannot replay the client's timer")
