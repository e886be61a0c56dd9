"""Reads Ingot's HDT with hdt-cpp, through PyPI's `hdt`."""

import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

from hdt import HDTDocument

INGOT = os.environ["INGOT"]
# HDT sorts these differently from an image, as it has neither brackets nor escapes.
RESOURCES = ["x:a", "x:a/b", "x:a0", "x:é", "Z:z", "_:b", "a:z"] + [f"x:n{i}" for i in range(900)]
LITERALS = ['""', '"a"', '"a b"', '"a\nb"', '"a"b"', '"a\\"', '"a"@en', '"1"^^<x:t>', '"😀"']


def spelled(term):
    if not term.startswith('"'):
        return term if term.startswith("_:") else f"<{term}>"
    text, suffix = term[1:].rsplit('"', 1)
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return f'"{escaped}"{suffix}'


def random_triples(count):
    chance = random.Random(count)
    places = (RESOURCES[:600], RESOURCES[:4], RESOURCES[:7] + RESOURCES[300:] + LITERALS * 9)
    return {tuple(chance.choice(terms) for terms in places) for _ in range(count)}


class Hdt(unittest.TestCase):
    def test_every_triple_is_listed_and_found_by_each_of_its_terms(self):
        for count, index in ((1, "pso"), (40, "pos"), (5000, "pso"), (5001, "cpso")):
            with self.subTest(count=count), tempfile.TemporaryDirectory() as folder:
                triples = random_triples(count)
                lines = (" ".join(map(spelled, triple)) for triple in triples)
                text = "".join(f"{line} .\n{line} <x:graph> .\n" for line in lines)
                Path(folder, "in.nq").write_text(text, encoding="utf-8")
                for command in (
                    f"load -o image in.nq --shared-blank-nodes --indexes pso,pos,{index}",
                    f"export image -o out.hdt --merge-graphs --index {index}",
                ):
                    subprocess.run([INGOT, *command.split(), "--quiet"], cwd=folder, check=True)
                # Unmapped, it verifies all checksums.
                self.check(HDTDocument(f"{folder}/out.hdt", map=False), triples)

    def test_the_side_index_has_the_bytes_that_hdt_cpp_writes(self):
        cases = [random_triples(count) for count in (0, 1, 2, 3, 40, 300, 5000)]
        # Counts of triples, pairs and predicates at and around powers of two change the widths.
        for count in (4, 7, 8, 9, 63, 64, 65, 128, 255, 256, 1024):
            cases.append({("x:s", "x:p", f"x:o{i}") for i in range(count)})
            cases.append({(f"x:s{i}", "x:p", "x:o") for i in range(count)})
            cases.append({("x:s", f"x:p{i}", "x:s") for i in range(count)})
            cases.append({(f"x:s{i // 2}", f"x:p{i % 3}", f"x:s{i}") for i in range(count)})
        for number, triples in enumerate(cases):
            with self.subTest(case=number), tempfile.TemporaryDirectory() as folder:
                text = "".join(" ".join(map(spelled, triple)) + " .\n" for triple in triples)
                Path(folder, "in.nt").write_text(text, encoding="utf-8")
                for command in (
                    "load -o image in.nt --shared-blank-nodes",
                    "export image -o out.hdt --hdt-index",
                ):
                    subprocess.run([INGOT, *command.split(), "--quiet"], cwd=folder, check=True)
                index = Path(folder, "out.hdt.index.v1-1")
                ours = index.read_bytes()
                for mapped in (False, True):
                    self.check(HDTDocument(f"{folder}/out.hdt", map=mapped), triples)
                index.unlink()
                HDTDocument(f"{folder}/out.hdt", map=False)
                self.assertEqual(ours, index.read_bytes())

    def check(self, document, triples):
        self.assertEqual(sorted(document.search_triples("", "", "")[0]), sorted(triples))
        for place in range(3):
            for term in {triple[place] for triple in triples}:
                pattern = [term if i == place else "" for i in range(3)]
                expected = {triple for triple in triples if triple[place] == term}
                self.assertEqual(set(document.search_triples(*pattern)[0]), expected)


if __name__ == "__main__":
    unittest.main()
