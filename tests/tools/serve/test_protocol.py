"""The SPARQL 1.1 Protocol and RDF4J's routes."""

import itertools
import json
import random
import unittest
from urllib.parse import quote, unquote, urlencode

from serving import FORM, FOUNDRY, NUMBERS, ROOT, SAMPLE, ServerTest, ingot

SYMBOLS = "SELECT ?symbol { ?metal :symbol ?symbol } ORDER BY ?symbol"
ALL = "CONSTRUCT WHERE { ?s ?p ?o }"
JSON, XML = "application/sparql-results+json", "application/sparql-results+xml"


class Queries(ServerTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.image = cls.load("foundry", SAMPLE.read_text(encoding="utf-8"))
        cls.server = cls.serve_for_class(cls.image)

    def test_a_query_may_be_sent_in_the_url_a_form_or_the_body(self):
        query = 'SELECT ?s { ?s rdfs:label ?l FILTER(?l = "銅"@ja && "a+b&c%" != "") }'
        for response in (
            self.server.query(query),
            self.server.post(urlencode({"query": query}), f"{FORM}; charset=UTF-8"),
            self.server.post(query.encode(), "Application/SPARQL-Query;charset=utf-8"),
        ):
            self.assertEqual((response.type, response.rows()), (JSON, [(FOUNDRY + "copper",)]))

    def test_characters_that_a_browser_leaves_unencoded_in_a_url_are_kept(self):
        query = quote('SELECT ?s { ?s :symbol ?x FILTER(?x = "Sn") }', safe="?={}:()")
        response = self.server.request("GET", f"{self.server.endpoint}?query={query}")
        self.assertEqual(response.rows(), [(FOUNDRY + "tin",)])

    def test_a_long_query_is_accepted_in_a_url_and_in_a_form(self):
        query = f"SELECT (COUNT(*) AS ?n) {{ VALUES ?x {{ {':tin ' * 20_000} }} ?x :symbol ?s }}"
        self.assertEqual(self.server.query(query).rows(), [("20000",)])
        self.assertEqual(self.server.post(urlencode({"query": query}), FORM).rows(), [("20000",)])

    def test_each_format_is_what_the_command_line_writes(self):
        solutions = {JSON: "json", XML: "xml", "text/csv": "csv", "text/plain": "table"}
        solutions["text/tab-separated-values"] = "tsv"
        statements = {"text/turtle": "ttl", "application/n-triples": "nt", "text/n3": "n3"}
        statements |= {"application/rdf+xml": "rdfxml", "application/ld+json": "jsonld"}
        statements |= {"application/trig": "trig", "application/trix": "trix", JSON: "json"}
        for query, formats in ((SYMBOLS, solutions), ("ASK {}", solutions), (ALL, statements)):
            for media_type, name in formats.items():
                with self.subTest(query=query, format=name):
                    response = self.server.query(query, media_type)
                    self.assertEqual(response.type, media_type)
                    expected = ingot("query", self.image, query, "--format", name).stdout
                    self.assertEqual(response.text.splitlines(), expected.splitlines())

    def test_negotiation(self):
        browser = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"
        for query, accept, parameters, expected in (
            (SYMBOLS, "*/*", {}, JSON),
            (SYMBOLS, "text/*", {}, "text/csv"),
            (SYMBOLS, f"{JSON};q=0.5, {XML} ; q=.6", {}, XML),
            (SYMBOLS, f"{JSON};q=0, */*", {}, XML),
            (SYMBOLS, "*/*, TEXT/CSV", {}, "text/csv"),
            (SYMBOLS, "application/json", {}, "application/json"),
            (SYMBOLS, browser, {}, "application/xml"),
            (SYMBOLS, browser, {"format": "csv"}, "text/csv"),
            (SYMBOLS, XML, {"format": "json"}, XML),
            (SYMBOLS, XML, {"Accept": "text/csv"}, "text/csv"),
            (ALL, None, {}, "text/turtle"),
            (ALL, f"{XML}, application/rdf+xml", {}, "application/rdf+xml"),
            (ALL, "application/rdf+xml", {"format": "xml"}, "application/rdf+xml"),
        ):
            with self.subTest(accept=accept, parameters=parameters):
                self.assertEqual(self.server.query(query, accept, **parameters).type, expected)
        self.assertEqual(self.server.query("ASK {}", "text/boolean").text, "true")
        self.assert_error(self.server.query(SYMBOLS, "text/turtle"), 406, "text/csv")

    def test_the_dataset_of_a_request_replaces_that_of_its_query(self):
        metals, castings = FOUNDRY + "metals", FOUNDRY + "castings"
        ask = "SELECT DISTINCT ?g ?t FROM :castings { { ?s a ?t } UNION { GRAPH ?g { ?s ?p 22 } } }"
        self.assertEqual(self.server.query(ask).rows(), [(None, FOUNDRY + "Casting")])
        dataset = {"default-graph-uri": [metals, ""], "named-graph-uri": [castings, metals]}
        expected = [(None, FOUNDRY + "Alloy"), (None, FOUNDRY + "Metal"), (metals, None)]
        self.assertCountEqual(self.server.query(ask, **dataset).rows(), expected)
        path = f"{self.server.endpoint}?{urlencode(dataset, doseq=True)}"
        self.assertCountEqual(self.server.post(ask, path=path).rows(), expected)

    def test_the_default_graph_can_exclude_the_named_graphs(self):
        self.assertEqual(self.serve(self.image, "--default-graph", "own").query(SYMBOLS).rows(), [])

    def test_the_parameters_of_rdf4j(self):
        query = self.server.query
        self.assertEqual(query(SYMBOLS, limit=1, queryLn="SPARQL").rows(), [("Cu",)])
        self.assertEqual(query(SYMBOLS, offset=1).rows(), [("Sn",)])
        self.assertEqual(query(SYMBOLS, **{"$metal": f"<{FOUNDRY}tin>"}).rows(), [("Sn",)])
        relative = query("SELECT ?s { <tin> <symbol> ?s }", baseURI=FOUNDRY)
        self.assertEqual(relative.rows(), [("Sn",)])
        [(part,)] = query("SELECT ?part { ?part :percent 22 }").rows()
        bound = query("SELECT ?metal { ?part :metal ?metal }", **{"$part": f"_:{part}"})
        self.assertEqual(bound.rows(), [(FOUNDRY + "tin",)])
        one = query("CONSTRUCT WHERE { ?s :symbol ?o }", "text/plain", **{"$o": '"\\u0053n"'})
        self.assertEqual(one.text, f'<{FOUNDRY}tin> <{FOUNDRY}symbol> "Sn" .\n')

    def test_a_plan_a_warning_and_a_download(self):
        plan = ingot("query", self.image, SYMBOLS, "--explain").stdout
        self.assertEqual(self.server.query(SYMBOLS, explain="true").text, plan)
        response = self.server.query("SELECT (:größe(1) AS ?x) {}", format="tsv", download="true")
        self.assertIn("größe", unquote(response.headers["Ingot-Warnings"]))
        self.assertEqual(response.headers.get_filename(), "foundry.tsv")

    def test_an_invalid_request_gets_a_specific_error(self):
        server, query = self.server, self.server.query
        for response, status, words in (
            (query("SELECT *\n{ ?s ?p }"), 400, "MALFORMED QUERY: query:2:9: error"),
            (query("ASK " + "{" * 100_000), 400, "levels of nesting"),
            (query(b"ASK { ?s ?p '\xff' }"), 400, "UTF-8"),
            (query("ASK { SERVICE :x {} }"), 400, "SERVICE"),
            (query("CLEAR ALL"), 400, "read-only"),
            (query(["ASK {}", "ASK {}"]), 400, "more than once"),
            (server.get(server.endpoint), 400, "query is missing"),
            (server.post("ASK {}", FORM), 400, "application/sparql-query"),
            (server.post("ASK {}", path=f"{server.endpoint}?query=x"), 400, "both"),
            (server.post("ASK {}", "text/plain"), 415, "Content-Type"),
            (server.post("CLEAR ALL", "application/sparql-update"), 403, "read-only"),
            (server.post("update=CLEAR+ALL", FORM), 403, "read-only"),
            (query("ASK {}", infer="yes"), 400, "true or false"),
            (query("ASK {}", limit="-1"), 400, "non-negative integer"),
            (query("ASK {}", timeout="nan"), 400, "seconds"),
            (query("ASK {}", timeout=""), 400, "seconds"),
            (query("ASK {}", queryLn="serql"), 400, "SPARQL"),
            (query("ASK {}", baseURI="a b"), 400, "absolute IRI"),
            (query(SYMBOLS, distinct="true"), 400, "SELECT DISTINCT"),
            (query("ASK {}", **{"named-graph-uri": "<a:b>"}), 400, "angle brackets"),
            (query("ASK {}", **{"$x": "<a:b> } #"}), 400, "not an RDF term"),
            (query("ASK {}", **{"$x": '<<( <a:> <a:> "\\q" )>>'}), 400, "not an RDF term"),
            (query("ASK {}", **{"$x": b"_:\xff"}), 400, "not an RDF term"),
            (query("ASK {}", **{'$x"': "<a:b>"}), 400, "not a valid variable name"),
            (server.get("/repositories/other", query="ASK {}"), 404, "no repository"),
            (server.get("/page/..%2F..%2Fmanifest"), 404, "no resource at"),
        ):
            with self.subTest(words):
                self.assert_error(response, status, words)

    def test_nothing_can_be_written(self):
        for method, route in itertools.product(
            ("POST", "PUT", "DELETE"), ("/statements", "/namespaces/rdfs")
        ):
            response = self.server.request(method, self.server.endpoint + route, "<a:> <a:> <a:> .")
            self.assert_error(response, 405, "read-only")
            self.assertEqual(response.headers["Allow"], "GET, HEAD, OPTIONS")


class Routes(ServerTest):
    def test_the_repositories_are_listed_with_their_ids_and_counts(self):
        configured = self.load(
            "storage", "<a:> <a:> 1 .", "--config", ROOT / "configs/repository.ttl"
        )
        odd = self.load("my books?", "<a:g> { <a:> <a:> 1, 2 }")
        server = self.serve(configured, f"{odd}/", f"again={odd}")
        self.assertEqual(server.get("/protocol").text, "12")
        rows = server.get("/repositories").rows()
        self.assertEqual(
            [(row[0].removeprefix(server.url), row[1], *row[3:9]) for row in rows],
            [
                ("/repositories/sample", "sample", "true", "false", "1", "0", "2", "0"),
                ("/repositories/my%20books%3F", "my books?", "true", "false", "2", "0", "4", "1"),
                ("/repositories/again", "again", "true", "false", "2", "0", "4", "1"),
            ],
        )
        self.assertEqual(server.get("/repositories/my%20books%3F/size").text, "2")
        self.assertIn("both have the id", ingot("serve", odd, odd, status=2).stderr)

    def test_a_title_comes_from_the_configuration(self):
        config = self.folder / "titled.ttl"
        label = '<http://www.w3.org/2000/01/rdf-schema#label> "The \\"best\\" books" ;'
        template = (ROOT / "configs/repository.ttl").read_text()
        config.write_text(template.replace('"sample" ;', f'"sample" ; {label}'))
        [row] = self.serve(self.load("titled", "", "--config", config)).get("/repositories").rows()
        self.assertEqual(row[2], 'The "best" books')

    def test_contexts_namespaces_and_predicates(self):
        server = self.serve(self.load("foundry", SAMPLE.read_text(encoding="utf-8")))
        here = server.endpoint
        self.assertEqual(
            server.get(f"{here}/contexts", "text/csv").text.split(),
            ["contextID", FOUNDRY + "castings", FOUNDRY + "metals"],
        )
        self.assertIn(("", FOUNDRY), server.get(f"{here}/namespaces").rows())
        xsd = server.get(f"{here}/namespaces/xsd").text
        self.assertEqual(xsd, "http://www.w3.org/2001/XMLSchema#")
        self.assert_error(server.get(f"{here}/namespaces/no"), 404, "no prefix")
        counts = server.query("SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p").rows()
        self.assertCountEqual(server.get(f"{here}/predicates").rows(), counts)
        merged = server.get(f"{here}/statements", "application/n-triples").text
        self.assertCountEqual(
            merged.splitlines(), server.query(ALL, "text/plain").text.splitlines()
        )

    def test_statements_load_again_with_their_graphs(self):
        image = self.load("foundry", SAMPLE.read_text(encoding="utf-8"))
        server = self.serve(image)
        for name in ("nq", "trig", "trix", "jsonld", "brf"):
            dump = self.folder / f"dump.{name}"
            dump.write_bytes(server.get(f"{server.endpoint}/statements", format=name).body)
            ingot("load", "-o", self.folder / "copy", dump, "--format", name, "--force")
            self.assertEqual(ingot("diff", image, self.folder / "copy", "--quiet").returncode, 0)

    def test_statements_and_size_agree_with_a_filter_of_random_statements(self):
        generator = random.Random(1)
        nodes = ["<a:1>", "<a:2>", "<a:3>", "_:b"]
        objects = [*nodes, '"x"', '"x"@en', '"a \\"b\\"\\n"', "<<( _:b <a:1> <a:2> )>>"]
        places = (nodes, nodes[:3], objects, ["", "<a:1>", "<a:g>", "_:b"])
        quads = {tuple(map(generator.choice, places)) for _ in range(150)}

        def lines(chosen):
            return [" ".join([*filter(None, quad), "."]) for quad in chosen]

        source = self.folder / "random.nq"
        source.write_text("\n".join(lines(quads)))
        ingot("load", "-o", self.folder / "random", source, "--shared-blank-nodes")
        server = self.serve(self.folder / "random")
        for _ in range(150):
            terms = [
                generator.choice([None, generator.choice([*p, "<a:none>"])]) for p in places[:3]
            ]
            graphs = generator.choices([*places[3], "<a:none>"], k=generator.randrange(3))
            context = [graph or "null" for graph in graphs]
            given = {k: v for k, v in zip(("subj", "pred", "obj"), terms, strict=True) if v}
            inside = [quad for quad in quads if not graphs or quad[3] in graphs]
            found = [q for q in inside if all(t in (None, q[i]) for i, t in enumerate(terms))]
            with self.subTest(given=given, context=context):
                response = server.get(f"{server.endpoint}/statements", context=context, **given)
                self.assertCountEqual(response.text.splitlines(), lines(found))
                size = server.get(f"{server.endpoint}/size", context=context)
                self.assertEqual(size.text, str(len(inside)))

    def test_inferred_statements_are_included_by_default_but_never_counted_in_size(self):
        explicit = [
            "<a:Bell> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <a:Casting> .",
            "<a:y> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <a:Bell> <a:g> .",
            "<a:y> <http://www.w3.org/2002/07/owl#sameAs> <a:x> <a:g> .",
        ]
        source = self.folder / "bells.nq"
        source.write_text("\n".join(explicit))
        ingot("load", "-o", self.folder / "bells", source, "--ruleset", "owl-horst")
        server = self.serve(self.folder / "bells")
        size, statements = f"{server.endpoint}/size", f"{server.endpoint}/statements"
        sizes = [server.get(size, context=graphs).text for graphs in ([], "null", "<a:g>")]
        self.assertEqual(sizes, ["3", "1", "2"])
        self.assertCountEqual(server.get(statements, infer="false").text.splitlines(), explicit)
        self.assertLess(set(explicit), set(server.get(statements).text.splitlines()))
        found = server.get(statements, obj="<a:Casting>", subj="<a:x>").text
        self.assertIn("#type> <a:Casting>", found)
        query = "SELECT ?s { ?s a <a:Casting> }"
        self.assertCountEqual(server.query(query).rows(), [("a:x",), ("a:y",)])
        self.assertEqual(server.query(query, infer="false").rows(), [])
        self.assertEqual(server.get(f"{server.endpoint}/contexts").rows(), [("a:g",)])

    def test_the_limit_on_results_of_a_configuration_is_applied_and_announced(self):
        config = self.folder / "limited.ttl"
        template = (ROOT / "configs/repository.ttl").read_text()
        config.write_text(template.replace('results "0"', 'results "3"'))
        server = self.serve(self.load("limited", NUMBERS, "--config", config))
        for limit, truncated in ((3, None), (4, "true")):
            response = server.query(f"SELECT * {{ ?s ?p ?o }} LIMIT {limit}")
            self.assertEqual(len(response.rows()), 3)
            self.assertEqual(response.headers["Ingot-Result-Limit"], "3")
            self.assertEqual(response.headers["Ingot-Truncated"], truncated)
        self.assertEqual(server.get(f"{server.endpoint}/statements").text.count("\n"), 10_000)
        self.assertIs(json.loads(server.query("ASK {}").body)["boolean"], True)


if __name__ == "__main__":
    unittest.main()
