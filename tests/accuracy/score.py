"""Scores verdicts against the labels of a corpus (see testdata/README.md)."""
import csv
import gzip
import os
import random
import struct
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

VIEWS = ("sender", "receiver", "middle", "both")
GROUPS = ("ts-dsack", "dsack", "ts-sack", "ts", "plain")

Report = Mapping[str, Any]
Result = TypeVar("Result")


class Verdict(NamedTuple):
    label: str
    is_proven: bool = False


NO_RETRANSMISSION = Verdict("none")


@dataclass(frozen=True)
class Sample:
    """One run of a corpus in one view. The view `both` numbers frames as the sender's does."""

    folder: Path
    run: str
    view: str

    def path(self, suffix: str) -> Path:
        end = "sender" if self.view == "both" else self.view
        return self.folder / f"{self.run}.{end}{suffix}"

    @property
    def capture(self) -> Path:
        packed = self.path(".pcap.gz")
        return packed if packed.exists() else self.path(".pcap")

    @property
    def arguments(self) -> list[str | Path]:
        """For `eifeltrace analyze`."""
        if self.view != "both":
            return [self.capture]
        return ["--receiver", Sample(self.folder, self.run, "receiver").capture, self.capture]

    @property
    def group(self) -> str:
        return next((group for group in GROUPS if self.run.endswith(f"-{group}")), "other")

    def labels(self) -> dict[int, str]:
        with self.path(".truth").open(encoding="ascii") as file:
            return {int(row["frame"]): row["label"] for row in csv.DictReader(file, delimiter="\t")}


@dataclass(frozen=True)
class Score:
    """Of one or more captures. A case is a frame that the labels or the analyzer call a resend."""

    cases: Counter[tuple[str, Verdict]]  # by true label and verdict
    shares: tuple[float, ...]  # of right verdicts, for each capture that has a case

    def count(self, holds: Callable[[str, Verdict], bool]) -> int:
        return sum(count for case, count in self.cases.items() if holds(*case))

    @property
    def total(self) -> int:
        return sum(self.cases.values())

    @property
    def accuracy(self) -> float:
        return percent(self.count(lambda label, said: label == said.label), self.total)

    @property
    def mean(self) -> float:
        """Accuracy with each capture weighing the same: no storm of resends hides the rest."""
        return percent(sum(self.shares), len(self.shares))

    @property
    def recall(self) -> float:
        return percent(self.caught, self.count(lambda label, _: label == "spurious"))

    @property
    def precision(self) -> float:
        return percent(self.caught, self.count(lambda _, said: said.label == "spurious"))

    @property
    def caught(self) -> int:
        return self.count(lambda label, said: label == said.label == "spurious")

    @property
    def proofs(self) -> int:
        return self.count(lambda _, said: said.is_proven)

    @property
    def proven(self) -> float:
        return percent(self.proofs, self.total)

    @property
    def false_proofs(self) -> int:
        return self.count(lambda label, said: said.is_proven and label != said.label)


def percent(part: float, whole: int) -> float:
    return 100 * part / whole if whole else 0


def find_samples(folder: Path, view: str) -> list[Sample]:
    samples = (Sample(folder, path.stem, view) for path in sorted(folder.glob("*.json")))
    return [sample for sample in samples if sample.path(".truth").exists()]


def for_each(samples: list[Sample], job: Callable[[Sample], Result]) -> dict[Sample, Result]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return dict(zip(samples, pool.map(job, samples)))


def verdicts_in(report: Report) -> dict[int, Verdict]:
    return {copy["frame"]: Verdict(copy["verdict"], copy["certainty"] == "proven")
            for flow in report["flows"] for copy in flow["retransmissions"]}


def score_capture(labels: Mapping[int, str], verdicts: Mapping[int, Verdict]) -> Score:
    cases = Counter((labels.get(frame, NO_RETRANSMISSION.label),
                     verdicts.get(frame, NO_RETRANSMISSION))
                    for frame in labels.keys() | verdicts.keys())
    return Score(cases, (Score(cases, ()).accuracy / 100,) if cases else ())


def drop_frames(capture: Path, share: float, target: Path) -> list[int]:
    """Copies a pcap file as an overloaded tcpdump would have written it. Returns the frames kept."""
    blob = gzip.decompress(capture.read_bytes()) if capture.suffix == ".gz" else capture.read_bytes()
    dice, kept, parts, at, frame = random.Random(capture.name), [], [blob[:24]], 24, 0
    while at < len(blob):
        end, frame = at + 16 + struct.unpack_from("<I", blob, at + 8)[0], frame + 1
        if dice.random() >= share:
            kept.append(frame)
            parts.append(blob[at:end])
        at = end
    target.write_bytes(b"".join(parts))
    return kept


def score_sample(sample: Sample, analyze: Callable[[list[str | Path]], Report], drop: float = 0) -> Score:
    if not drop:
        return score_capture(sample.labels(), verdicts_in(analyze(sample.arguments)))
    with tempfile.TemporaryDirectory() as folder:
        arguments, kept = sample.arguments, []
        for index, capture in enumerate(arguments):
            if isinstance(capture, Path):
                arguments[index] = target = Path(folder, f"{index}.pcap")
                kept = drop_frames(capture, drop, target)
        labels = sample.labels()
        return score_capture({new: labels[old] for new, old in enumerate(kept, 1) if old in labels},
                             verdicts_in(analyze(arguments)))


def add_up(scores: Iterable[Score]) -> Score:
    total = Score(Counter(), ())
    for score in scores:
        total = Score(total.cases + score.cases, total.shares + score.shares)
    return total
