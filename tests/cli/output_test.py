"""Where a report goes: files, full disks, closed pipes, terminals, signals."""
import os
import signal
import time
import unittest

from captures import FILE_HEADER, Terminal, feed, record, records, start, syns, wait_until
from harness import CASES, CORPUS, EIFELTRACE, TIMEOUT_SECONDS, ProgramTest, file_size_limit

CAPTURE = CASES / "timeout-spurious.pcap"
FORMATS = ("text", "json", "jsonl", "csv")
COLOUR_TERMINAL = {"TERM": "xterm", "NO_COLOR": ""}


class FileTest(ProgramTest):
    def test_the_extension_picks_the_format(self):
        for name in FORMATS:
            self.run_program("-o", f"out.{name}", CAPTURE)
            self.assertEqual((self.tmp / f"out.{name}").read_bytes().decode(),
                             self.run_program("--format", name, "-o", "-", CAPTURE).stdout)
        self.run_program("-o", "out.ndjson", CAPTURE)
        self.assertEqual((self.tmp / "out.ndjson").read_bytes(), (self.tmp / "out.jsonl").read_bytes())
        for name in ("out.txt", "out.1"):
            self.run_program("--json", "-o", name, CAPTURE)
            self.parse_report((self.tmp / name).read_text())

    def test_no_file_gets_a_name_that_belies_it(self):
        for words, name, status in (
            (["--json"], "x.csv", 2), (["--format", "text"], "x.json", 2), (["--format", "jsonl"], "x.json", 2),
            (["timers", "--json"], "x.csv", 2), (["timers"], "x.ndjson", 2),
            (["plot", "--format", "png"], "x.pcap", 2), (["plot", "--format", "svg"], "x.json", 2),
            ([], "x.xlsx", 1), ([], "x.pcap12", 1),
            (["explain", "--frame", 7], "x.json", 1), (["explain", "--frame", 7], "x.html", 1),
            (["annotate"], "x.pcapng.gz", 1), (["annotate"], "x.pcap", 1), (["annotate"], "x.txt", 1),
        ):
            with self.subTest(words=words, name=name):
                self.assert_fails(*words, "-o", name, CAPTURE, saying="name|ending", status=status)
                self.assertEqual(os.listdir(self.tmp), [])

    def test_a_descriptor_keeps_what_the_shell_has_gathered(self):
        report = self.run_program(CAPTURE).stdout
        (self.tmp / "link").symlink_to("/dev/fd/3")
        forms = ["/dev/fd/3 3>>all", "/dev/stderr 2>>all", "/dev/stdout >>all", "link 3>>all", "all 2>>all"]
        if os.path.exists("/proc/self/fd"):
            forms += ["/proc/self/fd/3 3>>all", "/proc/$$/fd/4 4>&-"]
        for form in forms:
            with self.subTest(form):
                gathered = self.write("all", "earlier\n")
                self.run_command("bash", "-c", f'exec 4>>all; "$0" "$1" -o {form} && echo later >&4',
                                 EIFELTRACE, CAPTURE)
                self.assertEqual(gathered.read_text(), f"earlier\n{report}later\n")
                self.assertCountEqual(os.listdir(self.tmp), ["all", "link"])

    def test_refuses_a_descriptor_that_the_shell_did_not_open_for_writing(self):
        kept = self.write("kept", "earlier")
        run = self.run_command("sh", "-c", '"$0" -o /dev/fd/9 "$1" 9<kept', EIFELTRACE, CAPTURE, status=1)
        self.assertIn("open it for writing", run.stderr)
        self.assertEqual(kept.read_text(), "earlier")
        for number in range(3, 7):  # among them those of the input and of its copy
            self.assert_fails("annotate", "-o", f"/dev/fd/{number}", "-", stdin=CAPTURE.read_bytes(),
                              saying="open it for writing")

    def test_never_replaces_an_input(self):
        path = self.write("in.pcap", CAPTURE.read_bytes())
        self.assert_fails("-o", "./in.pcap", path, saying="also an input")
        self.assert_fails("-o", path, "--receiver", path, CAPTURE, saying="in.pcap")
        run = self.run_command("sh", "-c", '"$0" -o in.pcap - < in.pcap', EIFELTRACE, status=1)
        self.assertIn("also an input", run.stderr)
        self.assertEqual(path.read_bytes(), CAPTURE.read_bytes())

    def test_a_report_takes_no_name_of_another_kind_of_file(self):
        other = self.write("other.pcap", CAPTURE.read_bytes())
        self.run_program("-o", "report.jsonl", CAPTURE)
        for words in ([CAPTURE], ["timers", CAPTURE], ["explain", "--frame", 7, CAPTURE],
                      ["merge", "report.jsonl"]):
            for name, advice in ((other, "annotate"), ("x.PNG", "plot"), ("x.json.gz", "pipe")):
                with self.subTest(words=words, name=name):
                    self.assert_fails(*words, "-o", name, saying=advice)
        self.assertEqual(other.read_bytes(), CAPTURE.read_bytes())
        self.assertEqual(sorted(os.listdir(self.tmp)), ["other.pcap", "report.jsonl"])

    def test_a_failed_write_keeps_the_older_file_and_leaves_no_other(self):
        older = self.write("out", "older")
        for name in FORMATS:
            self.assert_fails("--format", name, "-o", older, CAPTURE, **file_size_limit(100),
                              saying="cannot write .*out: File too large")
            self.assertEqual((older.read_text(), os.listdir(self.tmp)), ("older", ["out"]))

    @unittest.skipUnless(os.path.exists("/dev/full"), "needs /dev/full")
    def test_a_full_disk_behind_standard_output(self):
        many = self.write("many.pcap", syns(500))
        with open("/dev/full", "wb") as full:
            for words in ([CAPTURE], ["--json", many], ["--help"]):
                self.assert_fails(*words, stdout=full, saying="standard output: No space left")

    def test_a_closed_pipe_ends_the_run_quietly(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for name in FORMATS:
            run = self.run_program("--format", name, CAPTURE, stdout=writer, status=-signal.SIGPIPE)
            self.assertEqual(run.stderr, "")


class SignalTest(ProgramTest):
    def interrupt(self, *arguments, capture=CAPTURE, packets=11):
        terminal = Terminal(self)
        process = start(self, *arguments, "-", stderr=terminal.device, env=os.environ | COLOUR_TERMINAL)
        feed(process, capture.read_bytes())
        wait_until(lambda: terminal.shows(b"%d packets" % packets))
        process.send_signal(signal.SIGINT)
        output = process.stdout.read().decode()
        self.assertEqual(process.wait(TIMEOUT_SECONDS), -signal.SIGINT)
        return output, terminal.everything()

    def test_progress_shows_on_a_terminal_and_ctrl_c_gives_the_summary_so_far(self):
        output, shown = self.interrupt()
        self.assertRegex(output, r"^standard input: 11 packets.*\nPARTIAL.*\n\nNo major trouble: 1 of 6")
        self.assertRegex(shown, rb"^\r[\d.]+ k?B read, 11 packets, [\d.]+ k?B/s\x1b\[K")
        self.assertRegex(shown, rb"\r\x1b\[Keifeltrace: warning: interrupted after 11 packets")

    def test_progress_through_a_file_has_a_bar_and_the_time_left(self):
        terminal = Terminal(self)
        process = start(self, "--format", "jsonl", "--max-flows", "1", self.write("many.pcap", syns(20000)),
                        stderr=terminal.device, env=os.environ | COLOUR_TERMINAL)
        process.stdout.read(1)
        time.sleep(1.1)  # The full pipe holds the run up until the bar is due.
        process.stdout.read()
        self.assertEqual(process.wait(TIMEOUT_SECONDS), 0)
        self.assertRegex(terminal.everything(),
                         rb"^\r\[[= ]{20}\] +\d+%, [\d,]+ packets, [\d.]+ .?B/s, .* left\x1b\[K")

    def test_ctrl_c_finishes_a_report_file(self):
        self.interrupt("-o", "out.json")
        report = self.parse_report((self.tmp / "out.json").read_text())
        self.assertEqual((report["summary"]["partial"], report["summary"]["spurious"]), (True, 1))
        self.assertEqual([warning["code"] for warning in report["warnings"]], ["interrupted"])

    def test_ctrl_c_while_pairing_reports_on_what_was_read(self):
        sender, receiver = (CORPUS / f"linux-mixed-ts-dsack.{end}.pcap.gz" for end in ("sender", "receiver"))
        rows = records(sender)[:400]
        begun = self.write("begun.pcap", FILE_HEADER + b"".join(record(*row) for row in rows))
        report = self.parse_report(self.interrupt("--json", "--receiver", receiver, capture=begun, packets=400)[0])
        self.assertEqual((report["summary"]["partial"], report["summary"]["packets"]), (True, 400))
        self.assertEqual(report["flows"], self.report("--receiver", receiver, begun)["flows"])

        report = self.parse_report(self.interrupt("--json", sender, "--receiver")[0])
        self.assertTrue(report["summary"]["partial"])

    def test_merge_refuses_an_interrupted_shard(self):
        self.interrupt("--shard", "1/1", "-o", "part.jsonl")
        self.assert_fails("merge", "part.jsonl", saying="part.jsonl: shard 1/1 was interrupted")

    def test_another_signal_leaves_no_file(self):
        for number in (signal.SIGTERM, signal.SIGUSR1, signal.SIGUSR2, getattr(signal, "SIGRTMIN", signal.SIGALRM)):
            process = start(self, "-o", "out.json", "-")
            feed(process, CAPTURE.read_bytes())
            wait_until(lambda: os.listdir(self.tmp))
            process.send_signal(number)
            self.assertEqual(process.wait(TIMEOUT_SECONDS), -number)
            self.assertEqual((os.listdir(self.tmp), process.stderr.read()), ([], b""))


class ColourTest(ProgramTest):
    def shown(self, **environment):
        terminal = Terminal(self)
        self.run_program(CAPTURE, stdout=terminal.device, env=COLOUR_TERMINAL | environment)
        return terminal.everything()

    def test_colour_appears_on_a_terminal_only(self):
        self.assertRegex(self.shown(), rb"\x1b\[33m +spurious[^\n\x1b]*\x1b\[0m")
        self.assertNotIn(b"\x1b", self.shown(NO_COLOR="1"))
        self.assertNotIn(b"\x1b", self.shown(TERM="dumb"))
        self.assertNotIn("\x1b", self.run_program(CAPTURE, env=COLOUR_TERMINAL).stdout)
