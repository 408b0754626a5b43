"""How findings and stalls reach reports, Wireshark and merge. What they say is tested in tests/diagnose."""
import re
import shutil
import struct
import unittest

from captures import FILE_HEADER, interleaved, record, records
from harness import CASES, CORPUS, TESTDATA, ProgramTest, retransmissions

MIXED = CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz"
SPIKE = CORPUS / "linux-data-spike-ts-dsack.sender.pcap.gz"


class FindingTest(ProgramTest):
    def test_the_totals_are_those_of_the_flows(self):
        report = self.report(MIXED)
        summary, found = report["summary"], retransmissions(report)
        stalled = sum(stall["seconds"] for flow in report["flows"] for stall in flow["stalls"])
        self.assertGreater(stalled, 0)
        self.assertAlmostEqual(summary["stalled_seconds"], stalled)
        self.assertAlmostEqual(sum(each["seconds"] for each in report["findings"]), stalled)
        self.assertEqual(sum(each["retransmissions"] for each in report["findings"]), len(found))
        self.assertEqual(summary["lost"], {place: sum(each["lost"] == place for each in found)
                                           for place in ("before", "between", "after", "unknown")})
        self.assertEqual(sum(summary["lost"].values()), summary["genuine"])

    def test_an_older_report_merges_with_a_note_that_survives(self):
        old = TESTDATA / "reports/3d0f33c/single.jsonl"
        self.assertIn("There is no diagnosis", self.run_program("merge", old).stdout)
        again = self.run_program("merge", "--format", "jsonl", old).stdout.encode()
        report = self.parse_report(self.run_program("merge", "--json", "-", stdin=again).stdout)
        self.assertEqual((report["findings"], report["summary"]["stalled_seconds"]), ([], None))
        self.assertEqual([each["count"] for each in report["warnings"] if each["code"] == "no_diagnosis"], [1])

    def test_a_slow_flow_without_trouble_says_where_its_time_went(self):
        self.run_program("simulate", "-o", "run", "--rate", "100M", "--delay", "100ms", "--window", 20000,
                         "--bytes", "1M")
        self.assertRegex(" ".join(self.run_program("run.sender.pcap").stdout.split()),
                         r"Healthy\..* took [\d.]+ s, at \d+ kb/s: [\d.]+ s limited by the receive window")

    def test_comments_tell_of_each_stall_and_loss(self):
        self.run_program("simulate", "-o", "run", "--hiccup", 3, "--hiccup-at", 2, "--min-rto", 10, "--bytes", "300k")
        for capture in (MIXED, "run.sender.pcap"):
            report = self.report(capture)
            copy = self.run_program("annotate", "-o", "-", capture, binary=True).stdout
            stalls = [stall["kind"].encode() for flow in report["flows"] for stall in flow["stalls"]]
            self.assertTrue(stalls)
            self.assertCountEqual(re.findall(rb" stall=(\S+) ", copy), stalls)
            self.assertEqual(copy.count(b" lost="), report["summary"]["genuine"])
            self.assertEqual(self.run_program("annotate", "-o", "-", "-", stdin=copy, binary=True).stdout, copy)

    def test_a_long_lossy_flow_comes_back_whole_from_the_scratch_file(self):
        self.run_program("simulate", "-o", "run", "--bytes", "400M", "--loss", "20%", "--snap-length", 96)
        text = self.run_program("run.sender.pcap").stdout
        count = int(re.search(r"^([\d,]+) retransmissions", text, re.MULTILINE)[1].replace(",", ""))
        frames = [int(row.split(",")[6]) for row in
                  self.run_program("--format", "csv", "run.sender.pcap").stdout.splitlines()[1:]]
        self.assertEqual((len(frames), frames), (count, sorted(set(frames))))
        self.assertEqual(self.run_program("annotate", "-o", "-", "run.sender.pcap", binary=True)
                         .stdout.count(b"verdict="), count)
        self.assert_fails("-o", "out.json", "run.sender.pcap", env={"TMPDIR": "/no/such"}, saying="TMPDIR")


@unittest.skipUnless(shutil.which("tshark"), "needs tshark")
class FilterTest(ProgramTest):
    def shown(self, finding, field):
        return self.run_command("tshark", "-nr", finding["file"], "-Y", finding["wireshark_filter"],
                                "-Tfields", "-e", field).stdout.split()

    def test_it_selects_the_instance_whatever_the_flows_number(self):
        path = self.write("two.pcap", interleaved("reorder-ts-dsack", "mixed-ts-dsack"))
        port = self.report("--flow", 3, path)["flows"][0]["client"]["port"]
        for arguments in (("--filter", f"port {port}", path), ("--shard", "2/2", path), (CASES / "form-ipv6.pcap",)):
            finding = self.report(*arguments)["findings"][0]
            frames = list(map(int, self.shown(finding, "frame.number")))
            self.assertEqual((frames[0], frames[-1]), (finding["first_frame"], finding["last_frame"]))
            self.assertEqual(len(set(self.shown(finding, "tcp.stream"))), 1)

    def test_it_names_the_vlan(self):
        rows = [record(time, data[:12] + struct.pack("!HH", 0x8100, vlan) + data[12:], size + 4)
                for time, data, size in records(SPIKE) for vlan in (7, 8)]
        finding = self.report("--split-vlans", self.write("in.pcap", FILE_HEADER + b"".join(rows)))["findings"][0]
        self.assertEqual(set(self.shown(finding, "vlan.id")), {"7"})

    def test_it_counts_the_frames_of_one_piece(self):
        rows = [record(*row) for row in records(SPIKE)]
        pieces = [self.write(name, FILE_HEADER + b"".join(part)) for name, part in (("a", rows[:2]), ("b", rows[2:]))]
        self.assertEqual(*(self.shown(self.report(*files)["findings"][0], "frame.time_epoch")
                           for files in (pieces, [self.write("whole", FILE_HEADER + b"".join(rows))])))
