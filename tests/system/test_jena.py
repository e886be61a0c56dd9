"""Jena opens the TDB2 databases that Ingot writes, finds every statement, and can update them.

This uses Debian's libapache-jena-java. To test another release, set $INGOT_JENA to the lib folder
of its distribution, and if need be $JAVA_HOME.
"""

import json
import os
import random
import re
import shutil
import struct
import subprocess
import tempfile
import unittest
import zipfile
from contextlib import contextmanager
from pathlib import Path

from program import ingot
from random_terms import XSD, RandomTerms

JAVA_PATH = (home := os.environ.get("JAVA_HOME")) and f"{home}/bin"
# Running a source file takes a JDK.
JAVA = shutil.which("javac", path=JAVA_PATH) and shutil.which("java", path=JAVA_PATH)
DEBIAN_JARS = Path("/usr/share/java")
DEBIAN_LIBRARIES = """commons-cli commons-codec commons-compress commons-csv commons-io
    commons-lang3 dexx.collection gson guava httpclient httpclient-cache httpcore
    jackson-annotations jackson-core jackson-databind jakarta.json-api jcl-over-slf4j jsonld-java
    protobuf slf4j-api slf4j-nop thrift titanium-json-ld""".split()
JARS = Path(os.environ.get("INGOT_JENA", DEBIAN_JARS))
RELEASE = max(
    (tuple(map(int, re.findall(r"\d+", jar.name)[1:3])) for jar in JARS.glob("jena-tdb2-*.jar")),
    default=None,
)
PREFIXES = {"": "http://example.org/", "same": "http://example.org/", "é": "urn:é:", "xsd": XSD}
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
QUERY = "SELECT * { ?a <urn:link> ?b . ?b a <urn:Class> }"


def class_path(folder):
    if JARS != DEBIAN_JARS:
        return list(JARS.glob("*.jar"))
    # Debian's build has the messages of Xerces in another package than it searches.
    with zipfile.ZipFile(JARS / "jena-core.jar") as jar:
        jar.extractall(folder, [name for name in jar.namelist() if name.endswith(".properties")])
    libraries = [JARS / f"{name}.jar" for name in DEBIAN_LIBRARIES]
    return [folder / "org/apache/jena/ext", *JARS.glob("jena-*[0-9].jar"), *libraries]


def has_three_levels(database, tree):
    """Whether the children of the root are inner pages."""
    (root,) = struct.unpack_from(">Q", (database / f"Data-0001/{tree}.bpt").read_bytes())
    return (database / f"Data-0001/{tree}.idn").read_bytes()[root * 8192] == 6


@unittest.skipUnless(JAVA and RELEASE, "needs a JDK and Jena: run `scripts/setup jena`")
class Jena(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.image, self.database = self.folder / "image", self.folder / "database"

    def succeed(self, *arguments):
        done = ingot(*arguments)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def load(self, statements, prefixes=()):
        lines = [f"@prefix {name}: <{PREFIXES[name]}> ." for name in prefixes]
        (self.folder / "prefixes.ttl").write_text("\n".join(lines), "utf-8")
        (self.folder / "data.nq").write_text("".join(f"{s} .\n" for s in statements), "utf-8")
        inputs = (self.folder / "prefixes.ttl", self.folder / "data.nq")
        self.succeed("load", "-o", self.image, "--force", *inputs)

    def export_arguments(self):
        version = ("--jena-version", ".".join(map(str, RELEASE)))
        return ("export", self.image, "-o", self.database, "--format", "tdb2", *version, "--json")

    @contextmanager
    def opened_by_jena(self, report):
        """Gives what JenaCheck found, while it has the database open. It then updates it."""
        source, errors = self.folder / "source.nq", self.folder / "errors"
        self.succeed("export", self.image, "-o", source)
        jars = os.pathsep.join(map(str, class_path(self.folder / "messages")))
        command = [JAVA, "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx1g", "-cp", jars]
        command += [Path(__file__).with_name("JenaCheck.java"), self.database, source, QUERY]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with errors.open("w") as log, subprocess.Popen(command, **pipes, stderr=log) as jena:
            try:
                line = jena.stdout.readline()
                self.assertTrue(line, errors.read_text(errors="replace"))
                found = json.loads(line)
                for key in ("statements", "merged_statements", "changed_literals"):
                    self.assertEqual(report[key], found[key], key)
                self.assertEqual(found["optimizer"], "ReorderWeighted", "stats.opt is not used")
                yield found
                jena.communicate(timeout=300)
            finally:
                jena.kill()
        self.assertEqual(jena.returncode, 0, errors.read_text(errors="replace"))

    def test_random_terms_are_found_and_the_report_counts_those_that_change(self):
        chance = random.Random(1)
        terms = RandomTerms(chance, rdf_1_2=RELEASE >= (5, 4))
        graphs = ["", "", "", "<urn:g>", "_:g", terms.iri()]
        graphs += ["<urn:x-arq:DefaultGraph>", "<urn:x-arq:DefaultGraphNode>"]
        statements = []
        for _ in range(15_000):
            # Most statements differ only in their object, so that equal values merge them.
            subject = terms.rarely("<urn:s>", terms.resource())
            predicate = terms.rarely("<urn:p>", terms.iri(), TYPE)
            statements.append(f"{subject} {predicate} {terms.object()} {chance.choice(graphs)}")
        statements += [f"<urn:{n}> <urn:link> <urn:{n % 10}>" for n in range(100)]
        statements += [f"<urn:{n}> {TYPE} <urn:Class>" for n in range(3)]
        self.load(statements, PREFIXES)
        report = json.loads(self.succeed(*self.export_arguments()))
        self.assertGreater(report["changed_literals"], 1000)
        self.assertGreater(report["merged_statements"], 100)
        with self.opened_by_jena(report) as found:
            self.assertEqual(found["prefixes"], PREFIXES)
            self.assertEqual(found["solutions"], 30)

    def test_trees_of_three_levels_are_searched_and_updated(self):
        triples = (f"<urn:s{n % 9973}> <urn:p{n % 7}> <urn:o{n}>" for n in range(100_000))
        quads = (f'<urn:s{n % 997}> <urn:p> "{n}"^^<{XSD}int> _:g{n % 5}' for n in range(58_000))
        self.load([*triples, *quads])
        report = json.loads(self.succeed(*self.export_arguments()))
        for tree in "nodes SPO POS OSP GSPO GPOS GOSP POSG OSPG SPOG".split():
            self.assertTrue(has_three_levels(self.database, tree), tree)
        with self.opened_by_jena(report) as found:
            self.assertEqual(found["statements"], 158_000)

    def test_an_empty_database_opens_and_is_replaced_only_after_jena_has_closed_it(self):
        self.load([])
        report = json.loads(self.succeed(*self.export_arguments()))
        with self.opened_by_jena(report) as found:
            self.assertEqual((found["statements"], found["prefixes"]), (0, {}))
            self.load(["<urn:s> <urn:p> <urn:o>"])
            refused = ingot(*self.export_arguments(), "--force")
            self.assertEqual(refused.returncode, 1, refused.stderr)
            self.assertIn("has this store open", refused.stderr)
        self.assertTrue((self.database / "Data-0002").is_dir())
        report = json.loads(self.succeed(*self.export_arguments(), "--force"))
        self.assertEqual(report["statements"], 1)
        # Jena would open the compacted copy of the old database if it remained.
        self.assertEqual([path.name for path in self.database.glob("Data-*")], ["Data-0001"])


if __name__ == "__main__":
    unittest.main()
