"""One test for each row of each testdata/cases/SET/expected.tsv, which its README explains."""
import csv
import json
import re

from harness import TESTDATA, ProgramTest, retransmissions


def read_rows(table):
    with open(table, encoding="utf-8") as lines:
        return list(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


SETS = {table.parent: read_rows(table) for table in sorted(TESTDATA.glob("cases/*/expected.tsv"))}


def checks_of(row):
    return dict(check.split("=", 1) for check in row["checks"].split())


def look_up(tree, path):
    for step in path.split("."):
        if isinstance(tree, list):
            tree = {str(index): item for index, item in enumerate(tree)}
        if not isinstance(tree, dict) or step not in tree:
            return "nothing"
        tree = tree[step]
    return tree if isinstance(tree, str) else json.dumps(tree)


class CasesTest(ProgramTest):
    def test_every_capture_has_a_row(self):
        self.assertTrue(SETS)
        for folder, rows in SETS.items():
            named = {name for row in rows for name in (row["file"], checks_of(row).get("receiver"))}
            self.assertEqual(named - {None}, {path.name for path in folder.iterdir()} - {"expected.tsv"})

    def assert_value(self, said, wanted, what):
        low, is_range, high = wanted.partition("..")
        if is_range:
            self.assertTrue(float(low) <= float(said) <= float(high), f"{what} is {said}, not {wanted}")
        else:
            self.assertIn(said, wanted.split("|"), what)

    def assert_verdicts(self, by_frame, wanted):
        truth = dict(word.split("=") for word in wanted.split())
        unseen = {frame: label[1:] for frame, label in truth.items() if label.startswith("~")}
        self.assertEqual(by_frame.keys() - unseen.keys(), truth.keys() - unseen.keys())
        for frame, copy in by_frame.items():
            if frame not in unseen or copy["certainty"] == "proven":
                self.assert_value(copy["verdict"], unseen.get(frame, truth[frame]), f"frame {frame}")

    def assert_row(self, folder, row):
        checks = checks_of(row)
        options = checks.pop("with").split(",") if "with" in checks else []
        if "receiver" in checks:
            options += ["--receiver", folder / checks.pop("receiver")]
        report = self.report(*options, folder / row["file"])
        resent = retransmissions(report)
        by_frame = {str(copy["frame"]): copy for copy in resent}
        if row["flows"] != "*":
            self.assertEqual(len(report["flows"]), int(row["flows"]))
        if row["retransmissions"] != "*":
            self.assert_verdicts(by_frame, row["retransmissions"])
        if (word := checks.pop("warning", None)) == "none":
            self.assertEqual(report["warnings"], [])
        elif word:
            self.assertIn(word, json.dumps(report["warnings"]).lower())
        for key, wanted in checks.items():
            if key.startswith("."):
                said = look_up(report, key[1:])
            elif key[0].isdigit():
                said = look_up(by_frame, key)
            elif key in ("trigger", "cause"):
                said = resent[0][key]
            else:
                said = look_up(report, f"flows.0.episodes.0.detectors.{key}.result")
            self.assert_value(said, wanted, key)


for each_folder, each_rows in SETS.items():
    for each in each_rows:
        setattr(CasesTest, "test_" + re.sub(r"\W", "_", f"{each_folder.name}_{each['file']}"),
                lambda self, folder=each_folder, row=each: self.assert_row(folder, row))
