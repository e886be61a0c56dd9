"""`ingot serve` with SPARQLWrapper, rdflib's SPARQLStore and curl."""

import itertools
import json
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import SPARQLWrapper
from rdflib import RDF, RDFS, Dataset, Graph, Literal, Namespace
from rdflib.compare import isomorphic
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper.SPARQLExceptions import EndPointNotFound, QueryBadFormed

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tools/serve"))
from serving import ENDLESS, FOUNDRY, NUMBERS, SAMPLE, TIMEOUT_SECONDS, ServerTest  # noqa: E402

F = Namespace(FOUNDRY)
LABELS = f"SELECT ?label {{ <{F.tin}> <{RDFS.label}> ?label }} ORDER BY STR(?label)"
TIN = ["tin", "étain", "олово"]
ALL = "CONSTRUCT WHERE { ?s ?p ?o }"


class Clients(ServerTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        foundry = cls.load("foundry", SAMPLE.read_text(encoding="utf-8"))
        cls.server = cls.serve_for_class(foundry, cls.load("numbers", NUMBERS))
        cls.url = cls.server.url + cls.server.endpoint
        # What rdflib itself reads in the file.
        cls.dataset = Dataset()
        cls.dataset.parse(SAMPLE, format="trig")
        cls.union = Graph()
        for subject, predicate, value, _ in cls.dataset.quads():
            cls.union.add((subject, predicate, value))


class Wrapper(Clients):
    def wrapper(self, query, return_format=SPARQLWrapper.JSON, url=None):
        wrapper = SPARQLWrapper.SPARQLWrapper(url or self.url, returnFormat=return_format)
        wrapper.setTimeout(TIMEOUT_SECONDS)
        wrapper.setQuery(query)
        return wrapper

    def test_select_by_each_method(self):
        for method, encoding in (
            (SPARQLWrapper.GET, SPARQLWrapper.URLENCODED),
            (SPARQLWrapper.POST, SPARQLWrapper.URLENCODED),
            (SPARQLWrapper.POST, SPARQLWrapper.POSTDIRECTLY),
        ):
            wrapper = self.wrapper(LABELS)
            wrapper.setMethod(method)
            wrapper.setRequestMethod(encoding)
            rows = wrapper.queryAndConvert()["results"]["bindings"]
            self.assertEqual([row["label"]["value"] for row in rows], TIN)
            self.assertEqual(rows[1]["label"]["xml:lang"], "fr")

    def test_select_and_ask_in_each_format(self):
        document = self.wrapper(LABELS, SPARQLWrapper.XML).queryAndConvert()
        self.assertEqual([n.firstChild.data for n in document.getElementsByTagName("literal")], TIN)
        csv = self.wrapper(LABELS, SPARQLWrapper.CSV).queryAndConvert()
        self.assertEqual(csv.decode().split(), ["label", *TIN])
        tsv = self.wrapper(LABELS, SPARQLWrapper.TSV).queryAndConvert()
        self.assertEqual(tsv.decode().split()[:2], ["?label", '"tin"@en'])
        self.assertIs(self.wrapper("ASK { ?s ?p 'no' }").queryAndConvert()["boolean"], False)

    def test_construct_in_each_format(self):
        for name in (SPARQLWrapper.XML, SPARQLWrapper.RDFXML, SPARQLWrapper.JSONLD):
            self.assertTrue(isomorphic(self.wrapper(ALL, name).queryAndConvert(), self.union), name)
        for name in (SPARQLWrapper.TURTLE, SPARQLWrapper.N3):
            graph = Graph().parse(data=self.wrapper(ALL, name).queryAndConvert(), format=name)
            self.assertTrue(isomorphic(graph, self.union), name)

    def test_a_default_graph(self):
        for graph, expected in ((F.metals, 3), (F.castings, 0)):
            wrapper = self.wrapper(LABELS)
            wrapper.addParameter("default-graph-uri", str(graph))
            self.assertEqual(len(wrapper.queryAndConvert()["results"]["bindings"]), expected)

    def test_errors_become_its_exceptions(self):
        with self.assertRaisesRegex(QueryBadFormed, "query:1:12"):
            self.wrapper("SELECT * { ) }").query()
        with self.assertRaises(EndPointNotFound):
            self.wrapper(LABELS, url=f"{self.url}-2").query()


class Store(Clients):
    def test_a_graph_reads_as_the_file_does(self):
        for method, results in itertools.product(("GET", "POST", "POST_FORM"), ("xml", "json")):
            with self.subTest(method=method, results=results):
                store = SPARQLStore(self.url, method=method, returnFormat=results)
                metals = Graph(store, identifier=F.metals)
                expected = self.dataset.graph(F.metals)
                self.assertEqual(len(metals), len(expected))
                self.assertTrue(isomorphic(Graph() + metals, expected))
                self.assertEqual(set(metals.subjects(RDF.type, F.Metal)), {F.copper, F.tin})
                self.assertIn((F.copper, RDFS.label, Literal("銅", lang="ja")), metals)
                self.assertNotIn((F.harbourBell, None, None), metals)

    def test_graphs_bindings_and_construct(self):
        store = SPARQLStore(self.url)
        self.assertEqual(set(store.contexts()), {F.metals, F.castings})
        query = "SELECT ?kilograms { ?casting f:kilograms ?kilograms }"
        rows = store.query(query, initNs={"f": F}, initBindings={"casting": F.harbourBell})
        self.assertEqual([row.kilograms.toPython() for row in rows], [412])
        self.assertTrue(isomorphic(store.query(ALL).graph, self.union))


@unittest.skipUnless(shutil.which("curl"), "curl is not installed")
class Curl(Clients):
    def curl(self, *arguments, status=0):
        command = ["curl", "--silent", "--noproxy", "*", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, check=False, timeout=TIMEOUT_SECONDS)
        self.assertEqual(done.returncode, status)
        return done.stdout.decode()

    def test_the_three_ways_to_send_a_query(self):
        # A body this long makes curl wait for "100 Continue".
        long = self.folder / "long.rq"
        long.write_text(f"{LABELS} #{'.' * 2_000_000}")
        direct = ["-H", "Content-Type: application/sparql-query", "--data-binary", f"@{long}"]
        for arguments in (
            ["--get", "--data-urlencode", f"query={LABELS}"],
            ["--data-urlencode", f"query={LABELS}", "--compressed"],
            direct,
            [*direct, "-H", "Transfer-Encoding: chunked"],
        ):
            text = self.curl(self.url, "-H", "Accept: text/csv", *arguments)
            self.assertEqual(text.split(), ["label", *TIN])

    def test_the_routes_of_rdf4j(self):
        listed = json.loads(self.curl(f"{self.server.url}/repositories"))["results"]["bindings"]
        self.assertEqual([row["id"]["value"] for row in listed], ["foundry", "numbers"])
        self.assertEqual(self.curl(f"{self.url}/size"), str(len(list(self.dataset.quads()))))
        copy = Dataset()
        copy.parse(data=self.curl(f"{self.url}/statements?format=trig"), format="trig")
        for name in (F.metals, F.castings):
            self.assertTrue(isomorphic(copy.graph(name), self.dataset.graph(name)))

    def test_failures_show_in_the_exit_status(self):
        self.curl(self.url, "--fail", "--data", "query=ASK", status=22)
        endless = ["--data-urlencode", f"query={ENDLESS}", "--output", "/dev/null"]
        self.curl(f"{self.server.url}/repositories/numbers?timeout=0.3", *endless, status=18)


if __name__ == "__main__":
    unittest.main(warnings="ignore")  # rdflib warns of its own use of its old names.
