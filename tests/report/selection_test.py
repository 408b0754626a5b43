"""--flow ADDRESS:PORT, --from, --to and --by."""
import csv
import io
import json

from captures import FILE_HEADER, interleaved, record, records, syns
from harness import CASES, CORPUS, ProgramTest, retransmissions

CAPTURE = CASES / "timeout-spurious.pcap"  # from 2023-11-14 22:13:20 UTC; frame 7 is resent at 0.4 s
MIXED = CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz"


class FlowTest(ProgramTest):
    def test_an_endpoint_is_another_name_for_its_flow_in_every_command(self):
        (flow,) = self.report("--flow", 1, MIXED)["flows"]
        name = "{address}:{port}".format(**flow["client"])
        frame = flow["retransmissions"][0]["frame"]
        for words in (["analyze"], ["--json"], ["timers", "--json"], ["explain", "--frame", frame],
                      ["plot", "--format", "csv", "-o", "-"], ["annotate", "--extract", "-o", "-"]):
            with self.subTest(words):
                self.assertEqual(*(self.run_program(*words, "--flow", each, MIXED, binary=True).stdout
                                   for each in (name, 1)))

    def test_either_end_and_each_spelling_will_do(self):
        (flow,) = self.report(CASES / "form-ipv6.pcap")["flows"]
        for end in ("client", "server"):
            for form in ("[{address}]:{port}", "{address}.{port}"):
                report = self.report("--flow", form.format(**flow[end]).upper(), CASES / "form-ipv6.pcap")
                self.assertEqual(report["flows"], [flow])
        self.assertEqual(self.report("--flow", "192.0.2.1.40000", CAPTURE)["summary"]["flows"], 1)

    def test_a_servers_port_takes_all_its_flows(self):
        report = self.report("--flow", "192.0.2.2:5001", "-", stdin=MIXED.read_bytes())
        self.assertEqual(report["flows"], self.report(MIXED)["flows"])
        self.assertEqual(report["summary"]["captures"][0]["only_endpoint"], "192.0.2.2:5001")
        text = self.run_program("--flow", "192.0.2.2:5001", MIXED).stdout
        self.assertIn("the flows of 192.0.2.2:5001 only", text)
        self.assertNotIn("Episodes", text)

    def test_a_bad_or_absent_endpoint(self):
        for bad in ("192.0.2.1", "192.0.2.1:", ":80", "192.0.2.1:65536", "192.0.2.256:80", "example.org:80",
                    "2001:db8::1:80", "[2001:db8::1]", "[]:80", "192.0.2.1:http", "1" * 99 + ":80"):
            self.assert_fails("--flow", bad, CAPTURE, status=2, saying="as in 192.0.2.1:40000")
        self.assert_fails("--flow", "192.0.2.1:9", CAPTURE, saying="no flow to or from 192.0.2.1:9")


class TimeTest(ProgramTest):
    def period(self, *arguments):
        (capture,) = self.report(*arguments, CAPTURE)["summary"]["captures"]
        return capture["from_time"], capture["to_time"]

    def test_each_spelling_of_a_time(self):
        for text in ("0.25", "250ms", "22:13:20.25", "22:13:20,25Z", "22:13:20.25 UTC", "23:13:20.25+01:00",
                     "3:43:20.25 +0530", "17:13:20.25-05", "00:13:20.25 UTC+2", "2023-11-14 22:13:20.25",
                     "2023-11-15T00:13:20.250000000+02:00"):
            self.assertEqual(self.period("--from", text), (0.25, None), text)

    def test_which_day_is_meant(self):
        self.assertEqual(self.period("--from", "22:13"), (-20, None))
        self.assertEqual(self.period("--to", "00:00"), (None, 6400))
        self.assertEqual(self.period("--from", "22:00", "--to", "00:00"), (-800, 6400))
        self.assertEqual(self.period("--from", "21:00", "--to", "22:00"), (82000, 85600))

    def test_a_bad_time(self):
        for bad in ("", "noon", "-1", "1,5", "24:00", "8:6", "08:60", "08:36:02.", "8:36pm", "08:36 CEST",
                    "08:36+25:00", "2025-02-30T08:36", "15/05/2025 08:36", "9999-01-01"):
            self.assert_fails(f"--from={bad}", CAPTURE, status=2, saying="as 08:36:02")
        for start, end in ((2, 1), ("08:36", "08:35")):
            self.assert_fails("--from", start, "--to", end, CAPTURE, status=2, saying="must be before")

    def test_a_time_outside_the_capture_is_warned_of(self):
        report = self.report("--from", "23:13", CAPTURE)
        self.assertEqual((report["flows"], [each["code"] for each in report["warnings"]]), ([], ["empty_period"]))

    def test_the_parts_add_up_and_keep_their_verdicts(self):
        whole = self.report(MIXED)
        parts = [self.report(option, "3.0000005", MIXED) for option in ("--to", "--from")]
        self.assertTrue(all(map(retransmissions, parts)))
        self.assertEqual(*([(each["frame"], each["verdict"], each["episode"]) for each in found] for found in
                           (retransmissions(parts[0]) + retransmissions(parts[1]), retransmissions(whole))))
        for key in ("segments", "bytes", "spurious", "genuine_bytes", "proven", "stalled_seconds"):
            self.assertAlmostEqual(sum(part["summary"][key] for part in parts), whole["summary"][key], msg=key)

    def test_shards_of_a_period_merge(self):
        path = self.write("in.pcap", interleaved("mixed-ts-dsack") + syns(30).removeprefix(FILE_HEADER))
        lines = "".join(self.run_program("--from", 3, "--shard", f"{k}/2", "--format", "jsonl", path).stdout
                        for k in (1, 2))
        self.assertEqual(self.run_program("merge", "-", stdin=lines.encode()).stdout,
                         self.run_program("--from", 3, path).stdout)

    def test_plot_takes_the_time_of_day(self):
        self.assertEqual(*(self.run_program("plot", "--format", "svg", "-o", "-", "--from", start, CAPTURE).stdout
                           for start in ("22:13:20.3", 0.3)))

    def test_text_and_csv_give_the_time_of_day(self):
        (row,) = csv.DictReader(io.StringIO(self.run_program("--format", "csv", CAPTURE).stdout))
        self.assertEqual(row["time_of_day"], "2023-11-14T22:13:20.400000000Z")
        self.assertIn(" 22:13:20.400000\n", self.run_program("--flow", 0, CAPTURE).stdout)


