"""Compares Ingot's answers with Oxigraph's, for seeded random queries on small random datasets.

The queries keep to what SPARQL defines exactly, and to terms that Oxigraph stores as written.
$DATASETS asks for a longer run.
"""

import os
import random
import subprocess
import tempfile
import unittest
from collections import Counter
from pathlib import Path

import pyoxigraph as ox

QUERIES_PER_DATASET = 40
PREFIX = "PREFIX : <http://e/> "
NODES = [":a", ":b", ":c", ":d"]
PREDICATES = [":p", ":q", ":r"]
GRAPHS = [":g", ":h", ":a"]
LITERALS = ["1", "2", "-3", '"x"', '"xy"', '"x"@en']
VARIABLES = ["?x", "?y", "?z", "?w"]
INDEXES = ["pso,pos", "pso,pos,spo,osp", "pso,pos,cpso", "pso,pos,sop,ops", "pso,pos,literals"]


class Generator:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice
        self.names = 0

    def chance(self, share):
        return self.random.random() < share

    def some(self, make, most, between=" "):
        return between.join(make() for _ in range(self.random.randint(1, most)))

    def new_variable(self):
        self.names += 1
        return f"?n{self.names}"

    def dataset(self):
        def triple():
            end = self.pick(NODES * 3 + LITERALS + ["<<( :a :p 1 )>>", "<<( :b :q :c )>>"])
            return f"{self.pick(NODES)} {self.pick(PREDICATES)} {end} ."

        graphs = [f"{name} {{ {self.some(triple, 12)} }}" for name in GRAPHS if self.chance(0.7)]
        return PREFIX + self.some(triple, 30) + " ".join(graphs)

    def variable(self):
        return self.pick(VARIABLES)

    def node(self, constants):
        return self.variable() if self.chance(0.8) else self.pick(constants)

    def path(self, depth):
        if depth == 0 or self.chance(0.3):
            return self.pick(PREDICATES)
        shape = self.pick(["^({})", "({})+", "({}/{})", "({}|{})+", "(!:p)+", "({}/({})*)+"])
        return shape.format(self.path(depth - 1), self.path(depth - 1))

    def triple(self):
        verb = self.pick([self.variable(), self.path(2), *PREDICATES, *PREDICATES])
        end = self.node(NODES + LITERALS)
        if self.chance(0.03):
            end = f"<<( {self.variable()} {self.pick([*PREDICATES, '?w'])} {end} )>>"
        return f"{self.node(NODES)} {verb} {end} ."

    def value(self):
        shape = self.pick(["{}", "{}", "{}", "({} + 1)", "STR({})", "COALESCE({}, {})"])
        return shape.format(self.variable(), self.node(NODES + LITERALS))

    def condition(self, depth):
        if depth > 0 and self.chance(0.4):
            shape = self.pick(["({} && {})", "({} || {})", "!({})"])
            return shape.format(self.condition(depth - 1), self.condition(depth - 1))
        if self.chance(0.2):
            return f"{self.pick(['', 'NOT '])}EXISTS {{ {self.some(self.triple, 2)} }}"
        return self.pick(
            [
                f"BOUND({self.variable()})",
                f"{self.pick(['isIRI', 'isLiteral', 'isNumeric', 'isTRIPLE'])}({self.value()})",
                f"({self.value()} {self.pick(['=', '!='])} {self.node(NODES + LITERALS)})",
                f"({self.variable()} + 0 {self.pick(['<', '>='])} 2)",
                f"({self.variable()} {self.pick(['<', '>'])} {self.pick(['1', '1.5', '2e0'])})",
                f"({self.variable()} IN ({self.some(lambda: self.pick(NODES), 3, ', ')}))",
                f"sameTerm({self.variable()}, {self.node(NODES + LITERALS)})",
            ]
        )

    def values(self):
        def row():
            return "({} {})".format(*self.random.choices([*NODES, "1", "UNDEF", ":none"], k=2))

        return f"VALUES ({' '.join(self.random.sample(VARIABLES, 2))}) {{ {self.some(row, 4)} }}"

    def element(self, depth, in_graph):
        def group(in_graph=in_graph):
            return self.group(depth - 1, in_graph)

        if depth == 0 or self.chance(0.45):
            return self.triple()
        makers = [
            lambda: f"OPTIONAL {group()}",
            lambda: f"{group()} UNION {group()}",
            lambda: f"FILTER({self.condition(2)})",
            lambda: f"BIND({self.value()} AS {self.new_variable()})",
            group,
        ]
        # Within GRAPH, Oxigraph departs from the specification for these.
        if not in_graph:
            makers += [
                lambda: f"MINUS {group()}",
                lambda: f"GRAPH {self.pick([*GRAPHS, '?g', '?g'])} {group(True)}",
                lambda: f"{{ {self.select(depth - 1)} }}",
                lambda: f"{{ {self.triple().replace('?w', '?x')} BIND({self.value()} AS ?w) }}",
                lambda: f"{{ ?x ({self.path(1)}){self.pick('*?')} {self.pick(['?y', '?x'])} }}",
                self.values,
            ]
        return self.pick(makers)()

    def group(self, depth, in_graph=False):
        first = self.triple() if in_graph else ""
        return f"{{ {first} {self.some(lambda: self.element(depth, in_graph), 3)} }}"

    def select(self, depth):
        where = self.group(depth)
        chosen = " ".join(self.random.sample(VARIABLES, self.random.randint(1, 3)))
        if self.chance(0.2):
            argument = self.pick(["*", self.variable(), f"DISTINCT {self.variable()}"])
            count = f"(COUNT({argument}) AS {self.new_variable()})"
            return f"SELECT {chosen} {count} {where} GROUP BY {chosen}"
        if self.chance(0.15):
            # Only IRIs, since the order among literals of different kinds is left open.
            key = self.variable()
            order = f"ORDER BY {self.pick(['ASC', 'DESC'])}({key}) LIMIT 3 OFFSET 1"
            return f"SELECT {key} {{ {where} FILTER isIRI({key}) }} {order}"
        return f"SELECT {self.pick(['', '', 'DISTINCT'])} {self.pick(['*', chosen])} {where}"


