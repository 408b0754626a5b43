"""Prints Markdown tables of eifeltrace's accuracy on a corpus, beside tshark and the kernel."""
import argparse
import json
import shutil
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

import diagnosis
import kernel
import score
from markdown_table import print_table
from score import Report, Sample, Score, Verdict

TSHARK_FLAGS = ("spurious_retransmission", "retransmission", "fast_retransmission", "out_of_order")
HEADS = ("options", "cases", "accuracy", "mean", "recall", "precision", "unknown", "proven",
         "false proofs")
TSHARK_HEADS = ("tshark", "tshark, lenient")
VIEW_TITLES = {"sender": "Captured at the sender", "receiver": "Captured at the receiver",
               "middle": "Captured in the middle", "both": "Captured at both ends"}


def output_of(*command: str | Path) -> str:
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if run.returncode:
        sys.exit(f"accuracy: {command[0]} failed on {command[-1]}: {run.stderr.strip()}")
    return run.stdout


def tshark_flags(sample: Sample) -> dict[int, set[str]]:
    """For each frame that tshark's analysis marks as resent or out of order, those marks."""
    fields = [f"tcp.analysis.{flag}" for flag in TSHARK_FLAGS]
    lines = output_of("tshark", "-n", "-Y", " or ".join(fields), "-Tfields", "-eframe.number",
                      *(f"-e{field}" for field in fields), "-r", sample.capture).splitlines()
    return {int(frame): {flag for flag, mark in zip(TSHARK_FLAGS, marks) if mark}
            for frame, *marks in (line.split("\t") for line in lines)}


def tshark_verdicts(flags: Mapping[int, set[str]], is_lenient: bool) -> dict[int, Verdict]:
    """tshark calls many resends out of order. The lenient reading takes those as genuine."""
    return {frame: Verdict("spurious" if "spurious_retransmission" in marks else "genuine")
            for frame, marks in flags.items() if is_lenient or marks != {"out_of_order"}}


def score_tshark(samples: list[Sample]) -> list[dict[str, Score]]:
    flags = score.for_each(samples, tshark_flags)
    return [score.score_groups({sample: tshark_verdicts(flags[sample], is_lenient)
                                for sample in flags})
            for is_lenient in (False, True)]


def print_view(reports: Mapping[Sample, Report], rivals: list[dict[str, Score]]) -> None:
    scores = score.score_groups({sample: score.verdicts_in(reports[sample]) for sample in reports})
    print_table([*HEADS, *TSHARK_HEADS[:len(rivals)]], (
        [group, f"{ours.total:,}",
         *(f"{share:.2f}%" for share in (ours.accuracy, ours.mean, ours.recall, ours.precision)),
         ours.count(lambda _, said: said.label == "unknown"),
         f"{ours.proven:.1f}%", ours.false_proofs,
         *(f"{rival[group].accuracy:.1f}%" if group in rival else "-" for rival in rivals)]
        for group, ours in scores.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the eifeltrace to run")
    parser.add_argument("corpus", type=Path, help="a folder in the form of testdata/corpus")
    parser.add_argument("--views", nargs="+", choices=score.VIEWS, default=score.VIEWS)
    parser.add_argument("--no-tshark", action="store_true", help="it takes a few minutes")
    options = parser.parse_args()
    if not score.find_samples(options.corpus, "sender"):
        parser.error(f"{options.corpus} holds no RUN.json with a RUN.sender.truth")
    if not options.no_tshark and not shutil.which("tshark"):
        parser.error("tshark is not installed: install it, or pass --no-tshark")

    def analyze(sample: Sample) -> Report:
        return dict(json.loads(output_of(options.program, "analyze", "--json", *sample.arguments)))

    sender_reports: dict[Sample, Report] = {}
    for view in options.views:
        if samples := score.find_samples(options.corpus, view):
            reports = score.for_each(samples, analyze)
            print(f"### {VIEW_TITLES[view]} ({len(samples)} runs)\n")
            has_rival = not options.no_tshark and view != "both"
            print_view(reports, score_tshark(samples) if has_rival else [])
            if view == "sender":
                sender_reports = reports
    kernel.print_comparison(sender_reports)

    paths = {view: [sample for folder in (options.corpus, options.corpus / "paths")
                    for sample in score.find_samples(folder, view) if diagnosis.shows_trouble(sample)]
             for view in diagnosis.VIEWS if view in options.views}
    if any(paths.values()):
        diagnosis.print_figures({view: score.for_each(paths[view], analyze) for view in paths})


if __name__ == "__main__":
    main()
