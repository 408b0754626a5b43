"""Holds the source to the layout that docs/architecture.md describes."""
import collections
import graphlib
import re
import subprocess
import unittest

from harness import EIFELTRACE, SOURCE

STAGES = ["base", "capture", "packet", "flow", "pair", "infer", "detect", "verdict", "timing", "diagnose"]
MAY_USE = {stage: STAGES[:place] for place, stage in enumerate(STAGES)} | {
    "report": STAGES,
    "plot": STAGES,
    "sim": ["base", "capture"],
    "cli": [*STAGES, "report", "plot", "sim"],
}
LIBRARIES = {
    "jansson.h": {"report"},
    "cairo": {"plot"},
    "archive.h": {"capture"},
    "zlib.h": {"capture"},
    "zstd.h": {"capture"},
    "pcap/": {"capture", "packet"},
}

PUBLIC = SOURCE / "include/eifeltrace"
FILES = {
    path: (path.relative_to(root).parts[0], path.read_text())
    for root in (PUBLIC, SOURCE / "src")
    for path in sorted(root.rglob("*.[ch]"))
}


def own_headers(path):
    for name in re.findall(r'^#include "(.+)"', FILES[path][1], re.MULTILINE):
        folder = PUBLIC.parent if name.startswith("eifeltrace/") else path.parent
        yield (folder / name).resolve()


def needs():
    """For each C file, the files that define the symbols that its object lacks."""
    objects = [path.relative_to(SOURCE / "src").with_suffix(".o") for path in FILES if path.suffix == ".c"]
    table = subprocess.run(["nm", "-APg", *objects], cwd=EIFELTRACE.parent / "src",
                           stdout=subprocess.PIPE, text=True, check=True).stdout
    rows = re.findall(r"^(\S+)\.o: (\S+) (\w)\b", table, re.MULTILINE)
    owners = {symbol: f"{stem}.c" for stem, symbol, kind in rows if kind in "BDRST"}
    graph = collections.defaultdict(set)
    for stem, symbol, kind in rows:
        if kind == "U" and symbol in owners:
            graph[f"{stem}.c"].add(owners[symbol])
    return graph


class StructureTest(unittest.TestCase):
    def test_each_module_has_its_place(self):
        self.assertEqual({module for module, _ in FILES.values()}, set(MAY_USE))

    def test_a_module_uses_only_the_public_headers_of_earlier_ones(self):
        for path, (module, _) in FILES.items():
            for header in own_headers(path):
                owner = FILES[header][0]
                if owner != module:
                    self.assertIn(owner, MAY_USE[module], f"{path} includes {header}")
                if owner != module or PUBLIC in path.parents:
                    self.assertIn(PUBLIC, header.parents, f"{path} includes a private header")

    def test_headers_include_each_other_in_no_circle(self):
        graph = {path: list(own_headers(path)) for path in FILES}
        self.assertCountEqual(graphlib.TopologicalSorter(graph).static_order(), FILES)

    def test_objects_need_each_other_in_no_circle(self):
        graph = needs()
        self.assertIn("base/error.c", graph["base/output.c"])
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as circle:
            self.fail("each is needed by the next: " + ", ".join(circle.args[1]))

    def test_each_library_stays_in_its_module(self):
        for header, modules in LIBRARIES.items():
            users = {module for module, text in FILES.values() if f"#include <{header}" in text}
            self.assertEqual(users, modules, header)

    def test_no_two_types_share_a_name(self):
        definition = re.compile(r"^(?:\}|typedef (?!struct )[^;{]*?) (et_\w+)[;(]", re.MULTILINE)
        names = collections.Counter(
            name for _, text in FILES.values() for name in definition.findall(text)
        )
        self.assertIn("et_segment", names)
        self.assertEqual([name for name, count in names.items() if count > 1], [])
