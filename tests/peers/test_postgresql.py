"""ingot map on a PostgreSQL server that the test starts, on loopback in a temporary folder."""

import contextlib
import os
import pwd
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "loader/mapping"))

import map_case  # noqa: E402
from map_case import XSD, triples_map  # noqa: E402
from r2rml_cases import BY_ID, PEOPLE, R2rmlCases  # noqa: E402
from rm2_cases import Rm2Cases  # noqa: E402

PASSWORD = "hush-hush"
# Stops in the middle of its rows while another session holds the lock.
WAITING = """SELECT i AS id, CASE WHEN i = 50000 THEN pg_advisory_xact_lock_shared(1)::text END AS v
    FROM generate_series(1, 60000) AS i"""


def server_programs():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if found[-1] is None:
        raise unittest.SkipTest("PostgreSQL is not installed")
    return Path(found[-1]).parent


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.02)


class Server:
    def __init__(self, cleanups):
        self.programs = server_programs()
        folder = Path(cleanups.enter_context(tempfile.TemporaryDirectory(prefix="ingot-test-")))
        (folder / "password").write_text(PASSWORD)
        owner = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            owner |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            for path in (folder, folder / "password"):
                os.chown(path, nobody.pw_uid, nobody.pw_gid)
        options = "-D data -U tester --pwfile password -A password -E UTF8 --no-locale --no-sync"
        command = [self.programs / "initdb", *options.split()]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True, timeout=120, **owner)

        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        command = [self.programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-k", "", "-F"]
        log = cleanups.enter_context(open(folder / "log", "w"))
        process = subprocess.Popen([*command, "-p", str(self.port)], stderr=log, **owner)
        cleanups.callback(process.wait, 60)
        cleanups.callback(process.send_signal, signal.SIGQUIT)
        # Its own word, so that no other server that took the port is ever spoken to.
        wait_for(lambda: process.poll() or "ready to accept" in (folder / "log").read_text())
        if process.poll():
            raise RuntimeError((folder / "log").read_text())

    def url(self, schema="public", user=f"tester:{PASSWORD}"):
        return (
            f"postgresql://{user}@127.0.0.1:{self.port}/postgres?options=-csearch_path%3D{schema}"
        )

    def psql(self, url):
        return [self.programs / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", url]


class Postgresql(R2rmlCases, Rm2Cases, map_case.MapCase):
    @classmethod
    def setUpClass(cls):
        for name in [name for name in os.environ if name.startswith("PG")]:
            del os.environ[name]
        os.environ["PGCLIENTENCODING"] = "UTF8"
        cleanups = contextlib.ExitStack()
        cls.addClassCleanup(cleanups.close)
        cls.server = Server(cleanups)

    def database(self, script):
        schema = f"s{next(self.numbers)}"
        self.execute(self.server.url(schema), f"CREATE SCHEMA {schema}; {script}")
        return self.server.url(schema)

    def execute(self, database, script):
        command = self.server.psql(database)
        done = subprocess.run(command, input=script.encode(), capture_output=True, timeout=60)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout.decode().strip()

    @contextlib.contextmanager
    def held_up(self, database, *options):
        """A load that waits in the middle of WAITING. Gives it, and the server's process for it."""
        waiter = "SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND NOT granted"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(self.server.psql(database), text=True, **pipes) as holder:
            print("SELECT pg_advisory_lock(1);", file=holder.stdin, flush=True)
            holder.stdout.readline()
            process = self.start(database, "--threads", 1, *options)
            wait_for(lambda: self.execute(database, waiter))
            yield process, self.execute(database, waiter)

    def test_the_w3c_cases(self):
        self.assertEqual(self.run_w3c_cases("sql_postgresql", lambda case: True), 86)

    def test_values_are_canonical_whatever_the_settings(self):
        cases = [
            ("42.00::numeric(9, 2)", "42", "decimal"),
            ("100::numeric", "100", "decimal"),
            ("'NaN'::numeric", "NaN", None),
            ("0.1::float8 + 0.2", "3.0000000000000004E-1", "double"),
            ("70.22::real", "7.022E1", "double"),
            ("'-Infinity'::float8", "-INF", "double"),
            ("7::positive", "7", "integer"),
            ("'0044-03-15 BC'::date", "-0043-03-15", "date"),
            ("'infinity'::date", "infinity", None),
            ("'2024-02-29 10:20:30.50+02'::timestamptz", "2024-02-29T08:20:30.5Z", "dateTime"),
            ("'0001-01-01 10:00 BC'::timestamp", "0000-01-01T10:00:00", "dateTime"),
            ("'10:20-03'::timetz", "10:20:00-03:00", "time"),
            ("'1 day 2 hours'::interval", "P1DT2H", None),
            ("'\\x00fe'::bytea", "00FE", "hexBinary"),
            ("ARRAY[1, 2]", "{1,2}", None),
        ]
        settings = ["DateStyle%3DGerman", "TimeZone%3DJapan", "bytea_output%3Descape"]
        settings += ["extra_float_digits%3D0", "standard_conforming_strings%3Doff"]
        database = "%20-c".join([self.database("CREATE DOMAIN positive AS int"), *settings])
        query = "SELECT " + ", ".join(f"{case[0]} AS c{place}" for place, case in enumerate(cases))
        columns = [f'rr:column "c{place}"' for place in range(len(cases))]
        self.map(database, *self.mapping(triples_map(query, "rr:constant :s", *columns)))
        statements = self.statements()
        for place, (_, text, datatype) in enumerate(cases):
            suffix = f"^^<{XSD}{datatype}>" if datatype else ""
            self.assertIn(f'<http://x/s> <http://x/p{place}> "{text}"{suffix}', statements)

    def test_partitions_are_mapped_once_and_other_schemas_by_name(self):
        database = self.database("""
            CREATE SCHEMA "Far"; CREATE TABLE "Far".t (id int PRIMARY KEY);
            CREATE TABLE p (v int REFERENCES "Far".t) PARTITION BY LIST (v);
            CREATE TABLE p1 PARTITION OF p FOR VALUES IN (1);
            CREATE TABLE p2 PARTITION OF p DEFAULT;
            INSERT INTO "Far".t VALUES (1), (2); INSERT INTO p VALUES (1), (2);""")
        self.assertIn("produces no links", self.ingot(*self.map_args(database)).stderr)
        self.assert_holds("[] a :p ; <p#v> 1 . [] a :p ; <p#v> 2 .")
        self.map(database, *self.mapping(triples_map('"Far".T', BY_ID, 'rr:column "ID"')))
        self.assert_holds(":1 :p0 1 . :2 :p0 2 .")

    def test_a_view_cannot_write(self):
        database = self.database("CREATE SEQUENCE counter")
        writing = triples_map("SELECT nextval('counter') AS id", BY_ID, 'rr:column "id"')
        self.assertIn("read-only", self.map_error(database, *self.mapping(writing)))

    def test_a_missing_permission_is_found_beforehand_and_only_where_it_is_needed(self):
        self.database(f"""CREATE SCHEMA guarded; SET search_path = guarded; {PEOPLE}
            CREATE USER guest PASSWORD '{PASSWORD}'; GRANT USAGE ON SCHEMA guarded TO guest;
            GRANT SELECT (id, team) ON person TO guest""")
        database = self.server.url("guarded", f"guest:{PASSWORD}")
        for table, column in (("team", "id"), ("person", "page")):
            maps = self.mapping(triples_map(table, BY_ID, f'rr:column "{column}"'))
            message = self.map_error(database, *maps)
            self.assertIn("mapping.ttl: error: triples map <#M>: ", message)
            self.assertIn(f"permission denied for table {table}", message)
        self.map(database, *self.mapping(triples_map("person", BY_ID, 'rr:column "team"')))
        self.assert_holds(":1 :p0 1 . :2 :p0 2 . :4 :p0 1 .")

    def test_every_query_sees_the_state_at_the_start(self):
        database = self.database(PEOPLE)
        maps = self.mapping(
            triples_map(WAITING, BY_ID, 'rr:column "v"'),
            triples_map("team", BY_ID, 'rr:column "name"', name="T"),
        )
        with self.held_up(database, *maps) as (process, _):
            self.execute(database, "UPDATE team SET name = 'changed'")
        self.assertEqual(process.wait(60), 0)
        self.assert_holds(':1 :p0 "red" . :50000 :p0 "" .')

    def test_a_lost_connection_is_an_error_and_the_next_attempt_reads_all_again(self):
        database = self.database(PEOPLE)
        options = self.mapping(
            triples_map("team", 'rr:template "t{id}"', 'rr:column "name"', name="T"),
            triples_map(WAITING, BY_ID, 'rr:column "id"', 'rr:column "v"'),
        ) + ("--on-error", "skip-file", "--interval", 0.001)
        with self.held_up(database, *options) as (process, backend):
            self.execute(database, f"SELECT pg_terminate_backend({backend})")
            self.assertEqual(process.wait(60), 1)
        self.assertIn("reading the rows of <#M> failed", process.stderr.read())
        self.assertFalse((self.folder / "image").exists())
        self.execute(database, "UPDATE team SET name = 'new' WHERE id = 1")
        self.assertEqual(self.map(database, *options)["statements"], 60_002)
        self.assertEqual(self.objects("p0")["t1"], '"new"')

    def test_rows_stream_within_the_minimum_memory(self):
        query = "SELECT i % 9 AS id, repeat('x', 5000) AS v FROM generate_series(1, 40000) AS i"
        maps = self.mapping(triples_map(query, BY_ID, 'rr:column "v"'))
        self.assert_within(self.map(self.server.url(), *maps, "--memory", "64M"), 64)

    def test_a_password_is_in_no_message_and_no_file(self):
        query = "SELECT i AS id FROM generate_series(1, 100000) AS i"
        maps = self.mapping(triples_map(query, BY_ID, 'rr:column "id"'))
        url, bare = self.server.url(), self.server.url(user="tester")
        said = self.map_error(self.server.url(user="tester:hush-wrong"))
        self.assertIn("authentication failed", said)
        said += self.map_error(self.server.url(user="tester:hush%zz"))
        said += self.map_error(self.server.url(user="tester:a@hush"), status=2)
        said += self.map_error(self.server.url(user="tester:a/hush"), status=2)
        said += self.map_error(bare + "&password=a&hush", status=2)
        said += self.map_error(url, url, status=2)
        said += self.map_error(
            url, bare + "&oauth_client_secret=hush&scram_client_key=hush", status=2
        )
        for database in (url, f"{bare}&password={PASSWORD}"):
            process = self.start(database, *maps, "--chunk", 200, "--interval", 0.001, "--restart")
            wait_for(lambda: list(self.folder.glob("*image*/journal*")))
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(60), 130)
            said += process.stderr.read() + self.ingot("info", "image").stdout
            self.assertIn(bare, said)
            for path in self.folder.rglob("*"):
                self.assertFalse(path.is_file() and b"hush" in path.read_bytes(), path)
            resumed = self.ingot(*self.map_args(database, *maps)).stderr
            self.assertIn("not read again", resumed)
            shutil.rmtree(self.folder / "image")
        said += self.ingot("map", f"--database={self.database(PEOPLE)}", "--print-mapping").stdout
        self.assertNotIn("hush", said)


if __name__ == "__main__":
    unittest.main()
