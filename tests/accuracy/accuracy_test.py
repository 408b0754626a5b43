"""Holds the accuracy reached on the corpus. `make accuracy` prints today's figures."""
import unittest

import score
from harness import CORPUS, ProgramTest, parse_json
from score import Verdict

# The least percentages of right verdicts, by view, and of the sender's that are proven.
COLUMNS =       ("sender", "receiver", "middle", "both", "proven")
FLOORS = {
    "top":      (98.6,     98.8,       98.1,     99.9,   20),
    "stacks":   (97.4,     97.7,       98.1,     99.9,   5),
    "paths":    (99.6,     94.9,       98.7,     99.9,   4),
    "dropping": (97.5,     98.5,       96.7,     99.7,   14),
}


class FloorTest(ProgramTest):
    def assert_floors(self, name, folder, runs, drop=0):
        totals = {}
        for view in score.VIEWS:
            samples = score.find_samples(folder, view)
            totals[view] = score.add_up(score.score_sample(sample, self.analyze, drop) for sample in samples)
            self.assertEqual(totals[view].false_proofs, 0, view)
        self.assertEqual(len(score.find_samples(folder, "sender")), runs)
        reached = {view: total.accuracy for view, total in totals.items()} | {"proven": totals["sender"].proven}
        self.assertEqual({column: f"{reached[column]:.2f} < {floor}"
                          for column, floor in zip(COLUMNS, FLOORS[name]) if reached[column] < floor}, {})
        return totals

    def analyze(self, arguments):
        return parse_json(self.run_program("analyze", "--json", *arguments).stdout)

    def test_linux_and_ns3(self):
        self.assertGreaterEqual(self.assert_floors("top", CORPUS, 129)["both"].proven, 95)

    def test_other_stacks(self):
        self.assert_floors("stacks", CORPUS / "stacks", 79)

    def test_paths_with_one_trouble(self):
        self.assert_floors("paths", CORPUS / "paths", 78)

    def test_captures_that_drop_frames(self):
        self.assert_floors("dropping", CORPUS, 129, drop=0.02)


class ScoreTest(unittest.TestCase):
    def test_missed_invented_and_unknown_frames_count_as_wrong(self):
        result = score.score_capture(
            {1: "spurious", 2: "spurious", 3: "genuine", 4: "genuine"},
            {1: Verdict("spurious", True), 3: Verdict("unknown"), 4: Verdict("genuine"),
             5: Verdict("spurious", True)})
        self.assertEqual((result.total, result.accuracy, result.recall, result.precision),
                         (5, 40, 50, 50))
        self.assertEqual((result.proven, result.false_proofs), (40, 1))

    def test_the_mean_weighs_captures_and_leaves_out_those_without_cases(self):
        total = score.add_up([
            score.score_capture({1: "genuine"}, {1: Verdict("genuine")}),
            score.score_capture({1: "genuine", 2: "genuine", 3: "genuine"}, {}),
            score.score_capture({}, {}),
        ])
        self.assertEqual((total.accuracy, total.mean), (25, 50))
