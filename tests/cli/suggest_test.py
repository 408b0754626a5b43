"""The commands that a summary suggests are short, and find the same capture again."""
import json
import os
import re
import threading

from captures import FILE_HEADER, record, records
from harness import CORPUS, EIFELTRACE, ProgramTest, retransmissions

CAPTURE = CORPUS / "linux-reorder-loss-ts-dsack.sender.pcap.gz"

class SuggestTest(ProgramTest):
    def rotate(self, name_of, count):
        rows = records(CAPTURE)
        names = [name_of(index) for index in range(count)]
        for index, name in enumerate(names):
            share = rows[index * len(rows) // count:(index + 1) * len(rows) // count]
            (self.tmp / name).parent.mkdir(exist_ok=True)
            self.write(name, FILE_HEADER + b"".join(record(*row) for row in share))
        return names

    def suggestion(self, *files, **options):
        text = self.run_program("--", *files, **options).stdout
        return re.search(r"^ +eifeltrace (?:explain --frame|--flow) \d+ (.*)$", text, re.MULTILINE)[1]

    def assert_names(self, words, names):
        run = self.run_command("bash", "-c", f'"$0" --json {words}', EIFELTRACE)
        files = json.loads(run.stdout)["summary"]["captures"][0]["files"]
        self.assertCountEqual(map(os.path.normpath, files), names)

    def test_only_a_retransmission_is_offered_for_explaining(self):
        """At the receiver, the longest stall of a delay spike ends before any resend arrives."""
        offered = 0
        for capture in CORPUS.glob("*-spike-overflow-ts-sack.*.pcap.gz"):
            with self.subTest(capture.name):
                resent = [each["frame"] for each in retransmissions(self.report(capture))]
                for frame in re.findall(r"explain --frame (\d+)", self.run_program(capture).stdout):
                    self.assertIn(int(frame), resent)
                    offered += 1
        self.assertGreater(offered, 2)

    def test_many_pieces_become_a_pattern(self):
        names = self.rotate(lambda index: f"trace-{index:03}.pcap", 800)
        self.assertEqual(self.suggestion(*names), "trace-*.pcap")

    def test_a_pattern_keeps_odd_names_apart_from_the_shell(self):
        for form in ("it's [a] *{}$x.a", "-{}.b", "{}.c", "trace.pcap{}", "day{}/\x1b.d", "\u00e9{}\u00e9"):
            with self.subTest(form):
                names = self.rotate(form.format, 12)
                words = self.suggestion(*names)
                self.assertLess(len(words), 30)
                self.assert_names(words, names)

    def test_no_pattern_takes_in_another_file(self):
        names = self.rotate("trace{}.pcap".format, 12)
        self.write("trace.receiver.pcap", FILE_HEADER)
        self.assertEqual(self.suggestion(*names), "CAPTURE...")
        self.assert_names(self.suggestion(*names[:8]), names[:8])

    def test_a_spent_pipe_is_not_named(self):
        for name in ("-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"):
            if name == "-" or os.path.exists(os.path.dirname(name)):
                self.assertEqual(self.suggestion(name, stdin=CAPTURE.read_bytes()), "CAPTURE")
        os.mkfifo(self.tmp / "live")
        threading.Thread(target=self.write, args=["live", CAPTURE.read_bytes()], daemon=True).start()
        self.assertEqual(self.suggestion("live"), "CAPTURE")
