"""The annotated copy, as Wireshark's own tools read it."""
import os
import re
import shutil
import struct
import unittest

from captures import FILE_HEADER, Terminal, interleaved, record, records, syns
from harness import CASES, CORPUS, ProgramTest, file_size_limit, retransmissions

SENDER = CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz"
MIXED_LINKS = CASES / "form-pcapng-mixed-links.pcapng"


class AnnotateTest(ProgramTest):
    def annotate(self, *arguments, **options):
        self.run_program("annotate", "-o", "out.pcapng", *arguments, **options)
        return self.tmp / "out.pcapng"


class CopyTest(AnnotateTest):
    def test_the_copy_gives_the_same_report(self):
        for capture in (SENDER, MIXED_LINKS, CASES / "form-pcapng-two-sections.pcapng"):
            self.assertEqual(self.report(self.annotate(capture))["flows"], self.report(capture)["flows"])

    def test_a_pipe_gives_the_same_bytes(self):
        run = self.run_program("annotate", "-o", "-", "-", stdin=SENDER.read_bytes(), binary=True)
        self.assertEqual(run.stdout, self.annotate(SENDER).read_bytes())

    def test_a_second_run_changes_nothing(self):
        once = self.write("once.pcapng", self.annotate(SENDER).read_bytes())
        self.assertEqual(self.annotate(once).read_bytes(), once.read_bytes())

    @unittest.skipUnless(shutil.which("tcpdump"), "needs tcpdump")
    def test_tcpdump_reads_the_copy_of_a_file_that_understates_its_snap_length(self):
        rows = records(SENDER)
        header = FILE_HEADER[:16] + struct.pack("<II", 96, 1)
        copy = self.annotate(self.write("in.pcap", header + b"".join(record(*row) for row in rows)))
        self.assertEqual(self.run_command("tcpdump", "-qnr", "-", stdin=copy.read_bytes()).stdout.count("\n"), len(rows))

    def test_an_extract_is_that_flow_alone_and_cites_its_own_frames(self):
        def comments(capture):
            return re.findall(rb"eifeltrace: verdict=[ -~]*\)", capture.read_bytes())
        two = self.write("two.pcap", interleaved("mixed-ts-dsack", "reorder-ts-dsack"))
        alone = self.write("alone.pcap", interleaved("reorder-ts-dsack"))
        extract = self.annotate("--extract", "--flow", 1, two)
        self.assertEqual(self.report(extract)["flows"], self.report(alone)["flows"])
        self.assertEqual(self.report(extract)["summary"]["packets"], self.report(alone)["summary"]["packets"])
        found = comments(extract)
        self.assertTrue(found)
        self.assertEqual([int(re.search(rb"source_frame=(\d+) ", each)[1]) for each in found],
                         [each["frame"] for each in retransmissions(self.report("--flow", 1, two))])
        self.assertEqual([re.sub(rb"source_frame=\d+ ", b"", each).replace(b"flow=1 ", b"flow=0 ") for each in found],
                         comments(self.annotate(alone)))
        self.assert_fails("annotate", "--extract", "-o", "x.pcapng", two, saying="--flow 0", status=2)

    def test_an_extract_keeps_the_other_fragments_of_its_packets(self):
        capture = CASES.parent / "forms/fragments-ipv4.pcap"
        for options in ((), ("--filter", "port 5999")):
            extract = self.annotate("--extract", "--flow", 0, *options, capture)
            self.assertEqual(self.report(extract)["flows"], self.report(capture)["flows"])

    def test_each_retransmission_in_an_a_msdu_gets_a_line(self):
        def packet(seq, ip_id):
            ip = struct.pack("!BBHHHBBHII", 0x45, 0, 50, ip_id, 0, 64, 6, 0, 1, 2)
            tcp = struct.pack("!HHIIBBHI", 1, 2, seq, 1, 0x50, 0x10, 99, 0)
            return bytes(12) + b"\0\x3a\xaa\xaa\3\0\0\0\x08\0" + ip + tcp + bytes(10)
        frames = (b"\x88\1" + bytes(22) + b"\x80\0" + packet(1, 2 * i + 1) + packet(11, 2 * i + 2) for i in range(3))
        capture = self.write("wifi", FILE_HEADER[:20] + struct.pack("<I", 105)
                             + b"".join(record(i * 10**6, each) for i, each in enumerate(frames)))
        extract = self.annotate("--extract", "--flow", 0, capture).read_bytes()
        self.assertEqual(re.findall(rb"source_frame=(\d+)", extract), [b"2", b"2", b"3", b"3"])

    def test_copies_all_before_damage(self):
        copy = self.annotate(self.write("bad", syns(3) + b"\xff" * 40), status=3)
        self.assertEqual(self.report(copy)["summary"]["packets"], 3)

    def test_a_failure_leaves_no_file(self):
        words = ("annotate", "-o", "out.pcapng")
        self.assert_fails(*words, SENDER, **file_size_limit(5000), saying="out.pcapng: File too large")
        self.assert_fails(*words, "--flow", "9", SENDER, saying="no flow 9")
        self.assert_fails(*words, "-", stdin=syns(1), env={"TMPDIR": "/no/such"}, saying="TMPDIR")
        self.assertEqual(os.listdir(self.tmp), [])

    def test_needs_an_output_that_is_no_terminal(self):
        self.assert_fails("annotate", SENDER, saying="-o out.pcapng", status=2)
        self.assert_fails("annotate", "-o", "-", SENDER, stdout=Terminal(self).device, saying="terminal")


