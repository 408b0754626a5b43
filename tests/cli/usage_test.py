"""Commands, options and help."""
import re

from harness import CASES, ProgramTest

CAPTURE = CASES / "timeout-spurious.pcap"


class UsageTest(ProgramTest):
    def test_analyze_is_the_default_and_options_go_anywhere(self):
        expected = self.run_program("analyze", "--format=json", CAPTURE).stdout
        self.assertEqual(self.run_program(CAPTURE, "--js").stdout, expected)

    def test_a_double_dash_ends_the_options(self):
        self.write("--json", CAPTURE.read_bytes())
        self.assertRegex(self.run_program("--", "--json").stdout, r"^--json: 11 packets")

    def test_version(self):
        for words in (["--version"], ["merge", "-V"]):
            self.assertRegex(self.run_program(*words).stdout, r"^eifeltrace \d+\.\d+\.\d+\n$")

    def test_each_help_fits_a_screen_and_ends_with_examples(self):
        overview = self.run_program("--help").stdout
        commands = re.findall(r"^  (\w+)  ", overview, re.MULTILINE)
        self.assertLessEqual({"analyze", "merge"}, set(commands))
        for words in ([], *([name] for name in commands)):
            with self.subTest(words):
                text = self.run_program(*words, "--help").stdout
                self.assertEqual(self.run_program("help", *words).stdout, text)
                self.assertLessEqual(len(text.splitlines()), 24)
                self.assertLessEqual(max(map(len, text.splitlines())), 80)
                self.assertRegex(text, r"\nExamples:\n(  .*\n)+$")

    def test_wrong_usage_says_what_is_wrong_and_points_to_help(self):
        for words, message in (
            ([], "name a capture"),
            (["analyze"], "name a capture"),
            (["merge"], "name a report"),
            (["analyse", CAPTURE], "did you mean 'analyze'"),
            (["help", "mrege"], "did you mean 'merge'"),
            (["--reciever", "x", CAPTURE], "did you mean --receiver"),
            (["--f", "x", CAPTURE], "could be --format or --flow"),
            (["--zebra", CAPTURE], "no option '--zebra'"),
            (["-z", CAPTURE], "no option '-z'"),
            ([CAPTURE, "--flow"], "--flow needs a value"),
            (["--json=yes", CAPTURE], "--json takes no value"),
            (["--format", "xml", CAPTURE], "text, json, jsonl, csv or html, not 'xml'"),
            (["--json", "--format", "csv", CAPTURE], "contradicts"),
            (["--max-flows", "0", CAPTURE], "from 1 to"),
            (["--filter", "port port", CAPTURE], "filter"),
            (["--shard", "1/2", "--flow", "0", CAPTURE], "cannot be combined"),
            (["--shard", "1/2", "--receiver", CAPTURE, CAPTURE], "cannot be combined"),
            (["-", "-"], "only once"),
            ([CAPTURE, "plot", "-o", "x.png"], "comes first: eifeltrace plot "),
            (["--frame", 7, "explain", CAPTURE], "comes first: eifeltrace explain "),
            (["--frame", 7, CAPTURE], "no option '--frame'; 'eifeltrace explain' has"),
            (["-r", CAPTURE], "name the capture without it"),
            (["--csv", CAPTURE], "did you mean --format csv"),
            ([CAPTURE, "-json"], "did you mean --json"),
            ([CAPTURE, "-z"], "no option '-z'"),
            (["--receiver", CAPTURE], "name the sender's as well"),
            ([CAPTURE, "port", 443], "no file 'port'; give a filter as in --filter"),
            ([CAPTURE, "tcp port 443"], "no file 'tcp port 443'; give a filter"),
            (["--filter", "tcp.port==443", CAPTURE], "Wireshark display filter"),
        ):
            with self.subTest(words):
                self.assert_fails(*words, status=2, saying=f"{message}.*\nTry 'eifeltrace .*--help'")

    def test_numbers_are_read_strictly(self):
        for number in ("", "-1", "+1", " 1", "1x", "0x1", "1.0", "1e3", "18446744073709551616"):
            with self.subTest(number):
                self.assert_fails("--flow", number, CAPTURE, status=2, saying="a whole number")
        for shard in ("1", "1/", "0/2", "3/2", "1/0", "1/2/3", "1/99999"):
            with self.subTest(shard):
                self.assert_fails("--shard", shard, CAPTURE, status=2, saying="K/N")

    def test_a_file_wins_over_a_misspelled_command(self):
        self.write("merged", CAPTURE.read_bytes())
        self.assertIn("1 retransmission", self.run_program("merged").stdout)

    def test_a_file_may_have_the_name_of_a_command_or_a_filter(self):
        for name in ("plot", "port"):
            self.write(name, CAPTURE.read_bytes())
            self.run_program("-o", "timers", name)
            self.assertIn("1 retransmission", (self.tmp / "timers").read_text())
            (self.tmp / "timers").unlink()

    def test_a_flow_that_does_not_exist(self):
        self.assert_fails("--json", "--flow", 2, CASES / "port-reuse.pcap", saying="no flow 2.*flows 0 to 1")
