"""Scores findings against paths that each have one known trouble (see testdata/README.md)."""
import csv
import json
from collections import Counter
from collections.abc import Mapping

from markdown_table import print_table
from score import Report, Sample

VIEWS = ("sender", "middle", "receiver")
PATTERNS = ("congestion", "policer", "random-loss")
# Each figure, and what it is a share of.
WHOLES = {"named": "runs", "vague": "runs", "wrong": "runs", "seconds": "timed", "located": "losses"}


def plan_of(sample: Sample) -> Report:
    return dict(json.loads((sample.folder / f"{sample.run}.json").read_text(encoding="ascii")))


def shows_trouble(sample: Sample) -> bool:
    plan = plan_of(sample)
    return "diagnosis" in plan and sample.view not in plan.get("unseen", ())


def outcome(trouble: str, report: Report) -> str:
    findings = report["findings"]
    if trouble == "none":
        return "wrong" if any(each["severity"] == "major" for each in findings) else "named"
    said = findings[0]["kind"] if findings else None
    if said == trouble:
        return "named"
    return "vague" if said == "loss" and trouble in PATTERNS else "wrong"


def count(sample: Sample, report: Report) -> Counter[str]:
    plan = plan_of(sample)
    counts = Counter(["runs", outcome(plan["diagnosis"], report)])
    if seconds := plan.get("trouble_seconds"):
        stalled = max(direction["time"]["stalled"]
                      for flow in report["flows"] for direction in flow["directions"].values())
        # A timer that has backed off outlasts the trouble.
        counts.update(timed=1, seconds=int(0.8 * seconds <= stalled <= 2.5 * seconds + 1))
    if sample.view == "middle":
        said = {resend["frame"]: resend.get("lost")
                for flow in report["flows"] for resend in flow["retransmissions"]}
        with sample.path(".where").open(encoding="ascii") as file:
            for row in csv.DictReader(file, delimiter="\t"):
                counts.update(losses=1, located=int(said.get(int(row["frame"])) == row["lost"]))
    return counts


def figures(reports: Mapping[Sample, Report]) -> dict[str, float]:
    """Percentages, of those figures that the runs allow."""
    counts: Counter[str] = sum((count(*each) for each in reports.items()), Counter())
    return {name: 100 * counts[name] / counts[whole] for name, whole in WHOLES.items() if counts[whole]}


def print_figures(views: Mapping[str, Mapping[Sample, Report]]) -> None:
    print("### Diagnosis\n")
    rows = {view: figures(reports) for view, reports in views.items()}
    print_table(["view", "runs", *WHOLES], (
        [view, len(views[view]), *(f"{row[name]:.1f}%" if name in row else "-" for name in WHOLES)]
        for view, row in rows.items()))
