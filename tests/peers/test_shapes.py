"""The data conforms to the shapes recovered from it, by pySHACL and PyShEx, and only just.

The ontology is tried with owlrl. $GRAPHS asks for a longer run.
"""

import json
import logging
import os
import random
import sys
import unittest
from pathlib import Path

import owlrl
import pyshacl
import rdflib
from pyshex import ShExEvaluator
from rdflib import OWL, RDF, RDFS, URIRef

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools/analysis"))
from graphs import ImageTest, n_triples, random_graph, triples  # noqa: E402

GRAPHS = int(os.environ.get("GRAPHS", "6"))
ODD = """PREFIX : <http://e/> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX owl: <http://www.w3.org/2002/07/owl#>
:x a :A, <http://e/other#A>, owl:NamedIndividual ; :age "many"^^xsd:integer, 1.5 ;
    :knows :y, :z, [] .
:y a [ rdfs:subClassOf :A ] ; :name "Y"@en, "Y"^^:own ; :list (1 2) .
:z a owl:NamedIndividual . :w a :external ; <http://e/p?q=1> :x ; :sees :z .
:A rdfs:subClassOf [ rdfs:subClassOf :Top ] . :Top a owl:Class ."""

# It reports each ill-typed literal, with a traceback.
logging.getLogger("rdflib.term").setLevel(logging.ERROR)


def parsed(text):
    return rdflib.Graph().parse(data=text, format="turtle")


def conforms_to_shacl(shapes, data, _classes):
    return pyshacl.validate(data, shacl_graph=parsed(shapes), abort_on_first=True)[0]


def conforms_to_shex(shapes, data, classes):
    evaluator = ShExEvaluator(rdf=data, schema=shapes)
    return all(
        result.result
        for node, kind in data.subject_objects(RDF.type)
        if str(kind) in classes
        for result in evaluator.evaluate(focus=[node], start=kind)
    )


VALIDATORS = {"shacl": conforms_to_shacl, "shex": conforms_to_shex}


class ShapesTest(ImageTest):
    def try_shapes(self, data, words):
        """Returns how many removals were tried."""
        report = json.loads(self.ingot("structure", *words, "--json"))
        classes = {it["class"] for it in report["classes"] if it["class"].startswith("http")}

        def instances(name):
            below = {URIRef(name)}
            if report["simplified"]:
                below = set(data.transitive_subjects(RDFS.subClassOf, URIRef(name)))
            return sorted(node for kind in below for node in data.subjects(RDF.type, kind))

        # For a required property, all its values; for a required link to a class, only those.
        removals = []
        for it in report["properties"] + report["links"]:
            if it["forward"][0] == "1" and {it["class"], it.get("target", it["class"])} <= classes:
                used = data.triples((instances(it["class"])[0], URIRef(it["predicate"]), None))
                removals.append(
                    [t for t in used if "target" not in it or t[2] in instances(it["target"])]
                )
        removals = random.Random(1).sample(removals, min(4, len(removals)))
        for name, conforms in VALIDATORS.items():
            shapes = self.ingot("structure", *words, "--format", name)
            self.assertTrue(conforms(shapes, data, classes), shapes)
            for removed in removals:
                self.assertFalse(conforms(shapes, data - removed, classes), (removed, shapes))
        return len(removals)

    def test_random_graphs_conform_until_a_required_statement_is_removed(self):
        graphs = [random_graph(seed, size=20, predicates=3) for seed in range(GRAPHS)]
        removals = 0
        for graph, words in zip(graphs, self.load(graphs), strict=True):
            for options in ((), ("--simplify",)):
                removals += self.try_shapes(parsed(n_triples(graph)), words + options)
        self.assertGreater(removals, 4 * GRAPHS)

    def test_odd_data_conforms(self):
        self.load_text(ODD)
        for options in ((), ("--simplify", "--drop-owl-classes"), ("--all-predicates",)):
            self.assertGreater(self.try_shapes(parsed(ODD), ("image", *options)), 0)

    def test_a_value_too_many_or_of_another_kind_does_not_conform(self):
        graph = triples("x a A, x p 1, x q y, x q z, x r y, x r 2, y a B, z a B, x s out")
        [words] = self.load([graph])
        classes = {"http://e/A", "http://e/B"}
        for name, conforms in VALIDATORS.items():
            shapes = self.ingot("structure", *words, "--format", name)
            for added, allowed in {
                "x q w, w a B": True,
                "x p 2": False,
                "x q x": False,
                # PyShEx does not count the values of an EXTRA predicate.
                "x r z": name == "shex",
                "out a B": False,
            }.items():
                data = parsed(n_triples(graph | triples(added)))
                self.assertEqual(conforms(shapes, data, classes), allowed, (name, added))

    def test_the_ontology_entails_nothing_new_about_the_resources(self):
        graphs = [random_graph(seed, size=12) for seed in range(GRAPHS // 2)]
        for graph, words in zip(graphs, self.load(graphs), strict=True):
            data = parsed(n_triples(graph))
            text = self.ingot("structure", *words, "--format", "owl", "--reverse-cardinalities")
            closure = data + parsed(text)
            self.assertIn((None, RDF.type, OWL.Restriction), closure)
            owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closure)
            for s, p, o in closure:
                if str(s).startswith("http://e/r") and str(o).startswith("http://e/") and s != o:
                    self.assertNotEqual(p, OWL.sameAs)
                    if p == RDF.type:
                        self.assertIn(o, list(data.objects(s, RDF.type / (RDFS.subClassOf * "*"))))


if __name__ == "__main__":
    unittest.main()
