"""ingot summary against the definitions, and the claims made for them, with their exceptions."""

import json
import random
import unittest
from collections import Counter, defaultdict
from itertools import product
from xml.etree import ElementTree

from graphs import (
    DOMAIN,
    RANGE,
    SCHEMA,
    SUBCLASS,
    SUBPROPERTY,
    TYPE,
    ImageTest,
    iri,
    random_graph,
    triples,
)

KINDS = ("baseline", "refined")


def sparse_graph(seed):
    """Returns a graph with so few triples that not all endpoints merge."""
    return random_graph(seed, resources=14, size=12, predicates=7, subclasses=3)


def summarize(graph, kind):
    """Implements the definitions. Returns the counts of resources by node and triples by edge."""
    data = [triple for triple in graph if triple[1] != TYPE and triple[1] not in SCHEMA]
    types, endpoints = defaultdict(set), defaultdict(set)
    for s, p, o in graph:
        if p == TYPE:
            types[s].add(o)
    for s, p, o in data:
        endpoints[s].add(f"source of {p}")
        endpoints[o].add(f"target of {p}")
    groups = []
    for resource, own in endpoints.items():
        if kind == "baseline" or resource not in types:
            merged = own.union(*(group for group in groups if group & own))
            groups = [group for group in groups if not group & own] + [merged]

    def nodes(resource):
        if kind == "refined" and resource in types:
            return [f"instances of {name}" for name in types[resource]]
        return [min(group) for group in groups if group & endpoints[resource]] or ["only typed"]

    edges = Counter(triple for triple in graph if triple[1] in SCHEMA)
    edges.update((a, p, b) for s, p, o in data for a, b in product(nodes(s), nodes(o)))
    for resource, names in types.items():
        for name in names:
            edges[
                f"instances of {name}" if kind == "refined" else nodes(resource)[0], TYPE, name
            ] += 1
    return Counter(node for resource in {*endpoints, *types} for node in nodes(resource)), edges


def saturate(graph):
    """Applies the RDFS rules, except where a literal would become a subject."""
    while True:
        more = set()
        for (s, p, o), (a, rule, b) in product(graph, [it for it in graph if it[1] in SCHEMA]):
            if a == p and rule != SUBCLASS:
                more.add({DOMAIN: (s, TYPE, b), RANGE: (o, TYPE, b), SUBPROPERTY: (s, b, o)}[rule])
            if a == o and (p, rule) in ((TYPE, SUBCLASS), (SUBCLASS,) * 2, (SUBPROPERTY,) * 2):
                more.add((s, p, b))
        if not (more := {triple for triple in more if triple[0][0] != '"'} - graph):
            return graph
        graph = graph | more


def is_node(term):
    return term[0] not in '<"' or term.startswith("<urn:ingot:summary")


def shape(edges, sizes=None):
    """Returns a value that is equal for summaries that differ only in their node names."""
    edges = edges if sizes else dict.fromkeys(edges, 0)
    color = {
        end: str(sizes[end]) if sizes else "" for s, _, o in edges for end in (s, o) if is_node(end)
    }
    for _ in range(4):
        named = [(color.get(s, s), p, color.get(o, o), n) for (s, p, o), n in edges.items()]
        seen = defaultdict(list)
        for (s, _, o), edge in zip(edges, named, strict=True):
            seen[s].append(("from", edge))
            seen[o].append(("to", edge))
        color = {node: str(hash(tuple(sorted(seen[node])))) for node in color}
    return sorted(named)


def matches(pattern, graph, bound=None):
    bound = bound or {}
    if not pattern:
        return True
    for triple in graph:
        trial = dict(bound)
        pairs = zip(pattern[0], triple, strict=True)
        fits = all((trial.setdefault(a, b) if a[0] == "?" else a) == b for a, b in pairs)
        if fits and matches(pattern[1:], graph, trial):
            return True
    return False


def pattern_from(graph, rng):
    """Returns a relational pattern that matches `graph`, with at most one class per variable."""
    data = sorted(triple for triple in graph if triple[1] not in SCHEMA)
    chosen = [rng.choice(data)]
    for _ in range(3):
        ends = {end for s, p, o in chosen for end in ((s,) if p == TYPE else (s, o))}
        s, p, o = rng.choice([it for it in data if it[0] in ends or it[2] in ends])
        if p != TYPE or (s, TYPE) not in [it[:2] for it in chosen]:
            chosen.append((s, p, o))
    names = defaultdict(lambda: f"?v{len(names)}")
    return [(names[s], p, o if p == TYPE else names[o]) for s, p, o in chosen]


