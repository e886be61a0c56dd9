"""R2RML and the Direct Mapping, as they must work on every database. To be mixed into a MapCase."""

import csv
import json
import os
import random
import tarfile
from pathlib import Path
from urllib.parse import quote

from map_case import BASE, ROOT, sql_text, triples_map

PEOPLE = """
    CREATE TABLE team (id INTEGER PRIMARY KEY, name TEXT);
    CREATE TABLE person (id INTEGER PRIMARY KEY, page TEXT, team INTEGER REFERENCES team);
    INSERT INTO team VALUES (1, 'red'), (2, NULL);
    INSERT INTO person VALUES (1, 'urn:a', 1), (2, 'a b', 2), (3, NULL, NULL), (4, 'rel', 1);"""
BY_ID = 'rr:template "{id}"'
PAGE = 'rr:column "page" ; rr:termType rr:IRI'


def joined(parent, *pairs):
    conditions = (f' ; rr:joinCondition [ rr:child "{a}" ; rr:parent "{b}" ]' for a, b in pairs)
    return f"rr:parentTriplesMap <#{parent}>" + "".join(conditions)


def iri_safe(text):
    # Of the characters that the tests use, these are beyond ASCII and allowed in an IRI.
    return "".join(c if c in "é漢😀" else quote(c, safe="") for c in text)


