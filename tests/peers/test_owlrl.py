"""Compares the rule sets owl2-rl and rdfs with PyPI's `owlrl`, on seeded random ontologies."""

import os
import random
import subprocess
import tempfile
import unittest
from pathlib import Path

import owlrl
from rdflib import OWL, RDF, RDFS, Graph, URIRef

INGOT = os.environ["INGOT"]
SEEDS = int(os.environ.get("INGOT_SEEDS", "25"))
PREFIXES = f"""@prefix : <urn:> . @prefix owl: <{OWL}> . @prefix rdfs: <{RDFS}> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
# C, P and I stand for any class, property and individual, and R for a new restriction.
ONE = '"1"^^xsd:nonNegativeInteger'
DATA = ["I P I", "I P I", "I a C"]
RDFS_AXIOMS = ["C rdfs:subClassOf C", "P rdfs:subPropertyOf P", "P rdfs:domain C", "P rdfs:range C"]
RESTRICTIONS = [
    "owl:someValuesFrom C",
    "owl:someValuesFrom owl:Thing",
    "owl:allValuesFrom C",
    "owl:hasValue I",
    f"owl:maxCardinality {ONE}",
    f"owl:maxQualifiedCardinality {ONE} ; owl:onClass C",
]
OWL_AXIOMS = [
    *RDFS_AXIOMS,
    *(
        f"P a owl:{kind}Property"
        for kind in ("Symmetric", "Transitive", "Functional", "InverseFunctional", "Object")
    ),
    *(f"R owl:onProperty P ; {text} ; owl:equivalentClass C" for text in RESTRICTIONS),
    "C a owl:Class",
    "I owl:sameAs I",
    "P owl:inverseOf P",
    "P owl:equivalentProperty P",
    "P owl:propertyChainAxiom ( P P )",
    "P owl:propertyChainAxiom ( P P P )",
    "C owl:intersectionOf ( C C C )",
    "C owl:unionOf ( C C )",
    "C owl:oneOf ( I I )",
    # owlrl does not compare the last property of a key.
    "C owl:hasKey ( :P0 :P0 )",
    "C owl:hasKey ( :P1 :P2 :P2 )",
]


def ontology(seed, axioms):
    chance = random.Random(seed)
    lines = []
    for number, line in enumerate(chance.choices(axioms, k=9) + chance.choices(DATA, k=12)):
        names = {"C": 7, "P": 4, "I": 9}
        words = [
            f":{word}{chance.randrange(names[word])}" if word in names else word
            for word in line.replace("R ", f":R{number} ").split()
        ]
        lines.append(" ".join(words) + " .")
    return PREFIXES + "\n".join(lines)


def about_the_data(graph):
    """owlrl says more of the vocabulary and of literals, and labels blank nodes otherwise."""

    def is_own(term):
        return isinstance(term, URIRef) and term.startswith("urn:")

    return {
        (s, p, o)
        for s, p, o in graph
        if is_own(s) and (is_own(o) or o in (OWL.Thing, RDF.Property, RDFS.Resource))
    }


class Owlrl(unittest.TestCase):
    def compare(self, ruleset, semantics, axioms, left_out=lambda triple: False):
        inferred = 0
        for seed in range(SEEDS):
            text = ontology(seed, axioms)
            theirs = Graph().parse(data=text, format="turtle")
            stated = len(theirs)
            owlrl.DeductiveClosure(semantics, axiomatic_triples=ruleset == "rdfs").expand(theirs)
            with tempfile.TemporaryDirectory(prefix="ingot-test-") as folder:
                image = Path(folder) / "image"
                load = [INGOT, "load", "-o", image, "-", "--format", "ttl", "--ruleset", ruleset]
                subprocess.run(
                    load, input=text.encode(), capture_output=True, check=True, timeout=60
                )
                export = subprocess.check_output(
                    [INGOT, "export", image, "--inferred", "--quiet"], timeout=60
                )
            ours = about_the_data(Graph().parse(data=export, format="nt"))
            differing = {t for t in ours ^ about_the_data(theirs) if not left_out(t)}
            self.assertEqual(
                {(t in ours, *map(str, t)) for t in differing}, set(), f"seed {seed}\n{text}"
            )
            inferred += len(ours) - stated
        self.assertGreater(inferred, 20 * SEEDS)

    def test_owl2_rl(self):
        # owlrl does not close a cycle of subclasses or subproperties, as scm-sco and scm-spo do.
        cyclic = (RDFS.subClassOf, RDFS.subPropertyOf, OWL.equivalentClass, OWL.equivalentProperty)
        self.compare(
            "owl2-rl", owlrl.OWLRL_Semantics, OWL_AXIOMS, lambda t: t[0] == t[2] and t[1] in cyclic
        )

    def test_rdfs(self):
        self.compare("rdfs", owlrl.RDFS_Semantics, RDFS_AXIOMS)


if __name__ == "__main__":
    unittest.main()