class SummaryTest(ImageTest):
    def summary(self, args, kind, *options):
        text = self.ingot("summary", *args, "--kind", kind, "--format", "nt", *options)
        return {tuple(line.split()[:3]) for line in text.splitlines()}

    def proves_empty(self, args, kind, pattern, *options):
        query = "ASK { " + " . ".join(map(" ".join, pattern)) + " }"
        report = self.ingot("summary", *args, "--kind", kind, "--check", query, "--json", *options)
        return json.loads(report)["empty"]

    def commutes(self, graphs, kind):
        args = self.load(graphs + [saturate(graph) for graph in graphs])
        return [
            shape(self.summary(plain, kind, "--saturate")) == shape(self.summary(saturated, kind))
            for plain, saturated in zip(args[: len(graphs)], args[len(graphs) :], strict=True)
        ]

    def test_summaries_and_their_counts_are_as_defined(self):
        graphs = [sparse_graph(seed) for seed in range(16)] + [triples("x p y, C sc D, C q x")]
        for (graph, args), kind in product(zip(graphs, self.load(graphs), strict=True), KINDS):
            about = defaultdict(dict)
            edges = Counter()
            for s, p, o in self.summary(args, kind, "--counts"):
                if p != TYPE and ("void#" in p or "rdf-syntax-ns#" in p):
                    about[s][p.split("#")[1][:-1]] = int(o.split('"')[1]) if o[0] == '"' else o
                else:
                    edges[s, p, o] = 1 if p in SCHEMA else 0
            sizes = {node: it["entities"] for node, it in about.items() if "entities" in it}
            for it in about.values():
                if "triples" in it:
                    edges[it["subject"], it["predicate"], it["object"]] += it["triples"]
            expected_sizes, expected_edges = summarize(graph, kind)
            self.assertEqual(shape(edges, sizes), shape(expected_edges, expected_sizes))

    def test_a_relational_pattern_with_answers_has_answers_on_the_summary(self):
        rng = random.Random(1)
        graphs = [sparse_graph(seed) | self.schema(seed, 2) for seed in range(10)]
        for (graph, args), kind in product(zip(graphs, self.load(graphs), strict=True), KINDS):
            plain, saturated = self.summary(args, kind), self.summary(args, kind, "--saturate")
            self.assertEqual(saturated, saturate(plain))
            entailed = saturate(graph)
            for _ in range(25):
                self.assertTrue(matches(pattern_from(graph, rng), plain))
                self.assertTrue(matches(pattern := pattern_from(entailed, rng), saturated))
            self.assertFalse(self.proves_empty(args, kind, pattern, "--saturate"))

    def test_a_check_agrees_with_the_baseline_summary(self):
        rng = random.Random(2)
        graphs = [sparse_graph(seed) for seed in range(30)]
        verdicts = []
        for graph, args in zip(graphs, self.load(graphs), strict=True):
            pattern = pattern_from(rng.choice(graphs), rng)[: rng.randint(2, 3)]
            verdicts.append(self.proves_empty(args, "baseline", pattern))
            self.assertEqual(verdicts[-1], not matches(pattern, summarize(graph, "baseline")[1]))
        self.assertEqual(set(verdicts), {True, False})

    def test_a_check_is_sound_for_the_two_patterns_that_a_summary_misses(self):
        two_classes = [("?x", TYPE, iri("A")), ("?x", TYPE, iri("B"))]
        described_class = [("?c", SUBCLASS, "?d"), ("?c", iri("label"), "?l")]
        [args] = self.load([triples("x a A, x a B, A sc C, A label 1")])
        for kind, pattern in (("refined", two_classes), ("baseline", described_class)):
            self.assertFalse(matches(pattern, self.summary(args, kind)))
            self.assertFalse(self.proves_empty(args, kind, pattern))

    def test_a_check_proves_nothing_once_data_entails_schema(self):
        [args] = self.load([triples("is sp a, x is A, A sc B")])
        pattern = [("?x", TYPE, iri("B"))]
        self.assertTrue(self.proves_empty(args, "baseline", pattern))
        self.assertFalse(self.proves_empty(args, "baseline", pattern, "--saturate"))

    def test_inferred_statements_are_ignored_and_a_proof_says_what_it_covers(self):
        self.load_text("""PREFIX : <http://e/> PREFIX owl: <http://www.w3.org/2002/07/owl#>
            :x :p :y . :y owl:sameAs :z . :z a :C ; :q <<( :x :p :y )>> . :g { :x :p :y }""")
        self.ingot("load", "-o", "inferred", "data.trig", "--ruleset", "owl-horst")
        for args in (("summary", "--counts"), ("structure", "--json")):
            self.assertEqual(self.ingot(*args, "inferred"), self.ingot(*args, "image"))
        query = "ASK { ?x :p ?y . ?y :q ?z }"
        self.assertEqual(self.ingot("query", "inferred", query), "true\n")
        for args, end in {
            ("image",): "no answers.",
            ("image", "--graph", "http://e/g"): "no answers in the graph http://e/g.",
            ("inferred",): "no answers without the inferred statements (ingot query --explicit).",
        }.items():
            self.assertIn(end, self.ingot("summary", *args, "--check", query))

    @staticmethod
    def schema(seed, subproperties):
        rng = random.Random(seed)
        rules = [f"p{rng.randrange(7)} {rng.choice(['domain', 'range'])} C{n}" for n in range(4)]
        rules += [f"p{rng.randrange(7)} sp p{rng.randrange(8)}" for _ in range(subproperties)]
        return triples(",".join(rules))

    @staticmethod
    def without_literals(graph):
        return {triple for triple in graph if triple[2][0] != '"'}

    def test_without_subproperties_the_baseline_commutes_with_saturation(self):
        graphs = [self.without_literals(sparse_graph(n)) | self.schema(n, 0) for n in range(16)]
        self.assertEqual(self.commutes(graphs, "baseline"), [True] * len(graphs))

    def test_summarizing_a_saturated_summary_gives_the_summary_of_the_saturation(self):
        cases = {
            "baseline": [
                self.without_literals(sparse_graph(n)) | self.schema(n, 3) for n in range(12)
            ],
            "refined": [sparse_graph(n) | triples(f"p{n % 7} sp p{n % 3}") for n in range(12)],
        }
        for kind, graphs in cases.items():
            once = [self.summary(args, kind, "--saturate") for args in self.load(graphs)]
            for graph, args in zip(graphs, self.load(once), strict=True):
                self.assertEqual(
                    shape(self.summary(args, kind)), shape(summarize(saturate(graph), kind)[1])
                )

    def test_the_documented_counterexamples_do_not_commute(self):
        for kind, texts in {
            "baseline": ["p sp r, q sp r, x p y, u q v", "p range C, x p 1"],
            "refined": ["A sc B, x a A", "p domain B, x a A, x p 1, y a A, y q 2"],
        }.items():
            self.assertEqual(self.commutes([triples(text) for text in texts], kind), [False, False])

    def test_nodes_have_fresh_names(self):
        [args] = self.load([{(iri("x"), TYPE, "<urn:ingot:summary:n1>")}])
        self.assertEqual(
            self.summary(args, "baseline"),
            {("<urn:ingot:summary2:n1>", TYPE, "<urn:ingot:summary:n1>")},
        )

    def test_a_diagram_shows_the_counts(self):
        self.load([triples("x a Book, y a Book, x title 1, x title 2, y title 3, y title 1")])
        svg = self.ingot("summary", "image", "--kind", "refined", "--format", "svg")
        texts = {it.text.strip() for it in ElementTree.fromstring(svg).findall(".//{*}text")}
        self.assertLessEqual({"Book (n1)", "2 resources", "3 literals", "title", "4"}, texts)

    def test_an_empty_image_and_a_bad_query(self):
        self.load_text("")
        for kind in KINDS:
            self.assertEqual(self.summary(["image"], kind, "--saturate"), set())
            self.assertTrue(self.proves_empty(["image"], kind, [("?s", "?p", "?o")]))
        self.assertIn("query:1:", self.ingot("summary", "image", "--check", "ASK {", status=1))


if __name__ == "__main__":
    unittest.main()
