"""What analyze says, in each format."""
import csv
import io
import json
import os
import re

from captures import FILE_HEADER, UDP, frame, interleaved, record, syns
from harness import CASES, CORPUS, EIFELTRACE, SOURCE, ProgramTest, report_validator, retransmissions

CAPTURE = CASES / "timeout-spurious.pcap"
MIXED = CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz"


class TextTest(ProgramTest):
    def says(self, *arguments):
        """The summary with its lines joined, so that wrapping does not matter."""
        return " ".join(self.run_program(*arguments).stdout.split())

    def test_findings_come_first_and_the_counts_follow(self):
        self.write("upload.pcap", CAPTURE.read_bytes())
        text = self.says("upload.pcap")
        self.assertRegex(text, "^upload.pcap: 11 packets, 503 ms from 2023-11-14 22:13:20 UTC, 1 TCP flow No major trouble")
        (finding,) = self.report("upload.pcap")["findings"]
        self.assertIn(f"1. {finding['text']} eifeltrace plot --frame 7 -o {finding['kind']}.png upload.pcap "
                      f"Wireshark: {finding['wireshark_filter']} 1 retransmission, 17% of 6 data segments "
                      "spurious 1 100% the data had arrived", text)

    def test_a_healthy_capture_says_so_in_one_line(self):
        self.assertRegex(self.run_program(CASES / "keep-alive.pcap").stdout.splitlines()[2],
                         r"^Healthy\. No retransmissions and no stalls in .*B of data\.$")

    def test_says_why_the_spurious_ones_were_sent(self):
        for name, cause in (("fast-spurious", "reordering"), ("all-acks-lost", "lost ACKs"),
                            ("timeout-spurious", "delay")):
            self.assertIn(f"caused by {cause}", self.says(CASES / f"{name}.pcap"))

    def test_the_way_to_proof_depends_on_the_end(self):
        self.assertIn("add a capture from the other end", self.says(CASES / "timeout-genuine.pcap"))
        self.assertIn("with this one as --receiver", self.says(CASES / "receiver-hole-resent.pcap"))

    def test_two_files_may_have_been_meant_as_two_ends(self):
        ends = [CORPUS / f"linux-mixed-ts-dsack.{end}.pcap.gz" for end in ("sender", "receiver")]
        self.assertIn("name one with --receiver", self.says(*ends))
        self.assertNotIn("pieces", self.says("--receiver", ends[1], ends[0]))

    def test_one_flow_lists_its_spurious_recoveries_with_their_cost(self):
        self.run_program("simulate", "-o", "run", "--preset", "figure3")
        text = self.says("--flow", 0, "run.sender.pcap")
        self.assertIn("SPARED 0 5.5 kB 5.5 kB 3.2 kB seems so 5.5 kB 11 ", text)
        self.assertIn("RTT from the capture point: under 1 us", text)
        self.assertNotIn("Spurious recoveries", self.says("--flow", 0, CASES / "timeout-genuine.pcap"))

    def test_an_unknown_verdict_gives_its_reason(self):
        reason = retransmissions(self.report(CASES / "no-answer.pcap"))[0]["reason"]
        self.assertRegex(self.says(CASES / "no-answer.pcap"), f"unknown 2 100% {reason}")

    def test_the_worst_senders_are_on_top_and_the_rest_is_counted(self):
        names = [path.name.split(".")[0].removeprefix("linux-")
                 for path in sorted(CORPUS.glob("linux-*-ts-dsack.sender.pcap.gz"))]
        path = self.write("all.pcap", interleaved(*names))
        flows = json.loads(self.run_program("--json", path).stdout)["flows"]
        sides = [side for flow in flows for side in flow["directions"].values()]
        harm = sorted(filter(any, ((side["time"]["stalled"], side["retransmissions"]) for side in sides)), reverse=True)
        text = self.run_program(path).stdout
        rows = re.findall(r"^ *\d+  \S+:\d+ .* ([\d,]+) +[\d,]+$", text, re.MULTILINE)
        self.assertEqual(rows, [f"{count:,}" for _, count in harm[:5]])
        self.assertIn(f"... and {len(harm) - 5} more senders", text)

    def test_one_flow_lists_its_episodes_and_retransmissions(self):
        text = self.says("--flow", 0, CAPTURE)
        self.assertIn("0 client 0.400000 timeout 1 1 spurious delay eifel, eifel_safe, dsack", text)
        self.assertIn("7 client 0.400000 1 1000 0 timeout spurious delay proven older-echo@8", text)

    def test_the_suggested_plot_is_drawn(self):
        text = self.run_program("--split-vlans", "--max-flows", 9, "--filter", "tcp", CAPTURE).stdout
        (command,) = re.findall(r"^ +eifeltrace (plot .*)$", text, re.MULTILINE)
        self.run_command("sh", "-c", f'"$0" {command}', EIFELTRACE)
        self.assertEqual([path.suffix for path in self.tmp.iterdir()], [".png"])

    def test_a_capture_without_tcp_says_what_it_held(self):
        path = self.write("udp.pcap", FILE_HEADER + record(0, frame(1, UDP)) * 3)
        self.assertIn("There is no TCP to analyze. The packets are: 3 UDP.", self.says(path))
        self.assertEqual(self.report(path)["summary"]["skipped"]["udp"], 3)
        self.assertIn("No packet matches the filter", self.says("--filter", "port 9", CAPTURE))
        empty = self.write("empty.pcap", FILE_HEADER)
        self.assertIn("There are no packets", self.says(empty))
        self.assertIsNone(self.report(empty)["summary"]["start"])

    def test_counts_what_it_skipped_and_set_aside(self):
        path = self.write("more.pcap", syns(1) + record(5, frame(1, UDP)))
        self.assertIn("Packets skipped: 1 UDP.", self.says(path))
        self.assertRegex(self.says(CASES / "mirror-port-copies.pcap"), r"\d+ packets recorded twice")


