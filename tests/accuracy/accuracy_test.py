"""Holds the accuracy reached on the corpus. `make accuracy` prints today's figures."""
import unittest

import score
from harness import CORPUS, ProgramTest
from score import Verdict

# The least percentages: of accuracy in each group and in all, of the mean, of verdicts proven.
COLUMNS =       ("ts-dsack", "dsack", "ts-sack", "ts", "plain", "all", "mean", "proven")
FLOORS = {
    "sender":   (99.0,       98.8,    96.9,      97.7, 96.9,    97.5,  96.9,   39.0),
    "receiver": (94.0,       95.4,    95.5,      99.0, 97.4,    97.3,  96.3,   55.0),
    "middle":   (98.4,       95.9,    92.3,      99.5, 94.6,    96.6,  95.7,   22.0),
    "both":     (100,        99.4,    100,       100,  100,     99.9,  99.9,   98.0),
}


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
        self.assertEqual(total.false_proofs, 0)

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
