"""Sets totals from the sender's capture beside the counters of the Linux kernel that sent it."""
import json
from collections import Counter
from collections.abc import Mapping

from markdown_table import print_table
from score import Report, Sample

UNDOS = "TCPFullUndo + TCPPartialUndo + TCPDSACKUndo + TCPLossUndo"
COUNTERPARTS = {
    "RetransSegs": "resent segments",
    "TCPSynRetrans": "resent SYNs",
    "TCPTimeouts": "timer expiries",
    "TCPLossProbes": "resends with trigger `probe`",
    "TCPFastRetrans": "segments resent in fast recovery",
    "TCPSlowStartRetrans": "segments resent after a timeout's own",
    "TCPDSACKRecv": "resends that `dsack` calls spurious",
    "TCPSpuriousRTOs": "episodes that `frto` calls spurious",
    UNDOS: "needless episodes estimated as undone",
}


def count_flow(flow: Report) -> Counter[str]:
    """Only the client's data counts: the counters are its kernel's."""
    counts: Counter[str] = Counter()
    segment_size = flow["directions"]["client"]["segment_size"] or 1
    timed_out = set()  # episodes
    for copy in (copy for copy in flow["retransmissions"] if copy["from"] == "client"):
        segments = max(1, -(-copy["length"] // segment_size))  # an offloaded frame is several
        counts["RetransSegs"] += segments
        counts["TCPSynRetrans"] += copy["seq"] == 0
        counts["TCPDSACKRecv"] += copy["detectors"]["dsack"]["result"] == "spurious"
        if copy["trigger"] == "timeout":
            timed_out.add(copy["episode"])
        elif copy["trigger"] == "probe":
            counts["TCPLossProbes"] += 1
        elif copy["trigger"] != "unknown":
            is_late = copy["episode"] in timed_out
            counts["TCPSlowStartRetrans" if is_late else "TCPFastRetrans"] += segments
    for episode in (episode for episode in flow["episodes"] if episode["from"] == "client"):
        counts["TCPTimeouts"] += episode["timeouts"]
        counts["TCPSpuriousRTOs"] += episode["detectors"]["frto"]["result"] == "spurious"
        if episode["trigger"] != "probe" and episode["cost"]:
            counts[UNDOS] += episode["cost"]["estimated_undo"] == "yes"
    return counts


def compare(sample: Sample, report: Report) -> dict[str, tuple[int, int]]:
    """For each counter the kernel's value and ours; nothing if the run has no counters."""
    settings = json.loads((sample.folder / f"{sample.run}.json").read_text(encoding="utf-8"))
    if not (counters := settings.get("sender_counters")):
        return {}
    ours = sum(map(count_flow, report["flows"]), Counter[str]())
    return {names: (sum(counters[name] for name in names.split(" + ")), ours[names])
            for names in COUNTERPARTS}


def print_comparison(reports: Mapping[Sample, Report]) -> None:
    runs = [pairs for sample, report in reports.items() if (pairs := compare(sample, report))]
    if not runs:
        return
    print(f"### Beside the sending kernel's counters ({len(runs)} runs)\n")
    print_table(["counter", "what eifeltrace counts", "kernel", "eifeltrace", "runs that agree"], (
        [names, meaning, *(f"{sum(run[names][whose] for run in runs):,}" for whose in (0, 1)),
         sum(run[names][0] == run[names][1] for run in runs)]
        for names, meaning in COUNTERPARTS.items()), labels=2)
