"""Times eifeltrace beside tcptrace, tshark and a bare libpcap loop, and prints Markdown."""
import argparse
import contextlib
import os
import platform
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from markdown_table import print_table

MIB = 1 << 20
TIMED_OUT = 124  # the exit status of timeout(1)
MIXED_PACKETS = {"mixed": 10_000_000, "payload": 1_000_000}
GROWING_PACKETS = {"fat": 200_000, "syn": 500_000, "short": 500_000}  # and ten times as many
SUMMARY, JSONL, LOOP = "eifeltrace", "eifeltrace, jsonl", "read loop"
TCPTRACE, TSHARK = "tcptrace -nlr", "tshark, first tenth"
PROGRAMS = (LOOP, SUMMARY, JSONL, TCPTRACE, TSHARK)
STAGES = {"reading": "reading", "eifeltrace": "tracking and report", "inference": "inference"}


@dataclass
class Cost:
    """Of one program on one input."""

    times: list[float] = field(default_factory=list)
    peak_mib: float = 0
    failure: str = ""

    @property
    def seconds(self) -> float:
        return statistics.median(self.times)

    def __str__(self) -> str:
        return f"{self.failure or f'{self.seconds:.2f} s'}, {self.peak_mib:,.0f} MiB"


@dataclass
class Trial:
    """One input, and what each program took for it."""

    name: str
    packets: int
    size: int
    costs: dict[str, Cost]
    stages: dict[str, float]  # the summary's CPU seconds, by the name of the thread


def run_once(command: Sequence[str | Path], cost: Cost, limits: argparse.Namespace) -> None:
    # GNU time reads the peak: a direct child of Python would start with Python's own.
    with tempfile.NamedTemporaryFile("r") as peak:
        wrapper = ["time", "--quiet", "--format=%M", f"--output={peak.name}",
                   "timeout", "--foreground", str(limits.max_seconds),
                   "prlimit", "--core=0", f"--as={limits.max_mib * MIB}"]
        started = time.perf_counter()
        status = subprocess.call([*wrapper, *command], stdin=subprocess.DEVNULL,
                                 stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        cost.times.append(time.perf_counter() - started)
        cost.peak_mib = max(cost.peak_mib, int(peak.read()) / 1024)
    if status == TIMED_OUT:
        cost.failure = f"stopped at {limits.max_seconds} s"
    elif status:
        cost.failure = f"failed after {cost.times[-1]:.1f} s"


def time_stages(command: Sequence[str | Path]) -> dict[str, float]:
    """Watches a run of its own, and misses at most the last 2 ms of each thread."""
    threads: dict[str, tuple[str, float]] = {}
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=subprocess.DEVNULL) as child:
        while child.poll() is None:
            with contextlib.suppress(OSError):  # a thread has just ended
                for task in Path(f"/proc/{child.pid}/task").iterdir():
                    threads[task.name] = ((task / "comm").read_text().strip(),
                                          int((task / "schedstat").read_text().split()[0]) / 1e9)
            time.sleep(0.002)
    return {stage: sum(seconds for name, seconds in threads.values() if name == stage)
            for stage in STAGES}


