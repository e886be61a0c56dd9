"""Random graphs, and images that hold them. A graph is a set of triples of N-Triples terms."""

import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

INGOT = os.environ.get("INGOT", str(Path(__file__).resolve().parents[3] / "build/ingot"))
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
XSD = "http://www.w3.org/2001/XMLSchema#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
SCHEMA = SUBCLASS, SUBPROPERTY, DOMAIN, RANGE = [
    f"<{RDFS}{name}>" for name in ("subClassOf", "subPropertyOf", "domain", "range")
]


def iri(name):
    return f"<http://e/{name}>"


def triples(text):
    """Parses text such as "x p y, x a C". A word that starts with a digit is a literal."""
    keywords = {"a": TYPE, "sc": SUBCLASS, "sp": SUBPROPERTY, "domain": DOMAIN, "range": RANGE}

    def term(word):
        return f'"{word}"' if word[0].isdigit() else keywords.get(word, iri(word))

    return {tuple(map(term, triple.split())) for triple in text.split(",")}


def random_graph(seed, resources=9, size=22, classes=5, predicates=4, subclasses=4):
    """Resources have up to two classes. The hierarchy may have multiple parents and cycles."""
    rng = random.Random(seed)

    def any_of(letter, count):
        return iri(f"{letter}{rng.randrange(count)}")

    def value():
        number = rng.randrange(resources)
        literals = [f'"{number}"', f'"{number}"@en', f'"{number}"^^<{XSD}integer>']
        return rng.choice([any_of("r", resources + 3)] * 5 + literals)

    graph = {(any_of("r", resources), any_of("p", predicates), value()) for _ in range(size)}
    for number in range(resources):
        for _ in range(rng.choice([0, 1, 1, 1, 2])):
            graph.add((iri(f"r{number}"), TYPE, any_of("C", classes)))
    for _ in range(subclasses):
        graph.add((any_of("C", classes + 1), SUBCLASS, any_of("C", classes + 2)))
    return graph


def n_triples(graph, name=""):
    return "".join(f"{s} {p} {o} {name} .\n" for s, p, o in sorted(graph))


class ImageTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def ingot(self, *args, status=0, **options):
        done = subprocess.run(
            [INGOT, *map(str, args)],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=120,
            check=False,
            **options,
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr if status else done.stdout

    def load_text(self, text, name="data.trig"):
        (self.folder / name).write_text(text)
        self.ingot("load", "-o", "image", name, "--force", "--threads", 1)

    def load(self, graphs):
        """Loads the graphs into one image, and returns the arguments that select each."""
        text = "".join(n_triples(graph, iri(f"g{i}")) for i, graph in enumerate(graphs))
        self.load_text(text, "data.nq")
        return [("image", "--graph", f"http://e/g{i}") for i in range(len(graphs))]