def bag(solutions):
    names = solutions.variables
    return Counter(
        frozenset((name.value, str(row[name])) for name in names if row[name] is not None)
        for row in solutions
    )


def compare(ingot, seed, folder):
    """Returns how many queries had solutions, and how many were answered differently."""
    generator = Generator(seed)
    data, image = folder / "data.trig", folder / f"image-{seed}"
    data.write_text(generator.dataset())
    indexes = INDEXES[seed % len(INDEXES)]
    subprocess.run(
        [ingot, "load", "-o", image, data, "--quiet", "--indexes", indexes],
        check=True,
        stdout=subprocess.DEVNULL,
    )
    union = seed % 2 == 0
    store = ox.Store()
    store.load(path=data)
    if union:
        store.update("INSERT { ?s ?p ?o } WHERE { GRAPH ?g { ?s ?p ?o } }")

    answered = differing = 0
    for _ in range(QUERIES_PER_DATASET):
        query = PREFIX + generator.select(generator.pick([1, 2, 2, 3]))
        try:
            expected = bag(store.query(query))
        except RuntimeError as error:
            # Oxigraph fails on some patterns that put a literal in a triple term's subject.
            print(f"Seed {seed}: skipped, since Oxigraph says: {error}")
            continue
        options = ["--format", "json", "--default-graph", "union" if union else "own"]
        output = subprocess.check_output([ingot, "query", image, query, *options])
        actual = bag(ox.parse_query_results(output, ox.QueryResultsFormat.JSON))
        answered += bool(expected)
        if actual != expected:
            differing += 1
            print(f"Seed {seed}: {query}")
            for who, rows in (("Ingot", actual - expected), ("Oxigraph", expected - actual)):
                print(f"  only {who}: {[sorted(row) for row in rows][:3]}")
    return answered, differing


class Oxigraph(unittest.TestCase):
    def test_random_queries_get_the_same_answers(self):
        seeds = range(int(os.environ.get("DATASETS", "20")))
        with tempfile.TemporaryDirectory(prefix="ingot-compare-") as folder:
            outcomes = [compare(os.environ["INGOT"], seed, Path(folder)) for seed in seeds]
        answered, differing = map(sum, zip(*outcomes, strict=True))
        self.assertEqual(differing, 0)
        # Agreeing on empty answers would prove little.
        self.assertGreater(answered, len(seeds) * QUERIES_PER_DATASET / 3)


if __name__ == "__main__":
    unittest.main()
