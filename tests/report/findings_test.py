"""How findings and stalls reach reports, Wireshark and merge. What they say is tested in tests/diagnose."""
import re
import shutil
import struct
import unittest

from captures import FILE_HEADER, interleaved, record, records, syns
from harness import CASES, CORPUS, TESTDATA, ProgramTest, retransmissions

MIXED = CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz"
SPIKE = CORPUS / "linux-data-spike-ts-dsack.sender.pcap.gz"


def conversation(rounds, ends_with_stray_dsack):
    """A spurious timeout that only a D-SACK proves, then so many healthy round trips."""
    rows, ids = [], [0, 0]

    def packet(time, side, seq, ack, flags=0x10, length=0, options=b""):
        ids[side] += 1
        ip = struct.pack("!BBHHHBBHII", 0x45, 0, 40 + len(options) + length, ids[side], 0, 64, 6, 0, 1 + side, 2 - side)
        tcp = struct.pack("!HHIIBBHI", 1 + side, 2 - side, seq, ack, 0x50 + 4 * len(options), flags, 60000, 0)
        data = bytes(12) + b"\x08\x00" + ip + tcp + options
        rows.append(record(time * 1000, data, len(data) + length))

    def dsack(time, ack, start):
        packet(time, 1, 1, ack, options=struct.pack("!BBBBII", 1, 1, 5, 10, start, start + 100))
    packet(0, 0, 0, 0, 0x02, options=b"\1\1\4\2")
    packet(50, 1, 0, 1, 0x12, options=b"\1\1\4\2")
    for time in (50, 400):
        packet(time, 0, 1, 1, length=100)
    packet(420, 1, 1, 101)
    dsack(450, 101, 1)
    for turn in range(1, rounds + 1):
        packet(500 + 50 * turn, 0, 1 + 100 * turn, 1, length=100)
        packet(550 + 50 * turn, 1, 1, 101 + 100 * turn)
    if ends_with_stray_dsack:
        dsack(551 + 50 * rounds, 101 + 100 * rounds, 1 + 100 * rounds)
    return FILE_HEADER + b"".join(rows)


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

    def test_a_doubt_long_after_voids_a_proof_in_every_format(self):
        for has_doubt, certainty in ((False, "proven"), (True, "inferred")):
            path = self.write("in.pcap", conversation(5000, has_doubt))
            report = self.report(path)
            self.assertEqual([each["certainty"] for each in retransmissions(report)], [certainty])
            self.assertEqual(report["summary"]["proven"], int(not has_doubt))
            self.assertEqual("The packets prove" in self.run_program(path).stdout, not has_doubt)
            self.assertIn(f"certainty={certainty} ".encode(),
                          self.run_program("annotate", "-o", "-", path, binary=True).stdout)

    def test_a_scan_is_not_called_healthy(self):
        text = self.run_program(self.write("scan.pcap", syns(20))).stdout
        self.assertIn("neither an answer to 20 SYNs", text)
        self.assertNotIn("Healthy", text)

    def test_many_findings_fit_a_screen_or_two(self):
        names = [path.name.split(".")[0].removeprefix("linux-") for path in CORPUS.glob("linux-*-ts-dsack.sender.pcap.gz")]
        path = self.write("all.pcap", interleaved(*sorted(names)))
        text, count = self.run_program(path).stdout, len(self.report(path)["findings"])
        self.assertGreater(count, 5)
        self.assertEqual(len(re.findall(r"^\d+\. ", text, re.MULTILINE)), count)
        self.assertLess(text.count("\n"), 64)

    def test_merge_takes_any_numbers_in_a_diagnosis(self):
        lines = self.run_program("--format", "jsonl", MIXED).stdout
        for pattern in (r'(?<="tallies":\{)[^}]*', r'(?<="series":\[)[^]]*', r'(?<="stalls":\[)[^]]*'):
            for number in ("0", "4000000000"):
                odd = re.sub(pattern, lambda part: re.sub(r"-?[\d.]+(?=[,}]|$)", number, part[0]), lines)
                self.assertNotEqual(odd, lines)
                self.run_program("merge", "--by", "time", "-", stdin=odd.encode())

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
