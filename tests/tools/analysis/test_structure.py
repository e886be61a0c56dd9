"""ingot structure against a model, and its formats."""

import json
import unittest
from collections import Counter, defaultdict
from itertools import combinations
from xml.etree import ElementTree

from graphs import SUBCLASS, TYPE, XSD, ImageTest, iri, random_graph, triples

LANG_STRING = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString"
FORMATS = ("table", "json", "rdf", "owl", "shex", "shacl", "xgmml", "dot", "svg", "html")


class Model:
    def __init__(self, graph, inherit=False, type_predicates=(TYPE,)):
        self.graph = graph
        self.data = [triple for triple in graph if triple[1] not in type_predicates]
        self.subjects = {s for s, _, _ in graph}
        self.types = defaultdict(set)
        for s, p, o in graph:
            if p in type_predicates:
                self.types[s] |= self.above(o[1:-1]) if inherit else {o[1:-1]}
        self.sizes = Counter(name for names in self.types.values() for name in names)

    def above(self, name):
        found = {name}
        while (
            more := {o[1:-1] for s, p, o in self.graph if p == SUBCLASS and s[1:-1] in found}
            - found
        ):
            found |= more
        return found

    def targets(self, term):
        if term[0] == '"':
            return {{'"': XSD + "string", "n": LANG_STRING, ">": XSD + "integer"}[term[-1]]}
        return self.types.get(term) or {"invalid" if term in self.subjects else "external"}

    def link_keys(self):
        return {
            (source, p[1:-1], target)
            for s, p, o in self.data
            for source in self.types.get(s, ())
            for target in self.targets(o)
        }

    def multiplicity(self, name, ends):
        minimum = int(len(set(ends)) == self.sizes[name]) if name in self.sizes else "X"
        return f"{minimum}..{'N' if len(set(ends)) < len(ends) else 1}"

    def measure(self, source, predicate, target=None):
        pairs = [
            (s, o)
            for s, p, o in self.data
            if source in self.types.get(s, ()) and p[1:-1] == predicate
            if target is None or target in self.targets(o)
        ]
        found = {"class": source, "predicate": predicate, "count": len(pairs)}
        found["forward"] = self.multiplicity(source, [s for s, _ in pairs])
        if target is None:
            return found
        has_reverse = target in self.sizes or target in ("external", XSD + "string")
        reverse = self.multiplicity(target, [o for _, o in pairs]) if has_reverse else "none"
        return found | {"target": target, "reverse": reverse}

    def errors(self):
        errors = Counter()
        for s, p, o in self.data:
            if s not in self.types:
                errors["untyped-source", p[1:-1]] += 1
            elif self.targets(o) == {"invalid"}:
                errors["untyped-target", p[1:-1]] += 1
            if p[1:-1] in self.sizes:
                errors["class-as-predicate", p[1:-1]] += 1
        return errors


def link_keys_of(report):
    return {(link["class"], link["predicate"], link["target"]) for link in report["links"]}


