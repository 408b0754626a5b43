"""What a release wrote still opens whole, and all its fields, values and columns are still written.

No test here asks that today's verdicts equal the stored ones.
"""
import csv
import io
import json
import re

from harness import CASES, SOURCE, TESTDATA, ProgramTest, report_validator

STORED = TESTDATA / "reports/3d0f33c"
LINES = {"single": ["single.jsonl"], "paired": ["paired.jsonl"], "shards": ["shard1.jsonl", "shard2.jsonl"]}
ANNOTATED = {"1.0.0.pcapng": "form-pcapng-mixed-links.pcapng", "3d0f33c.pcapng": "timeout-spurious.pcap"}


def stored(name):
    return json.loads((STORED / name).read_text())


def lines_of(text):
    return [json.loads(line) for line in text.splitlines()]


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def leaves(value, path=()):
    """Each plain value, with the keys and indexes that lead to it."""
    if not isinstance(value, (dict, list)):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(item, (*path, key))


def fields(*reports):
    """Each field's keys, with the type of what it holds wherever that is not null."""
    found = set()
    for report in reports:
        for path, value in leaves(report):
            keys = tuple(key for key in path if isinstance(key, str))
            found |= {keys[:end] for end in range(1, len(keys) + 1)}
            if value is not None:
                found.add((*keys, type(value)))
    return found


def arguments(report):
    (capture,) = report["summary"]["captures"]
    return [*(["--receiver", capture["receiver"]] if capture["receiver"] else []), *capture["files"]]


class ReportTest(ProgramTest):
    def merge(self, name, *paths):
        return self.run_program("merge", "--format", name, *paths, cwd=STORED).stdout

    def assert_holds(self, new, old):
        """Later releases may add fields, and word their warnings anew."""
        held = dict(leaves(new))
        for path, value in leaves(old):
            self.assertIn(path, held)
            if path[-1] != "message":
                self.assertEqual(held[path], value, path)

    def test_merge_gives_back_all_that_a_report_holds(self):
        for name, paths in LINES.items():
            with self.subTest(name):
                self.assert_holds(self.parse_report(self.merge("json", *paths)), stored(f"{name}.json"))
                old = rows_of((STORED / f"{name}.csv").read_text())
                self.assertEqual([row[:len(old[0])] for row in rows_of(self.merge("csv", *paths))], old)
                self.assertIn("retransmission", self.merge("text", *paths))
        for path in (STORED / "single.jsonl", STORED / "paired.jsonl", STORED.parent / "schema-1.jsonl"):
            with self.subTest(path.name):
                self.assert_holds(lines_of(self.merge("jsonl", path)), lines_of(path.read_text()))

    def test_an_old_shard_joins_a_new_one(self):
        old = stored("shards.json")
        self.run_program("--shard", "2/2", "-o", self.tmp / "new.jsonl", *arguments(old), cwd=TESTDATA)
        new = self.parse_report(self.merge("json", "shard1.jsonl", self.tmp / "new.jsonl"))
        self.assertCountEqual(*([(flow["id"], flow["client"]) for flow in each["flows"]] for each in (new, old)))

    def test_the_schemas_take_old_reports_and_keep_their_fields_and_values(self):
        for name in LINES:
            self.parse_report((STORED / f"{name}.json").read_text())
        self.parse_report((STORED / "timers.json").read_text(), "timers")

        def promises(schema):
            for path, value in leaves(schema):
                if "enum" in path:
                    yield *path[:-1], value
                yield from (path[:at + 2] for at, key in enumerate(path) if key == "properties")
        for name in ("report", "timers"):
            self.assertEqual(set(promises(stored(f"{name}.schema.json"))) -
                             set(promises(report_validator(name).schema)), set())

    def test_each_field_and_column_is_still_written(self):
        old = [stored(f"{name}.json") for name in LINES]
        new = [self.report(*arguments(report), cwd=TESTDATA) for report in old]
        self.assertEqual(fields(old[0]) - fields(new[0]), set())
        # Where the verdicts are in doubt, so is which objects are null.
        filled = {field[:-1] for field in fields(*new)}
        self.assertEqual({field for field in fields(*old) - fields(*new) if field[:-1] in filled}, set())
        for name, report in zip(LINES, old):
            columns = rows_of((STORED / f"{name}.csv").read_text())[0]
            text = self.run_program("--format", "csv", *arguments(report), cwd=TESTDATA).stdout
            self.assertEqual(rows_of(text)[0][:len(columns)], columns)
        text = self.run_program("timers", "--json", CASES / "timeout-spurious.pcap").stdout
        self.assertEqual(fields(stored("timers.json")) - fields(json.loads(text)), set())

    def test_each_rule_keeps_its_name(self):
        rules = {value for name in LINES for path, value in leaves(stored(f"{name}.json")) if path[-1] == "rule"}
        source = "".join(path.read_text() for path in SOURCE.glob("src/**/*.c"))
        self.assertGreater(len(rules), 3)
        self.assertEqual({rule for rule in rules if f'"{rule}"' not in source}, set())


class AnnotatedTest(ProgramTest):
    def annotate(self, capture):
        return self.run_program("annotate", "-o", "-", capture, binary=True).stdout

    def test_it_opens_whole_and_has_its_comments_replaced(self):
        for name, case in ANNOTATED.items():
            with self.subTest(name):
                old = TESTDATA / "annotated" / name
                report, expected = self.report(old), self.report(CASES / case)
                self.assertEqual((report["flows"], report["warnings"]), (expected["flows"], expected["warnings"]))
                self.assertEqual(self.annotate(old), self.annotate(CASES / case))

    def test_each_field_of_a_comment_is_still_written(self):
        def keys(capture):
            return set(re.findall(rb" (\w+)=", re.search(rb"eifeltrace:[ -~]*", capture)[0]))
        for name in ANNOTATED:
            old = TESTDATA / "annotated" / name
            self.assertIn(b"verdict", keys(old.read_bytes()))
            self.assertLessEqual(keys(old.read_bytes()), keys(self.annotate(old)))
