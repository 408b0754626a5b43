"""Holds the accuracy reached on the corpus. `make accuracy` prints today's figures."""
import unittest

import score
from harness import CORPUS, ProgramTest
from score import Verdict

# The least percentages: of accuracy in each group and in all, of the mean, of verdicts proven.
COLUMNS =       ("ts-dsack", "dsack", "ts-sack", "ts", "plain", "all", "mean", "proven")
FLOORS = {
    "sender":   (98.0,       97.5,    94.0,      93.0, 88.0,    94.0,  93.0,   25.0),
    "receiver": (0,          0,       0,         0,    0,       96.0,  0,      0),
    "middle":   (0,          0,       0,         0,    0,       90.0,  0,      0),
    "both":     (0,          0,       0,         0,    0,       99.5,  0,      0),
}
FALSE_PROOFS_PER_THOUSAND = {"sender": 1, "receiver": 1, "middle": 1, "both": 1}


class FloorTest(ProgramTest):
    def assert_floors(self, view):
        samples = score.find_samples(CORPUS, view)
        self.assertEqual(len(samples), 96 if view == "middle" else 129)
        scores = score.score_groups(
            {sample: score.verdicts_in(self.report(*sample.arguments)) for sample in samples})
        total = scores["all"]
        reached = {group: each.accuracy for group, each in scores.items()}
        reached |= {"mean": total.mean, "proven": total.proven}
        below = {name: f"{reached[name]:.2f} < {floor}"
                 for name, floor in zip(COLUMNS, FLOORS[view]) if reached[name] < floor}
        self.assertEqual(below, {})
        self.assertLessEqual(total.false_proofs,
                             FALSE_PROOFS_PER_THOUSAND[view] * total.proofs / 1000)

    def test_sender(self):
        self.assert_floors("sender")

    def test_receiver(self):
        self.assert_floors("receiver")

    def test_middle(self):
        self.assert_floors("middle")

    def test_both(self):
        self.assert_floors("both")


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
