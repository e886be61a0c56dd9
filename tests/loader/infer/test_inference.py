"""Inference through the real program: the rule sets, queries, exports and changes to an image."""

import csv
import itertools
import json
import os
import random
import re
import shlex
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
INGOT = os.environ.get("INGOT", str(ROOT / "build/ingot"))
SANITIZED = os.environ.get("INGOT_SANITIZED") == "1"
SAME = "<http://www.w3.org/2002/07/owl#sameAs>"
PREFIXES = """PREFIX : <urn:> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> PREFIX onto: <http://www.ontotext.com/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""
FAMILIES = ("rdfs", "rdfsplus", "owl-horst", "owl-max", "owl2-ql", "owl2-rl")
NODES = """Axioms { _:origin <urn:is> "first" }
Rules {
  Id: relation
    x <urn:knows> y
    ---
    r <urn:from> x
    r <urn:to> y
  Id: knows-back
    x <urn:knows> y
    ---
    y <urn:knows> x
}"""


class Case(unittest.TestCase):
    def setUp(self):
        memory = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
        folder = tempfile.TemporaryDirectory(prefix="ingot-test-", dir=memory)
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def ingot(self, line, *more, status=0):
        command = [INGOT, *shlex.split(line), *map(str, more)]
        done = subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, check=False, timeout=120
        )
        self.assertEqual(done.returncode, status, f"{line}\n{done.stderr}")
        return done

    def load(self, trig, options, status=0):
        self.write("in.trig", PREFIXES + trig)
        done = self.ingot(f"load -o a in.trig --force --json {options}", status=status)
        return done.stderr if status else json.loads(done.stdout)

    def select(self, query, options=""):
        text = self.ingot(f"query a --format tsv {options}", PREFIXES + query).stdout
        return sorted(tuple(line.split("\t")) for line in text.splitlines()[1:])

    def holds(self, pattern):
        text = self.ingot("query a --format json", f"{PREFIXES} ASK {{ {pattern} }}").stdout
        return json.loads(text)["boolean"]

    def content(self, image):
        return {path.name: path.read_bytes() for path in (self.folder / image).iterdir()}


class RuleSets(Case):
    def test_each_set_has_the_rules_of_the_one_it_extends(self):
        def rules(name):
            text = (ROOT / f"configs/rulesets/{name}.pie").read_text()
            return set(re.findall(r"(?:Id|Consistency): .*\n(?:    .*\n)+", text))

        for smaller, larger in itertools.pairwise(FAMILIES[:4]):
            for suffix in ("", "-optimized"):
                self.assertLess(rules(smaller + suffix), rules(larger + suffix))
        for name in FAMILIES:
            others = {rule.split()[1] for rule in rules(f"{name}-optimized") - rules(name)}
            self.assertLessEqual(others, {"scm-cls"}, name)

    def test_the_rdfs_tests_of_the_w3c(self):
        archive = Path(os.environ.get("INGOT_SHARED", ROOT / "../shared")) / "data/reasoning.tar.xz"
        if not archive.exists():
            self.skipTest(f"{archive} is absent")
        with tarfile.open(archive) as tar:
            for member in tar:
                if member.isfile() and "/rdf-mt/" in member.name and ".." not in member.name:
                    path = self.folder / member.name
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.write_bytes(tar.extractfile(member).read())
        suite = self.folder / "reasoning"
        with (suite / "rdf-mt/index.tsv").open() as index:
            rows = list(csv.DictReader(index, delimiter="\t"))
        rows = [row for row in rows if row["recognized_datatypes"] == "-"]
        self.assertGreater(len(rows), 20)
        for row in rows:
            with self.subTest(row["name"]):
                self.ingot(
                    "load -o a --force --ruleset rdfs --check-consistency", suite / row["premise"]
                )
                if row["conclusion"] != "false":
                    self.ingot("load -o b --force", suite / row["conclusion"])
                    conclusion = self.ingot("export b").stdout
                    self.assertEqual(self.holds(conclusion), row["kind"] == "positive")

    def test_each_member_of_a_container_is_an_rdfs_member(self):
        self.load(":bag rdf:_7 :a ; rdf:_120 :b ; rdf:_07 :c ; rdf:_7x :d .", "--ruleset rdfs")
        self.assertEqual(
            self.select("SELECT ?o { :bag rdfs:member ?o }"), [("<urn:a>",), ("<urn:b>",)]
        )

    def test_lists_have_any_length(self):
        def each(pattern, count=60):
            return " ".join(pattern.format(n, n + 1) for n in range(count))

        classes, properties = each(":c{}"), each(":p{}")
        data = f""":All owl:intersectionOf ({classes}) . :Any owl:unionOf ({classes}) .
            :far owl:propertyChainAxiom ({properties}) . :K owl:hasKey ({properties}) .
            :Few owl:oneOf ({each(":n{}")}) . {each(":x a :c{} .")} {each(":y a :c{1} .", 59)}
            {each(":n{0} :p{0} :n{1} .")} :k1 a :K . :k2 a :K . :k3 a :K . :k3 :p59 0 .
            {each(":k1 :p{0} {0} . :k2 :p{0} {0} .")} {each(":k3 :p{0} {0} .", 59)}"""
        self.load(data, "--ruleset owl2-rl-optimized --check-consistency")
        self.assertEqual(self.select("SELECT * { ?x a :All }"), [("<urn:x>",)])
        self.assertTrue(self.holds(":y a :Any . :n59 a :Few"))
        self.assertEqual(self.select("SELECT * { ?x :far ?y }"), [("<urn:n0>", "<urn:n60>")])
        self.assertEqual(
            self.select("SELECT * { :k1 owl:sameAs ?x }"), [("<urn:k1>",), ("<urn:k2>",)]
        )
        for kind, members, clash, check in (
            ("AllDifferent", classes, ":c3 owl:sameAs :c59", "eq-diff2"),
            ("AllDisjointClasses", classes, ":x a :c3, :c59", "cax-adc"),
            ("AllDisjointProperties", properties, ":x :p3 1 ; :p59 1", "prp-adp"),
        ):
            data = f"[] a owl:{kind} ; owl:members ({members}) . :x a :c3 ; :p3 1 ."
            options = "--ruleset owl2-rl --check-consistency"
            self.load(data, options)
            self.assertIn(check, self.load(f"{data} {clash} .", options, status=1))

    def test_owl2_ql_finds_what_an_unnamed_value_implies(self):
        self.load(
            """:Parent rdfs:subClassOf [ owl:onProperty :child ; owl:someValuesFrom :Person ] .
            :child rdfs:subPropertyOf [ owl:inverseOf :relative ] . :relative rdfs:range :Kin .
            :ann a :Parent .""",
            "--ruleset owl2-ql",
        )
        self.assertTrue(self.holds(":ann a :Kin"))

    def test_a_literal_as_subject_takes_part_and_is_not_published(self):
        self.load(":p owl:inverseOf :q . :q rdfs:range :C . :x :p 1 .", "--ruleset rdfsplus")
        self.assertTrue(self.holds(":x a :C"))
        self.assertFalse(self.holds("?s :q ?o"))
        self.ingot("scan a")

    def test_a_failed_check_is_named_with_its_statements_and_leaves_nothing(self):
        data = ":Cat owl:disjointWith :Dog . :Pug rdfs:subClassOf :Dog . :tom a :Cat, :Pug ."
        message = self.load(data, "--ruleset owl-horst --check-consistency", status=1)
        self.assertRegex(message, r"(?s)inconsistent.*cax-dw.*<urn:tom> \S+type> <urn:Dog> \.")
        self.assertEqual(os.listdir(self.folder), ["in.trig"])
        self.assertIn("cax-dw", str(self.load("", "--ruleset owl-horst --check-consistency")))
        self.load(data, "--ruleset owl-horst")
        self.assertIn("cax-dw", self.ingot("rebuild a --check-consistency", status=1).stderr)
        self.assertIn("needs a rule set", self.load(data, "--check-consistency", status=2))
        self.assertIn("owl2-rl", self.load(data, "--ruleset owl3", status=2))

    def test_rules_that_do_not_terminate_are_named(self):
        # The first rule adds one node in each round, and the second squares their number.
        for rest in ("---\n y <urn:p> z", "u <urn:p> v\n ---\n y <urn:p> z"):
            self.write("r.pie", f"Rules {{ Id: onward\n x <urn:p> y\n {rest} }}")
            self.assertIn(
                "onward does not terminate", self.load(":a :p :b .", "--ruleset r.pie", status=1)
            )

    def test_the_report_counts_what_each_rule_inferred(self):
        self.write("r.pie", NODES)
        report = self.load(":a :knows :b, :c .", "--ruleset r.pie")
        counts = {rule["rule"]: rule["statements"] for rule in report["rules"]}
        self.assertEqual(counts, {"(axioms)": 1, "relation": 8, "knows-back": 2})
        self.assertEqual(report["inferred"], 11)
        self.assertEqual(json.loads(self.ingot("scan a --json").stdout)["inferred"], 11)

    def test_very_many_individuals_may_share_the_value_that_identifies_them(self):
        mailboxes = "".join(f':{n} :mailbox "" .\n' for n in range(50_000))
        self.load(f":mailbox a owl:InverseFunctionalProperty . {mailboxes}", "--ruleset owl-horst")
        self.assertEqual(self.select("SELECT (COUNT(*) AS ?n) { :7 owl:sameAs ?o }"), [("50000",)])

    @unittest.skipIf(SANITIZED, "a sanitizer adds to the resident memory")
    def test_a_long_transitive_chain_and_a_large_class_stay_within_memory(self):
        chain = "".join(f":{n} :p :{n + 1} .\n" for n in range(1200))
        options = "--ruleset owl2-rl-optimized --memory 64M"
        report = self.load(f":p a owl:TransitiveProperty . {chain}", options)
        self.assertEqual(
            self.select("SELECT (COUNT(*) AS ?n) { ?s :p ?o }"), [(str(1200 * 1201 // 2),)]
        )
        self.assertLess(report["peak_memory_bytes"], 64 << 20)
        names = "".join(f":{n} owl:sameAs :{n + 1} .\n" for n in range(300_000))
        report = self.load(f":7 a :C . {names}", options)
        self.assertLess(report["inferred"], 301_000)
        self.assertEqual(self.select("SELECT (COUNT(*) AS ?n) { ?s a :C }"), [("300001",)])
        self.assertLess(report["peak_memory_bytes"], 64 << 20)


def with_copies(triples):
    while True:
        same = {(s, o) for s, p, o in triples if p == SAME}
        same |= {(o, s) for s, o in same}
        more = {(a, SAME, b) for a, b in same} | triples
        for triple, (a, b), at in itertools.product(triples, same, range(3)):
            if triple[at] == a:
                more.add((*triple[:at], b, *triple[at + 1 :]))
        if more == triples:
            return triples
        triples = more


class SameAs(Case):
    def test_every_view_has_the_copies_of_a_simple_model(self):
        self.write("none.pie", "Rules { }")
        for seed in range(4):
            rng = random.Random(seed)
            names = [f"<urn:{n}>" for n in range(9)]
            graphs = ["", "", "<urn:g>"] if seed else [""]
            quads = {(*rng.choices(names, k=3), rng.choice(graphs)) for _ in range(12)}
            quads |= {(rng.choice(names), SAME, name, rng.choice(graphs)) for name in names[:4]}
            self.write("in.nq", "".join(" ".join(quad) + " .\n" for quad in quads))
            indexes = "spo,osp,cpso" if seed % 2 else "predicate-lists"
            self.ingot(f"load -o a --force in.nq --ruleset none.pie --indexes {indexes}")
            explicit = {quad[:3] for quad in quads}
            inferred = with_copies(explicit) - explicit
            own = {quad[:3] for quad in quads if not quad[3]} | inferred
            for template, options, triples in (
                ("{ %s }", "", explicit | inferred),
                ("{ %s }", "--default-graph own", own),
                ("{ %s }", "--explicit", explicit),
                ("FROM onto:implicit { %s }", "", inferred),
                ("{ GRAPH onto:implicit { %s } }", "", inferred),
                ("{ GRAPH onto:explicit { %s } }", "", explicit),
            ):
                with self.subTest(seed=seed, template=template, options=options):
                    self.check_patterns(template, options, triples, rng.choice(names[:4]))
            lines = {" ".join(filter(None, quad)) + " ." for quad in quads | inferred}
            self.assertEqual(
                sorted(self.ingot("export a --inferred").stdout.splitlines()), sorted(lines)
            )

    def check_patterns(self, template, options, triples, name):
        expected = {
            "?a ?b ?c": triples,
            f"{name} ?a ?b": {(p, o, "") for s, p, o in triples if s == name},
            f"?a {name} ?a": {(s, "", "") for s, p, o in triples if p == name and s == o},
            f"?a ?b {name} . ?c ?b ?a": {
                (a, b, c)
                for a, b, o in triples
                if o == name
                for c in {t[0] for t in triples}
                if (c, b, a) in triples
            },
            f"?a {SAME} {name} FILTER EXISTS {{ ?x ?a ?y }}": {
                (s, "", "")
                for s, p, o in triples
                if (p, o) == (SAME, name) and s in {t[1] for t in triples}
            },
        }
        union = " UNION ".join(
            f"{{ {{ {text} }} BIND({n} AS ?n) }}" for n, text in enumerate(expected)
        )
        rows = [(str(n), *row) for n, found in enumerate(expected.values()) for row in found]
        self.assertEqual(
            self.select(f"SELECT ?n ?a ?b ?c {template % union}", options), sorted(rows)
        )

    def test_it_can_be_disabled_for_a_query_or_an_image(self):
        data = ":a owl:sameAs :b ; a :C . :b a :D . :Both owl:intersectionOf (:C :D) ."
        self.load(data, "--ruleset owl-horst-optimized")
        self.assertEqual(self.select("SELECT * { ?s a :Both }"), [("<urn:a>",), ("<urn:b>",)])
        self.assertEqual(
            self.select("SELECT * FROM onto:disable-sameAs { ?s a :Both }"), [("<urn:a>",)]
        )
        for options in ("--ruleset owl-horst-optimized --disable-sameAs", "--ruleset rdfsplus"):
            self.load(data, options)
            self.assertFalse(self.holds(":b a :C"))

    def test_without_the_copies_a_constant_may_be_any_name_and_a_variable_only_one(self):
        self.load(":a owl:sameAs :b ; :p :c . :c :p :b .", "--ruleset owl-horst-optimized")
        a, c = ("<urn:a>",), ("<urn:c>",)
        for pattern, expected in (
            (":b :p ?x", [c]),
            (":b :p* ?x", [a, c]),
            ("?x :p+ :b", [a, c]),
            (":c :p+ :b . :b :p? :a . :b :p ?x", [c]),
            ("GRAPH onto:implicit { :c :p+ :b . :c :p ?x }", [a]),
            ("GRAPH onto:explicit { :b :p* ?x }", [("<urn:b>",)]),
            ("?x :p :c VALUES ?x { :a :b }", [a]),
            ("{ SELECT * { ?x :p :c } LIMIT 9 } VALUES ?x { :a :b }", [a]),
            ("?x :p :c FILTER(?x = :b)", []),
        ):
            with self.subTest(pattern):
                query = f"SELECT ?x FROM onto:disable-sameAs {{ {pattern} }}"
                self.assertEqual(self.select(query), expected)
        self.assertIn((*a, "<urn:p>", *c), self.select("DESCRIBE :b FROM onto:disable-sameAs"))

    def test_a_new_node_may_be_the_same_as_a_blank_node_with_any_label(self):
        self.write("r.pie", f"Rules {{ Id: twin\n x <urn:p> y\n ---\n n {SAME} x }}")
        for label, options in itertools.product("ax", ("", "--shared-blank-nodes")):
            with self.subTest(label=label, options=options):
                self.load(f"_:{label} :p 1 .", f"--ruleset r.pie {options}")
                names = self.select("SELECT ?s { ?s :p 1 }")
                self.assertGreater(len(names), 1)
                self.assertEqual(
                    self.select("SELECT ?a ?b { ?a owl:sameAs ?b }"),
                    [a + b for a in names for b in names],
                )

    def test_from_named_gives_the_pseudo_graphs_their_names(self):
        self.load(":a owl:sameAs :b . :g { :a :p 1 }", "--ruleset owl2-rl")
        query = """SELECT ?g ?s FROM NAMED onto:explicit FROM NAMED onto:implicit
            { GRAPH ?g { ?s :p 1 } }"""
        self.assertEqual(
            self.select(query),
            [("<http://www.ontotext.com/implicit>", "<urn:b>"), ("<urn:g>", "<urn:a>")],
        )

    def test_literals_stay_apart_and_a_blank_node_is_never_a_predicate(self):
        self.load(
            ":p a owl:FunctionalProperty ; owl:sameAs [] . :a :p 1, 2 . :b :p 1 .",
            "--ruleset owl-max",
        )
        self.assertEqual(
            self.select("SELECT ?p ?o { :b ?p ?o FILTER isLiteral(?o) }"), [("<urn:p>", "1")]
        )
        self.ingot("export a --inferred -o a.ttl --verify")


class Changes(Case):
    def test_each_change_gives_the_image_of_a_fresh_load(self):
        schema = ":knows rdfs:domain :Person ; a owl:SymmetricProperty . :a :knows [] ."
        more = ":g { :a owl:sameAs :b . :b :knows :c }"
        self.write("schema.trig", PREFIXES + schema)
        self.write("more.trig", PREFIXES + more)
        self.write("blank.trig", PREFIXES + "[] :knows :b .")
        self.write("renamed.trig", PREFIXES + more.replace(":b", ":0"))
        self.write("nodes.pie", NODES)
        for ruleset in ("owl2-rl", "nodes.pie"):
            option = f"--ruleset {ruleset} --indexes spo,literals"
            self.ingot(f"load -o a --force schema.trig {option}")
            self.ingot("load -o blank --force blank.trig")
            for change, inputs in (
                ("load -o a --append more.trig", "schema.trig more.trig"),
                ("replace a urn:b urn:0", "schema.trig renamed.trig"),
                ("remove a renamed.trig", "schema.trig"),
                ("merge -o a a blank --force", "schema.trig blank.trig"),
                ("load -o a --append more.trig", "schema.trig blank.trig more.trig"),
                ("remove a --graph urn:g", "schema.trig blank.trig"),
            ):
                self.ingot(change)
                self.ingot(f"load -o fresh --force {inputs} {option}")
                self.assertTrue(self.content("a") == self.content("fresh"), f"{ruleset}: {change}")
            before = self.ingot("export a --inferred").stdout
            self.ingot("compact a")
            self.ingot("scan a")
            self.assertEqual(self.ingot("export a --inferred").stdout, before)

    def test_rebuild_changes_the_rule_set(self):
        self.write("in.ttl", PREFIXES + ":a owl:sameAs :b ; :knows [] .")
        self.write("nodes.pie", NODES)
        self.ingot("load -o a in.ttl")
        for options in ("rdfs", "nodes.pie --indexes ops", "owl-max --disable-sameAs", "empty"):
            self.ingot(
                f"rebuild a --ruleset {options}", *(["--drop", "ops"] * ("ops" not in options))
            )
            self.ingot(f"load -o fresh --force in.ttl --ruleset {options}")
            self.assertTrue(self.content("a") == self.content("fresh"), options)

    def test_images_with_different_rule_sets_merge_only_into_a_chosen_one(self):
        self.load(":a :p :b .", "--ruleset rdfs")
        self.ingot("load -o b in.trig --ruleset owl2-ql")
        self.assertIn("--ruleset", self.ingot("merge -o c a b", status=2).stderr)
        self.ingot("merge -o c a b --ruleset rdfs")
        self.assertTrue(self.content("c") == self.content("a"))


if __name__ == "__main__":
    unittest.main()
