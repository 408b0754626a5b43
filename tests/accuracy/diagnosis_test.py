"""Holds the diagnosis reached on the recorded paths. `make accuracy` prints today's figures."""
import diagnosis
import score
from harness import CORPUS, ProgramTest

FLOORS = {
    "sender": {"named": 97, "seconds": 100},
    "middle": {"named": 94, "seconds": 100, "located": 99},
    "receiver": {"named": 92, "seconds": 92},
}


class FloorTest(ProgramTest):
    def assert_adds_up(self, report, run):
        """Every second has one part of the budget, and every stall and resend one finding."""
        flows, findings = report["flows"], report["findings"]
        for flow in flows:
            for direction in flow["directions"].values():
                self.assertAlmostEqual(sum(direction["time"].values()),
                                       flow["end_time"] - flow["start_time"], 5, run)
        self.assertAlmostEqual(sum(stall["seconds"] for flow in flows for stall in flow["stalls"]),
                               sum(finding["seconds"] for finding in findings), 5, run)
        self.assertEqual(sum(len(flow["retransmissions"]) for flow in flows),
                         sum(finding["retransmissions"] for finding in findings), run)

    def assert_floors(self, view):
        samples = filter(diagnosis.shows_trouble, score.find_samples(CORPUS / "paths", view))
        reports = {sample: self.report(*sample.arguments) for sample in samples}
        self.assertEqual(len(reports), 76 if view == "receiver" else 78)
        reached = diagnosis.figures(reports)
        self.assertEqual({name: f"{reached[name]:.1f} < {floor}"
                          for name, floor in FLOORS[view].items() if reached[name] < floor}, {})
        for sample, report in reports.items():
            self.assert_adds_up(report, sample.run)

    def test_sender(self):
        self.assert_floors("sender")

    def test_middle(self):
        self.assert_floors("middle")

    def test_receiver(self):
        self.assert_floors("receiver")