class StructureTest(ImageTest):
    def report(self, *args):
        return json.loads(self.ingot("structure", *args, "--json"))

    def assert_measured(self, report, model):
        self.assertEqual(
            report["links"],
            [model.measure(it["class"], it["predicate"], it["target"]) for it in report["links"]],
        )
        uses = sorted({key[:2] for key in link_keys_of(report)})
        self.assertEqual(report["properties"], [model.measure(*use) for use in uses])

    def assert_exact(self, report, model):
        self.assertEqual({it["class"]: it["instances"] for it in report["classes"]}, model.sizes)
        self.assertEqual(
            {it["predicate"]: it["count"] for it in report["predicates"]},
            Counter(p[1:-1] for _, p, _ in model.data),
        )
        self.assertEqual(link_keys_of(report), model.link_keys())
        self.assert_measured(report, model)
        errors = {(it["kind"], it["predicate"]): it["count"] for it in report["errors"]}
        self.assertEqual(errors, model.errors())
        for error in report["errors"]:
            self.assertTrue(error["examples"])
            for example in error["examples"]:
                s, p, o, _ = example.split()
                self.assertIn((s, p, o), model.graph)
                untyped = {"untyped-source": s, "untyped-target": o}.get(error["kind"])
                self.assertNotIn(untyped, model.types)
                if error["kind"] == "untyped-target":
                    self.assertIn(s, model.types)

    def test_everything_is_exact_in_each_graph_and_in_their_union(self):
        graphs = [random_graph(seed, predicates=1 + seed % 4) for seed in range(24)]
        graphs[0] |= triples("r1 C1 r2, r3 a C1")
        for graph, args in zip(graphs, self.load(graphs), strict=True):
            self.assert_exact(self.report(*args), Model(graph))
        union = set().union(*graphs)
        self.assert_exact(self.report("image"), Model(union))
        self.assert_exact(
            self.report("image", "--subclasses-as-instances"),
            Model(union, type_predicates=(TYPE, SUBCLASS)),
        )

    def test_simplified_links_are_exact_cover_all_and_do_not_overlap(self):
        graphs = [random_graph(seed, subclasses=seed % 9) for seed in range(40)]
        saved = 0
        for graph, args in zip(graphs, self.load(graphs), strict=True):
            report, model = self.report(*args, "--simplify"), Model(graph, inherit=True)
            self.assert_measured(report, model)
            sizes = {it["class"]: it["instances_with_subclasses"] for it in report["classes"]}
            self.assertEqual(sizes, model.sizes)

            def is_below(low, high, above=model.above):
                return high[0] in above(low[0]) and high[1] == low[1] and high[2] in above(low[2])

            merged, plain = link_keys_of(report), Model(graph).link_keys()
            for key in plain:
                self.assertTrue(any(is_below(key, high) for high in merged), key)
            for first, second in combinations(merged, 2):
                self.assertFalse(is_below(first, second) or is_below(second, first))
            saved += len(plain) - len(merged)
        self.assertGreater(saved, 100)

    def test_links_merge_at_the_lowest_common_class(self):
        data = "x a A, y a B, u a U, v a V, x p u, y p v, x q u, "
        cases = {
            "A sc M, B sc M, M sc Top, U sc W, V sc W": "M p W, A q U",
            "A sc M, B sc M": "A p U, B p V, A q U",
            "A sc M, A sc N, B sc N, B sc O, V sc U": "N p U, A q U",
            "A sc B, B sc A, U sc V, V sc U": "A p U, A q U",
        }
        graphs = [triples(data + schema) for schema in cases]
        thing = "<http://www.w3.org/2002/07/owl#Thing>"
        graphs[1] |= {(iri(name), SUBCLASS, thing) for name in "UV"}
        for expected, args in zip(cases.values(), self.load(graphs), strict=True):
            found = link_keys_of(self.report(*args, "--simplify"))
            self.assertEqual({tuple(f"<{it}>" for it in key) for key in found}, triples(expected))

    def test_options_choose_classes_and_predicates(self):
        self.load_text("""PREFIX : <http://e/> PREFIX owl: <http://www.w3.org/2002/07/owl#>
            PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
            :A a owl:Class ; rdfs:subClassOf :Top, [ a owl:Restriction ] .
            :Idea rdfs:subClassOf :Top .
            :x a :A, owl:NamedIndividual ; :p (1) ; :says <<( :x :p 1 )>> .""")

        def names(key, *options):
            found = self.report("image", *options)[{"class": "classes"}.get(key, key + "s")]
            return {it[key].replace("#", "/").split("/")[-1] for it in found}

        self.assertEqual(names("class"), {"A", "Class", "NamedIndividual", "Restriction"})
        self.assertEqual(names("class", "--drop-owl-classes"), {"A", "Class"})
        self.assertEqual(names("class", "--drop-owl-classes", "--simplify"), {"A", "Class", "Top"})
        concepts = self.report("image", "--concept-classes")["classes"]
        self.assertEqual([it["class"] for it in concepts if it["concept"]], ["http://e/Idea"])
        self.assertEqual(
            names("predicate", "--all-predicates") - names("predicate"), {"first", "rest"}
        )
        self.assertIn("Proposition  ", self.ingot("structure", "image").replace(">", ""))

    def test_names_are_escaped_in_every_format(self):
        unusual = r"</td><script>alert(1)</script> &amp; ]]> \\N \" \u001B[2J \uFFFF {} \\"
        self.load_text(f"""PREFIX : <http://e/> PREFIX sh: <http://e/other#>
            :x a "{unusual}", <http://e/a&lt;b'>, [], sh:名 ; <http://e/p?q=&foo;> :x, "{unusual}" .
            :y <http://e/p?q=&foo;> "{unusual * 9}" .""")
        written = {name: self.ingot("structure", "image", "--format", name) for name in FORMATS}
        for name, text in written.items():
            self.assertNotIn("\x1b", text, name)
        shown = "".join(ElementTree.fromstring(written["svg"]).itertext())
        for name in ("a&lt;b'", "p?q=&foo;", "名", "</td><script>alert(1)</script> &amp"):
            self.assertIn(name, shown)
        labels = [it.get("label") for it in ElementTree.fromstring(written["xgmml"])]
        self.assertIn("a&lt;b'", labels)
        self.assertEqual(written["html"].count("<script"), 1)
        self.assertEqual(len(json.loads(written["json"])["classes"]), 4)
        for name in ("rdf", "owl", "shacl"):
            self.ingot("check", "-", "--format", "ttl", "--verify", input=written[name])

    def test_an_empty_image_has_every_format(self):
        self.load_text("")
        for name in FORMATS:
            self.assertTrue(self.ingot("structure", "image", "--format", name), name)

    def test_hundreds_of_classes_are_drawn_and_the_rest_is_counted(self):
        self.load([random_graph(1, resources=900, size=4000, classes=500, subclasses=100)])
        svg = self.ingot("structure", "image", "--format", "svg", "--max-boxes", 200)
        self.assertEqual(svg.replace("&#45;", "-").count('<g id="class-'), 200)
        self.assertRegex(svg, r"The 200 largest of 4\d\d boxes")

    def test_the_name_of_a_file_gives_its_format(self):
        self.load([triples("x a A, x p y, y p 1")])
        self.ingot("structure", "image", "-o", "shapes.ttl")
        self.assertIn("sh:targetClass", (self.folder / "shapes.ttl").read_text())
        self.assertEqual(len(self.report("image", "-o", "net.xgmml")["errors"]), 2)
        edges = ElementTree.parse(self.folder / "net_error.xgmml").findall("{*}edge")
        self.assertEqual([it.get("label") for it in edges], ["untyped-source", "untyped-target"])
        self.assertIn("--format", self.ingot("structure", "image", "-o", "a.png", status=2))

    def test_diagrams_and_merging_count_against_the_memory(self):
        classes = {(iri("x"), TYPE, iri(f"C{n}")) for n in range(300)} | triples("x p x")
        parents = {(iri("C"), SUBCLASS, iri(f"D{n}")) for n in range(1200)}
        dense, branched = self.load([classes, parents | triples("x a C, x p x")])
        for command, costly in (
            (("structure", *dense), ("--format", "dot")),
            (("summary", *dense, "--kind", "refined"), ("--format", "dot")),
            (("structure", *branched), ("--simplify",)),
        ):
            self.ingot(*command, "--memory", "64M")
            message = self.ingot(*command, *costly, "--memory", "64M", status=1)
            self.assertIn("need more than --memory 64M", message)

    def test_a_failure_names_its_cause_and_leaves_no_file(self):
        self.load([random_graph(1, resources=3000, size=3000, classes=9)])
        before = set(self.folder.iterdir())
        no_path = {"PATH": str(self.folder)}
        self.assertIn(
            "graphviz", self.ingot("structure", "image", "-o", "a.svg", status=1, env=no_path)
        )
        self.assertIn(
            "no graph", self.ingot("structure", "image", "--graph", "http://e/r1", status=1)
        )
        self.assertEqual(set(self.folder.iterdir()), before)
        self.load([{(iri("x"), TYPE, iri(f"C{n}")) for n in range(2000)} | triples("x p x")])
        message = self.ingot("structure", "image", "--memory", "64M", "-o", "a.txt", status=1)
        self.assertIn("need more than --memory 64M", message)
        self.assertEqual(set(self.folder.iterdir()), before)


if __name__ == "__main__":
    unittest.main()
