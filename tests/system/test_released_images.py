"""Every image that a release wrote still opens, whole.

tests/images/VERSION/ has images of that format version, which are never written again. Beside each
lie its export (NAME.nq.xz), that with inferred statements (NAME.all.nq.xz) and its `info --json`.

  terms      every index, kind of term and kind of column; named graphs, prefixes and long keys
  compacted  a dictionary as `ingot compact` leaves it
  deep       directories of two levels
  inferred   a configuration, read-only statements, rules that make blank nodes, and owl:sameAs
"""

import json
import lzma
import shutil
import tempfile
import unittest
from pathlib import Path

from program import ingot

IMAGES = sorted(path.parent for path in Path(__file__).parents[1].glob("images/*/*/manifest"))


def expected(image, suffix):
    return sorted(lzma.open(image.with_suffix(suffix)).read().decode().split("\n"))


class ReleasedImages(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.assertGreaterEqual(len(IMAGES), 4)

    def output(self, *arguments):
        done = ingot(*arguments)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def export(self, image, *options):
        return sorted(self.output("export", image, *options).split("\n"))

    def test_they_are_intact_and_hold_what_they_held(self):
        for image in IMAGES:
            with self.subTest(image.name):
                self.output("scan", image)
                then = json.loads(image.with_suffix(".json").read_text())
                now = json.loads(self.output("info", image, "--json"))
                self.assertEqual({key: now[key] for key in then}, then)
                statements = expected(image, ".nq.xz")
                for index in set(then["indexes"]) - {"predicate-lists", "literals"}:
                    self.assertTrue(self.export(image, "--index", index) == statements, index)
                everything = expected(image, ".all.nq.xz")
                self.assertTrue(self.export(image, "--inferred") == everything)
                query = "SELECT (COUNT(*) AS ?n) { {?s ?p ?o} UNION { GRAPH ?g {?s ?p ?o} } }"
                options = ("--default-graph", "own", "--format", "csv")
                count = self.output("query", image, query, *options).split()[1]
                self.assertEqual(int(count), len(everything) - 1)

    def test_they_can_be_repaired_and_added_to(self):
        line = "<urn:new> <urn:new> <urn:new> ."
        (self.folder / "new.nt").write_text(line)
        for image in IMAGES:
            with self.subTest(image.name):
                copy = Path(shutil.copytree(image, self.folder / image.parent.name / image.name))
                part = next(copy.glob("dictionary-*.part"))
                part.write_bytes(b"\xff" + part.read_bytes()[1:])
                self.output("repair", copy)
                self.output("load", "-o", copy, "--append", self.folder / "new.nt")
                self.assertTrue(self.export(copy) == sorted([*expected(image, ".nq.xz"), line]))

    def test_a_newer_format_is_rejected_by_name(self):
        newer = Path(__file__).parents[1] / "images/newer"
        copy = shutil.copytree(newer, self.folder / "newer")
        for command in (["info"], ["scan"], ["repair"], ["compact"], ["query", "ASK {}"]):
            done = ingot(command[0], copy, *command[1:])
            self.assertEqual(done.returncode, 1, command)
            self.assertIn("format version 1000", done.stderr)


if __name__ == "__main__":
    unittest.main()
