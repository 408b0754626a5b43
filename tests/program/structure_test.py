"""Holds the source to the layout that docs/architecture.md describes."""
import collections
import graphlib
import re
import unittest

from harness import SOURCE

STAGES = ["base", "capture", "packet", "flow", "pair", "detect", "verdict", "timing"]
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