def measure(name: str, capture: Path, options: argparse.Namespace) -> Trial:
    read_loop, eifeltrace = options.build / "tests/bench/read_loop", options.build / "eifeltrace"
    packets = int(subprocess.check_output([read_loop, capture]))  # also fills the page cache
    print(f"bench: {name}, {packets:,} packets", file=sys.stderr)
    commands: dict[str, list[str | Path]] = {
        LOOP: [read_loop, capture],
        SUMMARY: [eifeltrace, "analyze", capture],
        JSONL: [eifeltrace, "analyze", "--format", "jsonl", capture],
        TCPTRACE: ["tcptrace", "-nlr", capture],
        TSHARK: ["tshark", "-n", "-r", capture, "-c", str(max(1, packets // 10)), "-T", "fields",
                 "-e", "frame.number", "-Y", "tcp.analysis.spurious_retransmission"],
    }
    if name.endswith("pcapng"):
        del commands[TCPTRACE]  # it does not know the format
    costs = {program: Cost() for program, words in commands.items() if shutil.which(words[0])}
    for _ in range(options.runs):  # in turns, so that a slow spell of the machine falls on all
        for program, cost in costs.items():
            if not cost.failure and sum(cost.times) < options.max_seconds / 2:
                run_once(commands[program], cost, options)
    # With one thread, tracking and inference could not be told apart.
    stages = {} if costs[SUMMARY].failure else time_stages([*commands[SUMMARY], "--threads", "2"])
    return Trial(name, packets, capture.stat().st_size, costs, stages)


def generated_trials(options: argparse.Namespace) -> Iterator[Trial]:
    def generate(path: Path, *arguments: str | Path) -> Path:
        with path.open("wb") as file:
            subprocess.check_call([options.build / "tests/bench/generate", *arguments], stdout=file)
            os.fsync(file)  # or the kernel would write it out during the runs
        return path

    def scaled(packets: int) -> str:
        return str(max(100, round(packets * options.scale)))

    with tempfile.TemporaryDirectory(prefix="bench-", dir=options.build) as folder:
        pcap, pcapng = Path(folder, "input.pcap"), Path(folder, "input.pcapng")
        corpus = Path(__file__).resolve().parents[2] / "testdata/corpus"
        senders = sorted(corpus.glob("linux-*.sender.pcap.gz"))
        for kind, packets in MIXED_PACKETS.items():
            if kind in options.kinds:
                yield measure(kind, generate(pcap, kind, scaled(packets), *senders), options)
            if kind in options.kinds and kind == "mixed":
                yield measure("mixed, pcapng", generate(pcapng, "pcapng", pcap), options)
                pcapng.unlink()
        for kind, packets in GROWING_PACKETS.items():
            for count in (packets, 10 * packets) if kind in options.kinds else ():
                yield measure(kind, generate(pcap, kind, scaled(count)), options)


def ratio(slow: Cost | None, fast: Cost | None, factor: int = 1) -> str:
    if slow is None or fast is None or slow.failure or fast.failure:
        return "-"
    return f"{factor * slow.seconds / fast.seconds:.2f}"


def comparisons(trials: list[Trial]) -> Iterator[list[str]]:
    summaries: dict[str, Cost] = {}
    for trial in trials:
        costs, summary = trial.costs, trial.costs[SUMMARY]
        yield [trial.name, f"{trial.packets:,}", ratio(summary, costs[LOOP]),
               ratio(costs[JSONL], summary), ratio(summary, summaries.get(trial.name)),
               ratio(costs.get(TCPTRACE), summary), ratio(costs.get(TSHARK), summary, 10)]
        summaries[trial.name] = summary


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    return f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}"


def parse_options() -> argparse.Namespace:
    kinds = [*MIXED_PACKETS, *GROWING_PACKETS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the build folder")
    parser.add_argument("--capture", type=Path, help="an uncompressed capture to use instead")
    parser.add_argument("--kinds", nargs="+", choices=kinds, default=kinds)
    parser.add_argument("--scale", type=float, default=1, help="of all sizes, such as 0.01")
    parser.add_argument("--runs", type=int, default=3, help="of each program (default 3)")
    parser.add_argument("--max-seconds", type=int, default=60, help="of one run (default 60)")
    parser.add_argument("--max-mib", type=int, default=8192, help="of address space (default 8192)")
    options = parser.parse_args()
    if options.runs < 1 or options.max_seconds < 1:
        parser.error("--runs and --max-seconds must be at least 1")
    options.build = options.build.resolve()
    return options


def main() -> int:
    options = parse_options()
    if not shutil.which("time"):
        sys.exit("bench: GNU time is needed; Debian's package is 'time'")
    try:
        trials = ([measure(options.capture.name, options.capture.resolve(), options)]
                  if options.capture else list(generated_trials(options)))
    except subprocess.CalledProcessError:
        return 1  # the program has said why
    print(f"Median wall time of up to {options.runs} runs, and peak resident memory, on "
          f"{describe_machine()}.\nInputs are in the page cache, and output is discarded. A run "
          f"may take {options.max_seconds} s and {options.max_mib:,} MiB of "
          "address space.\n")
    print_table(["input", "packets", "MB", *PROGRAMS],
                [[trial.name, f"{trial.packets:,}", f"{trial.size / 1e6:,.0f}",
                  *(trial.costs.get(program, "-") for program in PROGRAMS)] for trial in trials])
    print_table(["ratios of times", "packets", "summary / read loop", "jsonl / summary",
                 "summary / that of a tenth", "tcptrace / summary", "10 tshark / summary"],
                comparisons(trials))
    print_table(["CPU time of the summary", "packets", *STAGES.values()],
                [[trial.name, f"{trial.packets:,}",
                  *(f"{seconds:.2f} s" for seconds in trial.stages.values())]
                 for trial in trials if trial.stages])
    return any(trial.costs[program].failure for trial in trials for program in (SUMMARY, JSONL))


if __name__ == "__main__":
    sys.exit(main())
