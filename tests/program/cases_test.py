"""One test for each row of testdata/cases/expected.tsv."""
import csv
import re

from harness import CASES, ProgramTest, retransmissions

with open(CASES / "expected.tsv", encoding="utf-8") as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))


class CasesTest(ProgramTest):
    def test_every_capture_has_a_row(self):
        self.assertEqual({row["file"] for row in ROWS},
                         {path.name for path in CASES.iterdir()} - {"expected.tsv"})

    def assert_row(self, row):
        report = self.report(CASES / row["file"])
        resent = retransmissions(report)
        self.assertEqual(len(report["flows"]), int(row["flows"]), row["situation"])
        self.assertEqual([f"{copy['frame']}={copy['verdict']}" for copy in resent],
                         row["retransmissions"].split(), row["situation"])
        wanted = dict(check.split("=") for check in row["checks"].split())
        if wanted:
            detectors = report["flows"][0]["episodes"][0]["detectors"]
            facts = resent[0] | {name: detection["result"] for name, detection in detectors.items()}
            self.assertEqual({name: facts[name] for name in wanted}, wanted, row["situation"])


for each in ROWS:
    setattr(CasesTest, "test_" + re.sub(r"\W", "_", each["file"]),
            lambda self, row=each: self.assert_row(row))
