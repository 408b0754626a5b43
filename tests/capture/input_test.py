"""Captures as people save them: converted, compressed, rotated, piped, cut off, damaged, huge."""
import csv
import gzip
import os
import resource
import shutil
import struct
import unittest

from captures import FILE_HEADER, frame, record, records, syns
from harness import CASES, CORPUS, EIFELTRACE, TESTDATA, ProgramTest

TRANSFER = CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz"
OTHER_END = CORPUS / "linux-mixed-ts-dsack.receiver.pcap.gz"
PLAIN = gzip.decompress(TRANSFER.read_bytes())
PCAPNG = (CASES / "form-pcapng.pcapng").read_bytes()
RECORD_SIZE = len(record(0, frame(0)))


def limit(kind, value):
    return lambda: resource.setrlimit(kind, (value, value))


def codes(report):
    return [warning["code"] for warning in report["warnings"]]


class FormTest(ProgramTest):
    def assert_reads_as_plain(self, *arguments, **options):
        report, plain = self.report(*arguments, **options), self.report(TRANSFER)
        self.assertGreater(plain["summary"]["retransmissions"], 0)
        del report["summary"]["captures"], plain["summary"]["captures"]
        for part in ("flows", "summary", "warnings"):
            self.assertEqual(report[part], plain[part])

    def need(self, program):
        if not shutil.which(program):
            self.skipTest(f"needs {program}")

    def test_each_compression_by_content_and_on_standard_input(self):
        for program in ("gzip", "zstd", "xz", "bzip2", "lz4"):
            with self.subTest(program):
                self.need(program)
                packed = self.run_command(program, "-c", stdin=PLAIN, binary=True).stdout
                self.assert_reads_as_plain(self.write("capture", packed))
                self.assert_reads_as_plain("-", stdin=packed)

    def test_each_format_that_editcap_writes_and_a_filter_on_it(self):
        self.need("editcap")
        for name in ("pcapng", "nsecpcap", "modpcap"):
            with self.subTest(name):
                self.run_command("editcap", "-F", name, TRANSFER, name)
                self.assert_reads_as_plain("--filter", "tcp", name)

    def test_rotated_files_in_any_order_and_more_than_can_be_open(self):
        self.need("editcap")
        self.run_command("editcap", "-c", "10", TRANSFER, "piece.pcapng")
        pieces = sorted(self.tmp.iterdir(), reverse=True)
        self.assertGreater(len(pieces), 32)
        self.assert_reads_as_plain(*pieces, preexec_fn=limit(resource.RLIMIT_NOFILE, 32))
        self.assert_reads_as_plain("-", *pieces[1:], stdin=pieces[0].read_bytes())

    def test_captures_that_overlap_get_a_warning(self):
        self.assertIn("files_overlap", codes(self.report(TRANSFER, OTHER_END)))

    def rotate(self, capture, stem, size):
        rows = [record(*row) for row in records(capture)]
        return [self.write(f"{stem}{at // size}", FILE_HEADER + b"".join(rows[at:at + size]))
                for at in range(0, len(rows), size)]

    def test_a_piece_named_twice_or_beside_its_packed_copy_counts_once(self):
        pieces = self.rotate(TRANSFER, "piece", 200)
        packed = self.write("packed", gzip.compress((self.tmp / pieces[1]).read_bytes()))
        report = self.report(*pieces, packed, pieces[0])
        self.assertEqual(report["flows"], self.report(*pieces)["flows"])
        self.assertEqual(codes(report), ["file_repeated", *codes(self.report(*pieces))])

    def test_the_receivers_capture_may_be_rotated_too(self):
        pieces = self.rotate(OTHER_END, "far", 300)
        options = [word for piece in pieces for word in ("--receiver", piece)]
        summary = self.report(*options, TRANSFER)["summary"]
        self.assertEqual(summary["proven"], self.report("--receiver", OTHER_END, TRANSFER)["summary"]["proven"])
        self.assertEqual(summary["captures"][0]["receivers"], list(map(str, pieces)))
        self.assertEqual(summary["captures"][0]["receiver"], str(pieces[0]))
        self.assertIn(f"--receiver {pieces[1]}", self.run_program(*options, TRANSFER).stdout)
        self.assert_fails("-o", pieces[1], *options, TRANSFER, saying="far1")

    def test_a_csv_row_names_its_piece_also_after_merge(self):
        pieces = self.rotate(TRANSFER, "piece", 100)
        direct = self.run_program("--format", "csv", *reversed(pieces)).stdout
        lines = self.run_program("--format", "jsonl", *reversed(pieces), binary=True).stdout
        self.assertEqual(self.run_program("merge", "--format", "csv", "-", stdin=lines).stdout, direct)
        rows = list(csv.DictReader(direct.splitlines()))
        self.assertGreater(len({row["piece"] for row in rows}), 1)
        for row in rows:
            index, number = divmod(int(row["frame"]) - 1, 100)
            self.assertEqual((row["piece"], row["piece_frame"]), (str(pieces[index]), str(number + 1)))

    def test_a_large_block_of_secrets_is_read_and_annotate_keeps_it(self):
        keys = b"CLIENT_RANDOM 0\n" * 1100000
        size = len(keys) + 20
        block = struct.pack("<4I", 10, size, 0x544C534B, len(keys)) + keys + struct.pack("<I", size)
        keyed = self.write("keyed", PCAPNG + block + PCAPNG)
        self.assertEqual(self.report(keyed)["summary"]["packets"], 28)
        self.assertTrue(block in self.run_program("annotate", "-o", "-", keyed, binary=True).stdout)

    def test_a_named_pipe_and_a_redirected_file(self):
        self.write("plain", PLAIN)
        os.mkfifo(self.tmp / "fifo")
        for script in ('cat plain > fifo & "$0" --json fifo', '"$0" --json - < plain'):
            run = self.run_command("sh", "-c", script, EIFELTRACE)
            self.assertEqual(self.parse_report(run.stdout)["flows"], self.report("plain")["flows"])

    def test_a_filter_on_mixed_link_types_keeps_frame_numbers(self):
        capture = CASES / "form-pcapng-mixed-links.pcapng"
        self.assertEqual(self.report("--filter", "tcp", capture)["flows"], self.report(capture)["flows"])
        self.assertEqual(self.report("--filter", "port 1", capture)["flows"], [])

    def test_split_vlans(self):
        tagged = (frame(0)[:12] + struct.pack("!HH", 0x8100, vlan) + frame(0)[12:] for vlan in (5, 6))
        capture = self.write("vlans", FILE_HEADER + b"".join(record(0, each) for each in tagged))
        self.assertEqual(self.report(capture)["summary"]["flows"], 1)
        self.assertEqual(self.report("--split-vlans", capture)["summary"]["flows"], 2)

    def test_every_command_takes_a_tunnel_port_and_advice_keeps_it(self):
        named = ("--tunnel-port", "geneve:9", "--tunnel-port", "vxlan:4800", TESTDATA / "cases/forms/vxlan-port.pcap")
        self.assertIn("--tunnel-port vxlan:4800", self.run_program(named[-1]).stderr)
        self.assertIn(" ".join(named[:-1]), self.run_program(*named).stdout)
        self.assertEqual(self.report(*named)["summary"]["captures"][0]["tunnel_ports"], ["geneve:9", "vxlan:4800"])
        self.assertIn("spurious", self.run_program("explain", "--frame", 7, *named).stdout)
        self.assertIn("192.0.2.1", self.run_program("timers", *named).stdout)
        for command, name in (("plot", "a.svg"), ("annotate", "a.pcapng")):
            self.run_program(command, "--flow", 0, "-o", name, *named)

    def test_a_wrong_tunnel_port_is_wrong_usage(self):
        for wrong in ("vxlan", "4800", "vx:1", "vxlan:0", "vxlan:65536", "vxlan:1x"):
            self.assertIn("KIND:PORT", self.run_program("--tunnel-port", wrong, TRANSFER, status=2).stderr)
        run = self.run_program("--tunnel-port", "gre:1", "--tunnel-port", "gtp:1", TRANSFER, status=2)
        self.assertIn("one kind for each port", run.stderr)


