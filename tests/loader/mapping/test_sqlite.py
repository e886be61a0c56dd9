"""ingot map on SQLite."""

import contextlib
import json
import re
import signal
import sqlite3
import time

from map_case import PREFIXES, TYPE, XSD, MapCase, triples_map
from r2rml_cases import BY_ID, PEOPLE, R2rmlCases
from rm2_cases import RandomInterpretation, Rm2Cases

# SQLite neither pads CHAR columns nor tells names apart by case.
NOT_ON_SQLITE = ("R2RMLTC0018a", "DirectGraphTC0018", "R2RMLTC0002f")
MANY_ROWS = """
    CREATE TABLE a (id INTEGER PRIMARY KEY, v TEXT);
    CREATE TABLE b (id INTEGER PRIMARY KEY, v TEXT);
    WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 60000)
    INSERT INTO a SELECT i, 'old' FROM n;
    INSERT INTO b SELECT * FROM a;"""
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
SLOW_OPTIONS = ("--threads", 1, "--chunk", 500, "--interval", 0.001)


class Sqlite(R2rmlCases, Rm2Cases, MapCase):
    def test_the_w3c_cases(self):
        def wanted(case):
            return case["sqlite"] == "yes" and case["name"] not in NOT_ON_SQLITE

        self.assertEqual(self.run_w3c_cases("sql", wanted), 78)

    def test_the_steps_of_an_expression_are_never_joined_without_an_index(self):
        model = RandomInterpretation(0)
        database = self.database(model.script())
        args = [f"--concept=c{i}={model.concept(1 + i % 4)[0]}" for i in range(60)]
        mapping = self.ingot("map", "--database", database, "--print-mapping", *args).stdout
        searches = 0
        with contextlib.closing(sqlite3.connect(self.folder / database)) as connection:
            for query in re.findall('"""(.*?)"""', mapping, re.DOTALL):
                plan = connection.execute("EXPLAIN QUERY PLAN " + query).fetchall()
                searches += sum("AUTOMATIC" in step for *_, step in plan)
                # Only the complement of a role, with its "f", needs every pair.
                scans = [up for _, up, _, step in plan if re.match("SCAN (?!f$)", step)]
                self.assertEqual(len(scans), len(set(scans)), query)
        self.assertGreater(searches, 10)

    def test_a_value_has_the_type_that_it_is_stored_or_declared_with(self):
        cases = [
            ("INTEGER", "-9223372036854775808", "-9223372036854775808", "integer"),
            ("INTEGER", "'n/a'", "n/a", None),
            ("REAL", "0.00014770215", "1.4770215E-4", "double"),
            ("REAL", "1e100", "1.0E100", "double"),
            ("REAL", "0", "0.0E0", "double"),
            ("REAL", "-1e999", "-INF", "double"),
            ("DECIMAL(9, 2)", "42.0", "42", "decimal"),
            ("NUMERIC", "0.0000001", "0.0000001", "decimal"),
            ("BOOLEAN", "'TRUE'", "true", "boolean"),
            ("BOOLEAN", "2", "2", "integer"),
            ("DATE", "'2023-02-29'", "2023-02-29", None),
            ("DATE", "' BC'", " BC", None),
            ("DATETIME", "'2024-02-29'", "2024-02-29", "date"),
            ("DATETIME", "'2024-02-29 10:20'", "2024-02-29T10:20:00", "dateTime"),
            ("TIMESTAMP", "'2024-02-29T10:20:30.500+00:00'", "2024-02-29T10:20:30.5Z", "dateTime"),
            ("TIME", "'10:20:30.000-03:30'", "10:20:30-03:30", "time"),
            ("BLOB", "x''", "", "hexBinary"),
            ("TEXT", "'a' || char(0) || 'b'", "a\\u0000b", None),
        ]
        columns = ", ".join(f"c{index} {case[0]}" for index, case in enumerate(cases))
        values = ", ".join(case[1] for case in cases)
        script = f"CREATE TABLE t (id PRIMARY KEY, {columns}); INSERT INTO t VALUES (1, {values})"
        self.map(self.database(script))
        statements = self.statements()
        for index, (_, _, text, datatype) in enumerate(cases):
            suffix = f"^^<{XSD}{datatype}>" if datatype else ""
            self.assertIn(f'<http://x/t/id=1> <http://x/t#c{index}> "{text}"{suffix}', statements)

    def test_an_invalid_database_or_invalid_text_is_rejected(self):
        self.assertIn("missing.db", self.map_error("missing.db"))
        self.assertFalse((self.folder / "missing.db").exists())
        self.assertIn("not a database", self.map_error(self.write("a.txt", "some text " * 99)))
        self.assertNotIn("hush", self.map_error("mysql://me:hush@localhost/db", status=2))
        database = self.database("CREATE TABLE t (v); INSERT INTO t SELECT CAST(x'ff' AS TEXT)")
        self.assertIn("not valid UTF-8", self.map_error(database))
        self.assertIn("overwrite", self.map_error(database, "--rejects", database, status=2))

    def test_an_oversized_value_names_the_required_memory(self):
        database = self.database("CREATE TABLE t (v); INSERT INTO t SELECT hex(zeroblob(2500000))")
        advice = self.map_error(database, "--memory", "64M").split("use --memory ")[1].split()[0]
        self.assertEqual(self.map(database, "--memory", advice)["statements"], 2)

    def test_a_foreign_key_to_a_missing_table_gives_a_warning(self):
        database = self.database("CREATE TABLE t (v REFERENCES gone); INSERT INTO t VALUES (1)")
        self.assertIn('to "gone" produces no links', self.ingot(*self.map_args(database)).stderr)

    def test_an_empty_database_gives_an_empty_image(self):
        self.assertEqual(self.map(self.database("PRAGMA user_version = 1"))["statements"], 0)

    def test_the_prefixes_of_the_mapping_reach_the_image(self):
        self.map(self.database(PEOPLE), *self.mapping(triples_map("team", BY_ID, 'rr:column "id"')))
        turtle = self.ingot("export", "image", "--format", "ttl").stdout
        self.assertIn(":p0", turtle)
        self.assertNotIn("r2rml", turtle)

    def test_a_rule_set_infers_from_the_rows_what_it_does_from_a_file(self):
        database = self.database(f"""CREATE TABLE t (s, p, o); INSERT INTO t VALUES
            ('tin', '{TYPE[1:-1]}', 'Metal'), ('Metal', '{RDFS}subClassOf', 'Element')""")
        pairs = """rr:predicateObjectMap [ rr:predicateMap [ rr:column "p" ] ;
            rr:objectMap [ rr:column "o" ; rr:termType rr:IRI ] ]"""
        maps = self.mapping(triples_map("t", 'rr:column "s"'), f"<#M> {pairs} .")
        report = self.map(database, *maps, "--ruleset", "rdfs")
        self.assertEqual(report["statements"], 2)
        query = ("query", "image", "SELECT ?s { ?s a :Element }", "--format", "tsv")
        self.assertEqual(self.ingot(*query).stdout, "?s\n<http://x/tin>\n")
        self.assertEqual(self.ingot(*query, "--explicit").stdout, "?s\n")
        text = f":tin a :Metal . :Metal <{RDFS}subClassOf> :Element ."
        self.ingot("load", "-o", "file", "--ruleset", "rdfs", self.write("a.ttl", PREFIXES + text))
        info = json.loads(self.ingot("info", "file", "--json").stdout)
        self.assertEqual(report["inferred"], info["inferred"])

    def start_until_checkpoint(self, database):
        process = self.start(database, *SLOW_OPTIONS)
        deadline = time.monotonic() + 60
        while not list(self.folder.glob("*image*/journal*")):
            self.assertIsNone(process.poll())
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.001)
        return process

    def interrupt(self, database):
        process = self.start_until_checkpoint(database)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(60), 130)

    def test_a_resumed_load_gives_the_same_image(self):
        database = self.database(MANY_ROWS)
        self.interrupt(database)
        self.assertTrue(self.map(database)["resumed"])
        resumed = self.image_bytes()
        self.assertFalse(self.map(database)["resumed"])
        self.assertEqual(self.image_bytes(), resumed)

    def test_a_resumed_load_reads_a_changed_database_again_and_says_so(self):
        database = self.database(MANY_ROWS)
        self.interrupt(database)
        self.execute(database, "UPDATE a SET v = 'new'; UPDATE b SET v = 'new'")
        self.assertIn("has changed", self.ingot(*self.map_args(database)).stderr)
        resumed = self.image_bytes()
        self.map(database)
        self.assertEqual(self.image_bytes(), resumed)

    def test_a_concurrent_writer_is_not_seen(self):
        database = self.database("PRAGMA journal_mode = WAL;" + MANY_ROWS)
        process = self.start_until_checkpoint(database)
        process.send_signal(signal.SIGSTOP)
        with contextlib.closing(sqlite3.connect(self.folder / database)) as writer:
            writer.executescript("DELETE FROM b WHERE id > 1")
        process.send_signal(signal.SIGCONT)
        self.assertEqual(process.wait(60), 0)
        self.assertEqual(len(self.statements()), 360_000)
        self.assertEqual(self.map(database)["statements"], 180_003)
