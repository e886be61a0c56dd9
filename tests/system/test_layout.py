"""Checks the folders of the source tree against the layers in docs/architecture.md."""

import graphlib
import re
import unittest
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCES = [
    path.relative_to(ROOT)
    for top in ("base", "sortmerge", "runtime", "format", "loader", "tools")
    for path in (ROOT / top).rglob("*")
    if path.suffix in (".h", ".cpp")
]
FOLDERS = sorted({str(path.parent) for path in SOURCES})

# For each part of the tree, the other parts that it may depend on.
READERS = ("base", "sortmerge", "runtime", "format", "tools/common")
ALLOWED = {
    "base": (),
    "sortmerge": ("base",),
    "runtime": ("base", "sortmerge"),
    "format": ("base",),
    "loader": ("base", "sortmerge", "runtime", "format"),
    "tools/common": READERS,
    "tools/export": READERS,
    "tools/query": READERS,
    "tools/storage/diff": READERS,
    "tools/storage/scan": READERS,
    "tools/storage/edit": (*READERS, "loader"),
    "tools/storage/repair": (*READERS, "loader", "tools/storage/scan"),
    "tools/analysis": (*READERS, "tools/query"),
    "tools/serve": (*READERS, "tools/query", "tools/analysis"),
}


def is_within(folder, *parts):
    return any(Path(folder).is_relative_to(part) for part in parts)


def declared(folder):
    text = (ROOT / folder / "CMakeLists.txt").read_text()
    arguments = re.search(r"^ingot_library\((.*?)\)", text, re.M | re.S)[1]
    return arguments.partition("USES")[2].partition("PACKAGES")[0].split()


@cache
def dependencies(folder):
    return frozenset(declared(folder)).union(*map(dependencies, declared(folder)))


class Layout(unittest.TestCase):
    def test_each_folder_is_a_target_and_there_is_no_cycle(self):
        order = graphlib.TopologicalSorter({folder: declared(folder) for folder in FOLDERS})
        self.assertCountEqual(order.static_order(), FOLDERS)

    def test_a_source_includes_only_from_its_declared_dependencies(self):
        for source in SOURCES:
            folder = str(source.parent)
            included = re.findall(r'^#include "(.*)/[^/]*"', (ROOT / source).read_text(), re.M)
            undeclared = set(included) - dependencies(folder) - {folder, "ingot"}
            self.assertEqual(undeclared, set(), source)

    def test_each_layer_depends_only_on_those_below_it(self):
        for part, allowed in ALLOWED.items():
            for folder in (folder for folder in FOLDERS if is_within(folder, part)):
                wrong = [d for d in dependencies(folder) if not is_within(d, part, *allowed)]
                self.assertEqual(wrong, [], folder)

    def test_the_tests_mirror_the_tree(self):
        for path in (ROOT / "tests").rglob("CMakeLists.txt"):
            folder = path.parent.relative_to(ROOT / "tests")
            if not is_within(folder, "system", "fuzz", "support"):
                self.assertTrue((ROOT / folder).is_dir(), folder)

    def test_threads_and_locks_come_from_base(self):
        raw = r"\b(std::(j?thread|async|\w*mutex|condition_variable\w*)|pthread_create)\b"
        users = [str(source) for source in SOURCES if re.search(raw, (ROOT / source).read_text())]
        self.assertCountEqual(users, ["base/mutex.h", "base/thread.cpp"])


if __name__ == "__main__":
    unittest.main()