class GroupTest(ProgramTest):
    KEYS = ("client", "server", "pair", "port", "time")

    def setUp(self):
        self.path = self.write("in.pcap", interleaved("mixed-ts-dsack", "reorder-ts-dsack", "mixed-plain"))

    def test_groups_add_up_and_the_worst_is_first(self):
        self.assertNotIn("groups", self.report(self.path))
        for key in self.KEYS:
            report = self.report("--by", key, self.path)
            groups = report["groups"]
            for name in ("retransmissions", "spurious", "genuine_bytes", "stalled_seconds"):
                self.assertAlmostEqual(sum(each[name] for each in groups), report["summary"][name], msg=key)
            order = [each["key"] if key == "time" else (-each["stalled_seconds"], -each["retransmissions"])
                     for each in groups]
            self.assertEqual(order, sorted(order))

    def test_the_keys(self):
        (flow,) = self.report(CAPTURE)["flows"]
        for key, value in (("client", "192.0.2.1"), ("server", "192.0.2.2"), ("pair", "192.0.2.1 - 192.0.2.2"),
                           ("port", str(flow["server"]["port"]))):
            self.assertEqual([(each["key"], each["flows"]) for each in self.report("--by", key, CAPTURE)["groups"]],
                             [(value, 1)])
        groups = self.report("--by", "time", CAPTURE)["groups"]
        self.assertEqual([(each["key"], each["duration"], each["flows"]) for each in groups if each["spurious"]],
                         [("2023-11-14T22:13:20.400Z", 0.01, 1)])
        self.assert_fails("--by", "host", CAPTURE, status=2, saying="port or time, as in --by server")

    def test_every_format_and_merge_agree(self):
        lines = "".join(self.run_program("--shard", f"{k}/2", "--format", "jsonl", self.path).stdout for k in (1, 2))
        for key in self.KEYS:
            groups = self.report("--by", key, self.path)["groups"]
            last = self.run_program("--by", key, "--format", "jsonl", self.path).stdout.splitlines()[-1]
            self.assertEqual(json.loads(last)["groups"], groups)
            for name in ("text", "csv"):
                text = self.run_program("--by", key, "--format", name, self.path).stdout
                merged = self.run_program("merge", "--by", key, "--format", name, "-", stdin=lines.encode())
                self.assertEqual(merged.stdout, text)
            self.assertEqual([(row["key"], int(row["genuine"])) for row in csv.DictReader(io.StringIO(text))],
                             [(each["key"], each["genuine"]) for each in groups])

    def test_a_table_that_is_cut_says_so_and_keeps_the_worst(self):
        rows = b"".join(record(*row) for row in records(CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz"))
        path = self.write("many.pcap", FILE_HEADER + rows + syns(70000).removeprefix(FILE_HEADER))
        run = self.run_program("--by", "client", "--format", "csv", path)
        groups = list(csv.DictReader(io.StringIO(run.stdout)))
        self.assertLessEqual(len(groups), 65536)
        self.assertEqual((groups[0]["key"], groups[0]["flows"]), ("192.0.2.1", "3"))
        self.assertIn("the table was cut", run.stderr)
