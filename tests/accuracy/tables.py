"""Prints Markdown tables of eifeltrace's accuracy on a corpus, beside tshark and the kernel."""
import argparse
import json
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import diagnosis
import kernel
import score
from markdown_table import print_table
from score import Report, Sample, Score, Verdict

TSHARK_FLAGS = ("spurious_retransmission", "retransmission", "fast_retransmission", "out_of_order")
# Each set's name, its folder within the corpus, and the share of frames that its captures drop.
SETS = (("Linux and ns-3", "", 0.0), ("the same, 2% of frames dropped", "", 0.02),
        ("lwIP, gVisor, libslirp", "stacks", 0.0), ("paths with one trouble", "paths", 0.0))

Analyze = Callable[[list[str | Path]], Report]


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


def tshark_rows(folder: Path) -> Iterator[list[str]]:
    views = [score.for_each(score.find_samples(folder, view), tshark_flags) for view in score.VIEWS[:3]]
    for name, is_lenient in (("tshark", False), ("tshark, lenient", True)):
        totals = (score.add_up(score.score_capture(sample.labels(), tshark_verdicts(flags, is_lenient))
                               for sample, flags in view.items()) for view in views)
        yield [name, "", *(f"{total.accuracy:.1f}%" for total in totals), "", "", "", ""]


def score_view(samples: list[Sample], analyze: Analyze, drop: float) -> dict[Sample, Score]:
    return score.for_each(samples, lambda sample: score.score_sample(sample, analyze, drop))


def print_verdicts(corpus: Path, analyze: Analyze, has_tshark: bool) -> None:
    rows = []
    by_sender: dict[Sample, Score] = {}
    for name, folder, drop in SETS:
        views = [score_view(score.find_samples(corpus / folder, view), analyze, drop) for view in score.VIEWS]
        if not views[0]:
            continue
        by_sender = by_sender or views[0]
        totals = [score.add_up(view.values()) for view in views]
        rows.append([name, f"{totals[0].total:,}", *(f"{total.accuracy:.2f}%" for total in totals),
                     f"{totals[0].proven:.0f}%", f"{totals[-1].proven:.0f}%",
                     str(sum(total.false_proofs for total in totals))])
    print("### Verdicts\n")
    print_table(["runs", "cases", *score.VIEWS, "proven, sender", "proven, both", "false proofs"],
                [*rows, *(tshark_rows(corpus) if has_tshark else [])])
    print("### At the sender, by TCP options\n")
    groups = [score.add_up(each for sample, each in by_sender.items() if sample.group == group)
              for group in score.GROUPS]
    print_table(["", *score.GROUPS], (
        [figure, *(f"{getattr(group, figure):.1f}%" for group in groups)]
        for figure in ("accuracy", "mean", "recall", "precision")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="the eifeltrace to run")
    parser.add_argument("corpus", type=Path, help="a folder in the form of testdata/corpus")
    parser.add_argument("--no-tshark", action="store_true", help="it takes a few minutes")
    options = parser.parse_args()
    if not score.find_samples(options.corpus, "sender"):
        parser.error(f"{options.corpus} holds no RUN.json with a RUN.sender.truth")
    if not options.no_tshark and not shutil.which("tshark"):
        parser.error("tshark is not installed: install it, or pass --no-tshark")

    def analyze(arguments: list[str | Path]) -> Report:
        return dict(json.loads(output_of(options.program, "analyze", "--json", *arguments)))

    def reports(samples: list[Sample]) -> dict[Sample, Report]:
        return score.for_each(samples, lambda sample: analyze(sample.arguments))

    print_verdicts(options.corpus, analyze, not options.no_tshark)
    paths = {view: [sample for folder in (options.corpus, options.corpus / "paths")
                    for sample in score.find_samples(folder, view) if diagnosis.shows_trouble(sample)]
             for view in diagnosis.VIEWS}
    if any(paths.values()):
        diagnosis.print_figures({view: reports(paths[view]) for view in paths})
    kernel.print_comparison(reports(score.find_samples(options.corpus, "sender")))


if __name__ == "__main__":
    main()