@unittest.skipUnless(shutil.which("tshark"), "needs tshark")
class WiresharkTest(AnnotateTest):
    def fields(self, capture, *names, where="frame"):
        words = [word for name in names for word in ("-e", name)]
        return self.run_command("tshark", "-nr", capture, "-o", "frame.generate_md5_hash:TRUE",
                                "-Y", where, "-Tfields", *words).stdout.splitlines()

    def assert_finds_the_spurious_frames(self, *arguments):
        found = self.fields(self.annotate(*arguments), "frame.number",
                            where='frame.comment contains "verdict=spurious"')
        spurious = [each for each in retransmissions(self.report(*arguments)) if each["verdict"] == "spurious"]
        self.assertTrue(spurious)
        self.assertEqual(found, [str(each["frame"]) for each in spurious])

    def test_the_filter_finds_exactly_the_spurious_frames(self):
        two = self.write("two.pcap", interleaved("mixed-ts-dsack", "reorder-ts-dsack"))
        self.assert_finds_the_spurious_frames(two)
        self.assert_finds_the_spurious_frames("--flow", "1", two)
        self.assert_finds_the_spurious_frames("--receiver", CORPUS / "linux-mixed-ts-dsack.receiver.pcap.gz", SENDER)

    def test_keeps_every_packet_with_its_number_time_and_bytes(self):
        names = ("frame.number", "frame.time_epoch", "frame.len", "frame.encap_type", "frame.md5_hash")
        self.assertEqual(self.fields(self.annotate("--filter", "udp", SENDER), *names), self.fields(SENDER, *names))

    def test_keeps_interfaces_and_other_comments(self):
        self.run_command("editcap", "-a", "7:look here", MIXED_LINKS, "noted.pcapng")
        copy = self.annotate("noted.pcapng")
        names = ("frame.interface_id", "frame.encap_type", "frame.time_epoch")
        self.assertEqual(self.fields(copy, *names), self.fields(MIXED_LINKS, *names))
        (comments,) = self.fields(copy, "frame.comment", where="frame.number == 7")
        self.assertRegex(comments, r"^look here,eifeltrace: verdict=spurious certainty=proven cause=delay "
                                   r"trigger=timeout flow=0 episode=0 original_frame=4 evidence=older-echo@8\b")