class DamageTest(ProgramTest):
    def test_what_is_no_capture_gets_one_line(self):
        self.assert_fails("missing", saying="missing: No such file")
        self.assert_fails(".", saying="is a folder")
        self.assert_fails(self.write("empty", b""), saying="empty: is empty")
        self.assert_fails("-", saying="standard input: is empty")
        self.assert_fails(self.write("notes", "hello\n"), saying="notes: is not a pcap.*editcap")
        self.assert_fails("-", stdin=gzip.compress(b"snoop\0\0\0"), saying="snoop.*editcap")

    def test_a_cut_off_file_is_only_a_warning(self):
        for content, packets in ((syns(9)[:-1], 8), (PCAPNG[:-1], 13), (gzip.compress(syns(9))[:-8], 9)):
            report = self.report(self.write("cut", content))
            self.assertEqual(report["summary"]["packets"], packets)
            self.assertIn("cut_off", codes(report))

    def test_damage_names_its_file_frame_and_offset(self):
        later = FILE_HEADER + record(10**6, frame(7)) + b"\xff" * 40 + record(10**6, frame(8))
        run = self.run_program("--json", self.write("b", later), self.write("a", syns(5)), status=3)
        self.assertEqual(self.parse_report(run.stdout)["summary"]["packets"], 6)
        self.assertIn(f"b: damaged at frame 7, offset {len(FILE_HEADER) + RECORD_SIZE}:", run.stderr)

    def test_a_damaged_piece_hides_no_later_one(self):
        pieces = self.write("a", syns(5) + b"\xff" * 40), self.write("b", FILE_HEADER + record(10**6, frame(7)))
        run = self.run_program("--json", *pieces, status=3)
        self.assertEqual(self.parse_report(run.stdout)["summary"]["packets"], 6)

    def test_no_flipped_bit_in_a_gzip_file_goes_unnoticed(self):
        packed = TRANSFER.read_bytes()
        for at in range(len(packed) // 10, len(packed) - 20, len(packed) // 10):
            flipped = packed[:at] + bytes([packed[at] ^ 0x10]) + packed[at + 1:]
            self.assertIn("damaged", self.run_program("-", stdin=flipped, status=3).stderr)


@unittest.skipIf(b"__sanitizer" in EIFELTRACE.read_bytes(), "sanitizers reserve terabytes of addresses")
class LimitTest(ProgramTest):
    def read_in_128_mib(self, content, status):
        return self.run_program("-", stdin=content, status=status,
                                preexec_fn=limit(resource.RLIMIT_AS, 128 << 20))

    def test_a_huge_record_is_refused_unread(self):
        run = self.read_in_128_mib(syns(1) + struct.pack("<4I", 1, 0, 1 << 31, 1 << 31), status=3)
        self.assertIn("the limit is 262144", run.stderr)

    def test_a_huge_block_is_refused_unread(self):
        run = self.read_in_128_mib(PCAPNG + struct.pack("<3I", 6, 1 << 31, 0), status=3)
        self.assertIn("16777216", run.stderr)

    def test_endless_interfaces(self):
        run = self.read_in_128_mib(PCAPNG + struct.pack("<5I", 1, 20, 1, 0, 20) * 70000, status=3)
        self.assertIn("limit of 65536 interfaces", run.stderr)

    def test_endless_tags_are_a_counted_skip(self):
        deep = frame(0)[:12] + b"\x81\x00\x00\x05" * 60000 + frame(0)[12:]
        self.assertIn("1 nested too deeply", self.read_in_128_mib(syns(1) + record(1, deep), status=0).stdout)

    def test_a_capture_that_unpacks_to_more_than_memory(self):
        megabyte = gzip.compress(record(0, bytes(12) + b"\x08\x06" + bytes(65506)) * 16)
        run = self.read_in_128_mib(gzip.compress(FILE_HEADER) + megabyte * 200, status=0)
        self.assertIn("3,200 ARP", run.stdout)
