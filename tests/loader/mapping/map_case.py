"""Helpers for the ingot map tests. $INGOT names the program; the default is build/ingot."""

import contextlib
import itertools
import json
import os
import sqlite3
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
INGOT = os.path.abspath(os.environ.get("INGOT", ROOT / "build/ingot"))
BASE = "http://x/"
PREFIXES = f"""@prefix rr: <http://www.w3.org/ns/r2rml#> . @prefix : <{BASE}> .
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @base <{BASE}> .\n"""
XSD = "http://www.w3.org/2001/XMLSchema#"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"


def triples_map(table, subject, *objects, name="M"):
    """Gives the objects the predicates :p0, :p1 and so on."""
    source = "sqlQuery" if table.startswith(("SELECT", "WITH")) else "tableName"
    pairs = "".join(
        f" ; rr:predicateObjectMap [ rr:predicate :p{index} ; rr:objectMap [ {text} ] ]"
        for index, text in enumerate(objects)
    )
    table = f"rr:logicalTable [ rr:{source} {json.dumps(table)} ]"
    return f"<#{name}> {table} ; rr:subjectMap [ {subject} ] {pairs} .\n"


def sql_text(text):
    return "'" + text.replace("'", "''") + "'"


class MapCase(unittest.TestCase):
    """Runs in a temporary folder, on SQLite unless `database` is overridden."""

    numbers = itertools.count()

    def setUp(self):
        # A file system in memory makes syncs free.
        parent = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
        folder = tempfile.TemporaryDirectory(prefix="ingot-test-", dir=parent)
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def database(self, script):
        """Creates a database, and returns the value for --database."""
        name = f"{next(self.numbers)}.db"
        self.execute(name, script)
        return name

    def execute(self, database, script):
        with contextlib.closing(sqlite3.connect(self.folder / database)) as connection:
            connection.executescript(script)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def mapping(self, *triples_maps):
        return "--mapping", self.write("mapping.ttl", PREFIXES + "".join(triples_maps))

    def ingot(self, *args, status=0):
        command = [INGOT, *map(str, args)]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, timeout=120)
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        self.assertEqual(done.returncode, status, done.stdout[-2000:] + done.stderr)
        return done

    def map_args(self, database, *options):
        return ["map", "-o", "image", "--force", "--base", BASE, "--database", database, *options]

    def map(self, database, *options):
        """Runs ingot map, and returns its report."""
        return json.loads(self.ingot(*self.map_args(database, "--json", *options)).stdout)

    def start(self, database, *options):
        command = [INGOT, *map(str, self.map_args(database, *options))]
        process = subprocess.Popen(
            command, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def map_error(self, database, *options, status=1):
        """Runs ingot map, expects it to fail, and returns the error message."""
        args = [*self.map_args(database, *options), "-o", "rejected"]
        message = self.ingot(*args, status=status).stderr
        self.assertFalse((self.folder / "rejected").exists())
        return message

    def statements(self):
        return set(self.ingot("export", "image").stdout.split(" .\n")[:-1])

    def objects(self, predicate):
        """Returns the objects of `predicate`, by subject without the base IRI."""
        found = (line.split(" ", 2) for line in self.statements())
        return {s[len(BASE) + 1 : -1]: o for s, p, o in found if p == f"<{BASE}{predicate}>"}

    def assert_same_as_file(self, path):
        """Ignores the labels of blank nodes."""
        self.ingot("load", "-o", "expected", "--force", path)
        self.ingot("diff", "image", "expected")

    def assert_holds(self, trig):
        self.assert_same_as_file(self.write("expected.trig", PREFIXES + trig))

    def assert_within(self, report, megabytes):
        if "INGOT_SANITIZED" not in os.environ:
            self.assertLessEqual(report["peak_memory_bytes"], megabytes << 20)

    def image_bytes(self):
        return {path.name: path.read_bytes() for path in (self.folder / "image").iterdir()}
