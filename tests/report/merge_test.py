"""Shards, separate captures, and what merge refuses."""
import bz2
import gzip
import json
import lzma
import os
import re
import resource
import shutil
import unittest

from captures import FILE_HEADER, frame, interleaved, record, syns
from harness import CASES, CORPUS, EIFELTRACE, SOURCE, ProgramTest

CAPTURE = CASES / "timeout-spurious.pcap"


def by_id(report):
    return report | {"flows": sorted(report["flows"], key=lambda flow: flow["id"])}


class MergeTest(ProgramTest):
    def lines(self, *arguments, **options):
        return self.run_program("--format", "jsonl", *arguments, **options).stdout

    def merged(self, *arguments, **options):
        return self.parse_report(self.run_program("merge", "--json", *arguments, **options).stdout)

    def write_big(self):
        """Real flows with retransmissions and warnings, and more than a thousand frames."""
        return self.write("big.pcap", interleaved("reorder-ts-dsack", "mixed-ts-dsack", "mixed-plain")
                          + syns(30).removeprefix(FILE_HEADER)[:-5])

    def shards(self, capture, count):
        return [self.write(f"part{k}.jsonl", self.lines("--shard", f"{k}/{count}", capture))
                for k in range(1, count + 1)]

    def recipes(self):
        """The manual's shell blocks."""
        text = (SOURCE / "docs/speed.md").read_text()
        return re.findall(r"```sh\n(.*?)```", text, re.DOTALL)

    def run_recipe(self, recipe):
        environment = {"PATH": f"{EIFELTRACE.parent}{os.pathsep}{os.environ['PATH']}",
                       "HOME": str(self.tmp), "PARALLEL": "--will-cite"}
        return self.run_command("sh", "-ec", recipe, env=environment).stdout

    def test_one_report_comes_out_as_it_went_in_and_in_any_format(self):
        pair = ("--receiver", CORPUS / "linux-mixed-ts-dsack.receiver.pcap.gz",
                CORPUS / "linux-mixed-ts-dsack.sender.pcap.gz")
        for arguments in (pair, ("--flow", 0, CASES / "form-ipv6.pcap"), (CASES / "no-answer.pcap",)):
            path = self.write("one.jsonl", self.lines(*arguments))
            for name in ("text", "json", "jsonl", "csv"):
                direct = self.run_program("--format", name, *arguments)
                merged = self.run_program("merge", "--format", name, path)
                self.assertEqual((merged.stdout, merged.stderr), (direct.stdout, direct.stderr))

    def test_times_that_are_years_apart_survive(self):
        years = record(123456789012345, frame(1))
        text = self.lines(self.write("years.pcap", syns(1) + years))
        self.assertIn('"start_time":123456789.012345,', text)
        self.assertEqual(self.run_program("merge", "--format", "jsonl", "-", stdin=text.encode()).stdout, text)

    def test_shards_in_any_order_give_the_single_run(self):
        big = self.write_big()
        first, second, third = self.shards(big, 3)
        self.assertTrue(all(len(path.read_text().splitlines()) > 1 for path in (first, second, third)))
        self.assertEqual(by_id(self.merged(third, first, second)), by_id(self.report(big)))

    @unittest.skipUnless(shutil.which("parallel"), "needs GNU parallel")
    def test_the_recipe_for_one_capture(self):
        self.write_big()
        self.assertEqual(self.run_recipe(self.recipes()[0]), self.run_program("big.pcap").stdout)

    @unittest.skipUnless(shutil.which("parallel"), "needs GNU parallel")
    def test_the_recipe_for_many_captures(self):
        names = ["form-cut-off.pcap", "port-reuse.pcap", "second-timeout.pcap"]
        for name in names:
            shutil.copy(CASES / name, self.tmp)
        self.run_recipe(self.recipes()[1])
        singles = [self.report(name) for name in names]
        report = self.merged("all.jsonl")
        flows = [flow | {"capture": index} for index, single in enumerate(singles) for flow in single["flows"]]
        self.assertEqual(report["flows"], [flow | {"id": index} for index, flow in enumerate(flows)])
        for key in ("packets", "flows", "retransmissions", "spurious", "genuine_bytes"):
            self.assertEqual(report["summary"][key], sum(single["summary"][key] for single in singles))
        self.assertEqual(len((self.tmp / "all.csv").read_text().splitlines()),
                         1 + report["summary"]["retransmissions"])

    def test_a_merged_report_merges_again_and_commands_name_the_right_flow(self):
        texts = [self.lines(CASES / f"{name}.pcap") for name in ("port-reuse", "keep-alive", "fast-spurious")]
        rest = self.run_program("merge", "--format", "jsonl", "-", stdin="".join(texts[1:]).encode()).stdout
        paths = self.write("first.jsonl", texts[0]), self.write("rest.jsonl", rest)
        self.assertEqual(self.merged(*paths), self.merged("-", stdin="".join(texts).encode()))
        self.assertRegex(self.run_program("merge", *paths).stdout,
                         r"(?s)\n +3  [^\n]*fast-spurious.pcap\n.*eifeltrace --flow 0 \S*fast-spurious.pcap")

    def test_damage_and_warnings_carry_over(self):
        damaged = self.write("damaged.pcap", CAPTURE.read_bytes() + b"\xff" * 200)
        text = self.lines(damaged, status=3) + "".join(
            self.lines("--filter", "port 9", CASES / name) for name in ("keep-alive.pcap", "no-answer.pcap"))
        run = self.run_program("merge", "--json", "-", stdin=text.encode(), status=3)
        self.assertTrue(self.parse_report(run.stdout)["summary"]["partial"])
        self.assertRegex(run.stderr, r"keep-alive.pcap: no TCP .*likewise in 1 other capture")

    def test_refuses_shards_that_do_not_make_a_whole(self):
        capture = self.write("many.pcap", syns(20))
        half = self.write("half.jsonl", self.lines("--shard", "2/2", capture))
        whole = self.write("whole.jsonl", self.lines(capture))
        one, two, three = self.shards(capture, 3)
        for paths, message in (
            ((two, three), "shard 1/3 of .*many.pcap is missing"),
            ((one, three), "shard 2/3 of .*many.pcap is missing"),
            ((one, two), "shard 3/3 of .*many.pcap is missing"),
            ((one, two, three, two), "shard 2/3 .* is repeated, in .*part2.jsonl and .*part2.jsonl"),
            ((one, half), "half.jsonl is one of 2 shards .*part1.jsonl is one of 3"),
            ((one, two, three, whole), "part1.jsonl and .*whole.jsonl both report on"),
            ((whole, whole), "both report on"),
        ):
            with self.subTest(message):
                self.assert_fails("merge", "--json", *paths, saying=message)

    def test_refuses_what_is_cut_off_or_no_report(self):
        text = self.lines(CASES / "port-reuse.pcap")
        lines = text.splitlines(keepends=True)
        for content, message in (
            ("", "is empty"),
            (text[:20], "line 1: the report is cut off"),
            (text[:500], "is cut off before its summary"),
            (lines[0] + lines[1], "is cut off before its summary"),
            (text[:-3], "line 3: the report is cut off"),
            (lines[0] + text, "is cut off or edited"),
            (self.run_program("--json", CAPTURE).stdout, "no JSON Lines report"),
            (CAPTURE.read_bytes(), "no JSON Lines report"),
            (gzip.compress(CAPTURE.read_bytes()), "no JSON Lines report"),
            (gzip.compress(text.encode())[:-4], "is compressed, and cut off"),
            (text.encode("utf-16"), "is UTF-16; convert it"),
            ("\ufeff\n\n", "is empty"),
            ('{"a": 1}\n', "no JSON Lines report"),
            (text.replace('"schema":1', '"schema":2'), "not of schema 1"),
            (text.replace('"port":40000', '"port":70000'), "line 1: the field 'port'"),
            (text.replace('"capture":0', '"capture":1'), "line 1: this flow does not fit"),
            (re.sub(r'"files":\[.*?\]', '"files":[]', text), "the field 'captures'"),
        ):
            with self.subTest(message):
                path = self.write("bad.jsonl", content)
                self.assert_fails("merge", "-o", "out", path, saying=f"bad.jsonl.*{message}")
                self.assertEqual(os.listdir(self.tmp), ["bad.jsonl"])
        self.assert_fails("merge", "absent.jsonl", saying="absent.jsonl: No such file")

    def test_takes_compressed_reports_byte_order_marks_and_blank_lines(self):
        texts = [self.lines(CASES / name).encode() for name in ("port-reuse.pcap", "keep-alive.pcap")]
        expected = self.merged("-", stdin=b"".join(texts))
        for change in (gzip.compress, lzma.compress, bz2.compress, b"\xef\xbb\xbf".__add__, b"\r\n \n".__add__):
            changed = list(map(change, texts))
            self.assertEqual(self.merged(*map(self.write, "ab", changed)), expected)
            self.assertEqual(self.merged("-", stdin=b"".join(changed)), expected)

    def test_many_compressed_reports_need_few_descriptors(self):
        text = self.lines(CAPTURE).rstrip()
        paths = [self.write(f"{k}.gz", gzip.compress(text.replace(CAPTURE.name, str(k)).encode())) for k in range(50)]
        report = self.merged(*paths, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (20, 20)))
        self.assertEqual(len(report["flows"]), 50)

    def test_tells_captures_of_one_name_apart(self):
        wholes, shards = "", ""
        for seed in (1, 2):
            self.run_program("simulate", "-o", "run", "--bytes", "20k", "--seed", seed)
            wholes += self.lines("run.sender.pcap")
            shards += "".join(self.lines("--shard", share, "run.sender.pcap") for share in ("1/2", "2/2"))
        self.assertEqual(self.merged("-", stdin=shards.encode()), self.merged("-", stdin=wholes.encode()))
        idle = self.lines(self.write("run.sender.pcap", FILE_HEADER))
        self.assertEqual(len(self.merged("-", stdin=(idle + wholes + idle).encode())["summary"]["captures"]), 4)

    def test_a_copy_in_another_folder_is_the_same_capture(self):
        text = self.lines(CAPTURE) + self.lines(self.write(CAPTURE.name, CAPTURE.read_bytes()))
        self.assert_fails("merge", "-", stdin=text.encode(), saying="both report on")

    def test_takes_members_in_any_order_and_spacing(self):
        text = self.lines(CAPTURE)
        edited = "".join(json.dumps(json.loads(line) | {"note": [1]}, sort_keys=True) + "\r\n\n"
                         for line in text.splitlines())
        self.assertEqual(self.merged("-", stdin=edited.encode()), self.report(CAPTURE))