class R2rmlCases:
    def run_w3c_cases(self, script_column, wanted):
        """Returns the number of cases that ran."""
        archive = Path(os.environ.get("INGOT_SHARED", ROOT / "../shared")) / "data/r2rml.tar.xz"
        if not archive.exists():
            self.skipTest(f"there is no {archive}")
        with tarfile.open(archive) as files:
            files.extractall(self.folder)
        suite, databases = self.folder / "r2rml", {}
        with open(suite / "index.tsv", encoding="utf-8") as index:
            cases = [case for case in csv.DictReader(index, delimiter="\t") if wanted(case)]
        for case in cases:
            script = suite / case[script_column]
            if script not in databases:
                databases[script] = self.database(script.read_text(encoding="utf-8"))
            args = [databases[script], "--base", case["base"]]
            args += ["--mapping", suite / case["mapping"]] if case["kind"] != "direct" else []
            with self.subTest(case["name"]):
                if case["kind"] == "error":
                    self.assertIn("<TriplesMap1>", self.map_error(*args))
                else:
                    self.map(*args)
                    self.assert_same_as_file(suite / case["expected"])
        return len(cases)

    def test_random_values_and_joins_match_a_model(self):
        rng = random.Random(1)

        def value():
            letters = rng.choices("aZ0-._~ /%:;'\"\\{}<\n\té漢😀\ue000\x7f", k=rng.randrange(3))
            return None if rng.random() < 0.15 else "".join(letters)

        rows = {table: [(value(), value(), value()) for _ in range(300)] for table in "cp"}
        script = ""
        for table, its_rows in rows.items():
            script += f"CREATE TABLE {table} (a TEXT, b TEXT, k TEXT);"
            for row in its_rows:
                values = ", ".join("NULL" if text is None else sql_text(text) for text in row)
                script += f"INSERT INTO {table} VALUES ({values});"
        child = triples_map(
            "c",
            'rr:template "c/{a}/{b}"',
            'rr:column "k" ; rr:language "de-AT"',
            r'rr:template "\\{{k}\\}" ; rr:termType rr:Literal',
            'rr:column "k" ; rr:termType rr:BlankNode',
            joined("P", ("k", "b")),
        )
        parent = triples_map("p", 'rr:template "urn:p:{a}"', name="P")
        report = self.map(self.database(script), *self.mapping(child, parent))

        expected = ""
        for a, b, k in (row for row in rows["c"] if None not in row):
            subject = f"<c/{iri_safe(a)}/{iri_safe(b)}>".replace("<", "<" + BASE)
            texts = [json.dumps(text, ensure_ascii=False) for text in (k, f"{{{k}}}")]
            expected += f"{subject} :p0 {texts[0]}@de-at ; :p1 {texts[1]} ;"
            expected += f" :p2 _:b{k.encode().hex()} .\n"
            for parent_a in (row[0] for row in rows["p"] if row[1] == k and row[0] is not None):
                expected += f"{subject} :p3 <urn:p:{iri_safe(parent_a)}> .\n"
        self.assertIn(":p3", expected)
        self.assert_holds(expected)
        without_subject = sum(None in row[:2] for row in rows["c"])
        self.assertEqual(report["left_out"], {"rows without a subject left out": without_subject})

    def test_graphs_have_their_own_blank_nodes_and_triples_maps_share_them(self):
        blank = 'rr:column "id" ; rr:termType rr:BlankNode'
        graphs = ' ; rr:graph rr:defaultGraph ; rr:graphMap [ rr:column "name" ]'
        maps = self.mapping(
            triples_map("team", blank + graphs, 'rr:column "id"'),
            triples_map("team", BY_ID, 'rr:constant "between"', name="Plain"),
            triples_map("team", BY_ID, blank, name="Other"),
        )
        self.map(self.database(PEOPLE), *maps)
        self.assert_holds("""_:a :p0 1 . _:b :p0 2 . :red { _:c :p0 1 }
            :1 :p0 _:a, "between" . :2 :p0 _:b, "between" .""")

    def test_a_bad_row_follows_on_error(self):
        database = self.database(PEOPLE)
        maps = self.mapping(
            triples_map("person", BY_ID, PAGE, 'rr:column "team"'),
            triples_map("team", 'rr:template "t{id}"', 'rr:column "name"', name="T"),
        )
        message = self.map_error(database, *maps)
        self.assertIn('<#M>: error: row 2 (id = 2, page = "a b", team = 2): "http', message)
        report = self.map(database, *maps, "--on-error", "skip-statement", "--rejects", "bad")
        self.assertEqual((report["rejected"], report["errors"]), (1, {"bad IRI": 1}))
        self.assertIn('page = "a b"', (self.folder / "bad").read_text())
        good = ':1 :p0 <urn:a> ; :p1 1 . :2 :p1 2 . :4 :p0 :rel ; :p1 1 . :t1 :p0 "red" .'
        self.assert_holds(good)
        self.assertEqual(self.map(database, *maps, "--on-error", "skip-file")["skipped_files"], 1)
        self.assert_holds(':t1 :p0 "red" .')
        self.assertEqual(sum(self.map(database, *maps, "--lenient")["mended"].values()), 1)
        self.assert_holds(good + " :2 :p0 <a%20b> .")
        typed = triples_map("team", BY_ID, 'rr:column "name" ; rr:datatype xsd:int')
        self.assertIn(
            '"red" is not a valid xsd:int', self.map_error(database, *self.mapping(typed))
        )

    def test_a_bad_mapping_names_its_triples_map_and_the_cause(self):
        database = self.database(PEOPLE)
        team = triples_map("team", BY_ID, 'rr:column "name"', name="T")
        for table, subject, target, cause in [
            ("persons", BY_ID, PAGE, 'tables: "person", "team"'),
            ("person", BY_ID, 'rr:column "pge"', "no column pge in person"),
            ("person", BY_ID, joined("T", ("team", "key")), "no column key in team"),
            ("person", BY_ID, joined("T"), "needs an rr:joinCondition"),
            ("person", BY_ID, joined("U"), "is not a triples map"),
            ("person", BY_ID, PAGE + " ; rr:dataType xsd:int", "rr:dataType is not a property"),
            ("person", BY_ID, PAGE + ' ; rr:language "en"', "only a literal"),
            ("person", 'rr:template "{id"', PAGE, "an unmatched brace"),
            ("person", BY_ID + ' ; rr:column "id"', PAGE, "exactly one of"),
            ('SELECT id, "pge" AS page FROM person', BY_ID, PAGE, "pge"),
            ("SELECT id, page, team AS id FROM person", BY_ID, PAGE, 'two columns named "id"'),
            ("SELECT * FROM person; DELETE FROM person", BY_ID, PAGE, "cannot read"),
            ("person WHERE id = 1", BY_ID, PAGE, "cannot read"),
        ]:
            with self.subTest(cause):
                maps = self.mapping(team, triples_map(table, subject, target))
                message = self.map_error(database, *maps)
                self.assertIn("mapping.ttl: error: triples map <#M>: ", message)
                self.assertIn(cause, message)
                self.assertFalse(list(self.folder.glob("*rejected*")))

    def test_a_view_may_end_in_a_semicolon_and_comments(self):
        query = "SELECT id, name || '; -- ' AS name FROM team -- one; two\n; /* 3 */ -- four"
        self.map(
            self.database(PEOPLE), *self.mapping(triples_map(query, BY_ID, 'rr:column "name"'))
        )
        self.assert_holds(':1 :p0 "red; -- " .')

    def test_the_direct_mapping_takes_any_name_and_prints_what_it_runs(self):
        unusual = 'a "b" {c}\\\'d.\ne'
        name, safe = '"' + unusual.replace('"', '""') + '"', iri_safe(unusual)
        database = self.database(f"""
            CREATE TABLE {name} ({name} TEXT PRIMARY KEY);
            CREATE TABLE "select" ("row" TEXT UNIQUE, rowid TEXT REFERENCES {name});
            CREATE TABLE l (r TEXT REFERENCES "select" ("row"));
            CREATE VIEW v AS SELECT r FROM l;
            INSERT INTO {name} VALUES ('k');
            INSERT INTO "select" VALUES ('1', 'k'), ('2', 'k');
            INSERT INTO l VALUES ('2'), ('2');""")
        self.map(database)
        row = f"<{safe}/{safe}=k>"
        linked = f'a :select ; <select#rowid> "k" ; <select#ref-rowid> {row}'
        self.assert_holds(
            f"""{row} a <{safe}> ; <{safe}#{safe}> "k" .
            [] {linked} ; <select#row> "1" . _:two {linked} ; <select#row> "2" ."""
            + '[] a :l ; <l#r> "2" ; <l#ref-r> _:two . [] a :v ; <v#r> "2" .' * 2
        )
        direct = self.image_bytes()
        printed = self.ingot("map", "--database", database, "--base", BASE, "--print-mapping")
        self.map(database, "--mapping", self.write("printed.ttl", printed.stdout))
        self.assertEqual(self.image_bytes(), direct)

    def test_threads_and_memory_leave_the_image_the_same(self):
        database = self.database("""
            CREATE TABLE a (id INTEGER PRIMARY KEY, t TEXT);
            CREATE TABLE b (id INTEGER PRIMARY KEY, a INTEGER REFERENCES a);
            CREATE TABLE c (a INTEGER REFERENCES a);
            WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000)
            INSERT INTO a SELECT i, 'text ' || i FROM n;
            INSERT INTO b SELECT id, 1 + id * 7 % 10000 FROM a;
            INSERT INTO c SELECT id FROM a;""")
        report = self.map(database, "--threads", 1, "--memory", "64M", "--chunk", 7000)
        self.assertEqual(report["statements"], 100_000)
        self.assert_within(report, 64)
        first = self.image_bytes()
        self.map(database, "--threads", 4, "--memory", "1G")
        self.assertEqual(self.image_bytes(), first)