class DataTest(ProgramTest):
    def test_the_fields_of_a_retransmission(self):
        report = self.report(CAPTURE)
        (flow,) = report["flows"]
        self.assertEqual(flow["client"], {"address": "192.0.2.1", "port": 40000})
        self.assertEqual(report["summary"]["start"], "2023-11-14T22:13:20.000000000Z")
        expected = {"frame": 7, "from": "client", "time": 0.4, "seq": 1, "length": 1000,
                    "original_frame": 4, "episode": 0, "trigger": "timeout", "verdict": "spurious"}
        (found,) = flow["retransmissions"]
        self.assertEqual({key: found[key] for key in expected}, expected)
        self.assertEqual(found["detectors"]["eifel"], {"result": "spurious", "step": "6", "frame": 8})
        self.assertEqual(flow["episodes"][0]["cost"]["wasted_bytes"], 1000)

    def test_totals_add_up(self):
        report = self.report(MIXED)
        summary, found = report["summary"], retransmissions(report)
        for verdict in ("spurious", "genuine", "unknown"):
            lengths = [each["length"] for each in found if each["verdict"] == verdict]
            self.assertEqual((summary[verdict], summary[f"{verdict}_bytes"]), (len(lengths), sum(lengths)))
        self.assertEqual(sum(summary["triggers"].values()), len(found))
        self.assertEqual(sum(summary["causes"].values()), summary["spurious"] + summary["genuine"])
        self.assertEqual(summary["proven"], sum(each["certainty"] == "proven" for each in found))

    def test_json_lines_hold_the_same(self):
        path = CASES / "port-reuse.pcap"
        report = self.report(path)
        lines = list(map(json.loads, self.run_program("--format", "jsonl", path).stdout.splitlines()))
        last = {"type": "summary", "schema": 1, "findings": report["findings"],
                "warnings": report["warnings"]} | report["summary"]
        self.assertEqual(lines, [{"type": "flow"} | flow for flow in report["flows"]] + [last])
        validator = report_validator()
        for line in lines:
            type(validator)({"$ref": "#/$defs/line", "$defs": validator.schema["$defs"]}).validate(line)

    def test_csv_holds_the_same(self):
        text = self.run_program("--format", "csv", MIXED).stdout
        self.assertEqual(text.count("\n"), text.count("\r\n"))
        rows = sorted(csv.DictReader(io.StringIO(text, newline=""), strict=True), key=lambda row: int(row["frame"]))
        self.assertEqual(
            [(int(row["frame"]), float(row["time"]), row["reason"], row["dsack_result"], row["fate_duplicates"])
             for row in rows],
            [(each["frame"], each["time"], each["reason"], each["detectors"]["dsack"]["result"], "")
             for each in retransmissions(self.report(MIXED))])
        self.assertNotIn(None, rows[0])

    def test_one_flow(self):
        report = self.report("--flow", 1, CASES / "port-reuse.pcap")
        self.assertEqual([flow["id"] for flow in report["flows"]], [1])
        self.assertEqual((report["summary"]["flows"], report["summary"]["captures"][0]["flows"]), (1, 2))

    def test_the_locale_changes_nothing(self):
        for name in ("text", "json", "csv"):
            self.assertEqual(*(self.run_program("--format", name, MIXED, env={"LC_ALL": locale}).stdout
                               for locale in ("C", "de_DE.UTF-8")))

    def test_a_warning_is_given_once_for_all_its_flows(self):
        flows = [record(i, frame(i, flags=0x11)) for i in range(20)]
        run = self.run_program("--json", "--max-flows", 5, self.write("many.pcap", FILE_HEADER + b"".join(flows)))
        warnings = {warning["code"]: warning for warning in self.parse_report(run.stdout)["warnings"]}
        self.assertEqual(warnings["retired"]["count"], 15)
        self.assertIn("warning: flow 0 and 14 others: dropped while still open", run.stderr)

    def test_damage_gives_the_report_so_far(self):
        path = self.write("damaged.pcap", CAPTURE.read_bytes() + b"\xff" * 200)
        report = self.report(path, status=3)
        self.assertEqual((report["summary"]["partial"], report["summary"]["spurious"]), (True, 1))
        self.assertEqual([warning["code"] for warning in report["warnings"]], ["damaged"])
        self.assertIn("PARTIAL", self.run_program(path, status=3).stdout)

    def test_the_manual_names_every_field(self):
        def names(schema):
            if isinstance(schema, dict):
                yield from schema.get("properties", {})
                for value in schema.values():
                    yield from names(value)
        manual = set(re.findall(r"[\w-]+", (SOURCE / "man/eifeltrace-report.5").read_text()))
        self.assertEqual(set(names(report_validator().schema)) - manual, set())


class OddNameTest(ProgramTest):
    NAMES = (b"a b.pcap", b"it's \"so\", $HOME;\\.pcap", "d\u00e9j\u00e0.pcap".encode(), b"-dash.pcap",
             b"=1+1.pcap", b"new\nline\t\x1b[2J\xc2\x9b.pcap", b"latin\xe9\xff.pcap")

    def setUp(self):
        for name in self.NAMES:
            self.write(os.fsdecode(name), (CASES / "form-cut-off.pcap").read_bytes())

    def assert_harmless(self, text):
        self.assertNotRegex(text, "[\x00-\x09\x0b-\x1f\x7f-\x9f]")

    def test_json(self):
        for name in self.NAMES:
            run = self.run_program("--json", "--", name)
            self.assertEqual(self.parse_report(run.stdout)["summary"]["captures"][0]["files"],
                             [name.decode(errors="replace")])
            self.assert_harmless(run.stdout + run.stderr)
            self.assertEqual(run.stderr.count("\n"), 1)

    def test_csv(self):
        cells = [list(csv.reader(io.StringIO(self.run_program("--format", "csv", "--", name).stdout)))[1][0]
                 for name in self.NAMES]
        self.assertEqual(cells, [*(name.decode() for name in self.NAMES[:3]), "'-dash.pcap", "'=1+1.pcap",
                                 r"new\x0aline\x09\x1b[2J\xc2\x9b.pcap", r"latin\xe9\xff.pcap"])

    def test_the_suggested_command_runs_as_printed(self):
        options = ("--filter", "tcp and (port 40000 or port 9)", "--split-vlans", "--max-flows", "7")
        for name in self.NAMES:
            text = self.run_program(*options, "--", name).stdout
            self.assert_harmless(text)
            (command,) = re.findall(r"^  eifeltrace (--flow .*)$", text, re.MULTILINE)
            run = self.run_command("bash", "-c", f'"$0" --json {command}', EIFELTRACE)
            capture = json.loads(run.stdout)["summary"]["captures"][0]
            self.assertEqual([capture[key] for key in ("filter", "split_vlans", "max_flows", "only_flow")],
                             [options[1], True, 7, 0])

    def test_an_error_stays_one_line(self):
        self.assert_harmless(self.assert_fails(b"no\nsuch\x1b\xff", saying=r"no\\x0asuch\\x1b\\xff").stderr)
