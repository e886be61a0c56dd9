"""Opens Ingot's NativeStores with RDF4J, whose stores are compiled from Debian's source package."""

import json
import os
import random
import shutil
import subprocess
import tempfile
import unittest
import zlib
from pathlib import Path

INGOT = os.environ["INGOT"]
HERE = Path(__file__).resolve().parent
XSD = "http://www.w3.org/2001/XMLSchema#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
# RDF4J cuts an IRI after the first "#", or else the last "/", or else the last ":".
IRI_PIECES = ["a", "b", "/", "/", "#", ":", "?", "é", "😀", "%20", "0"]
TEXT_PIECES = ["a", "B", " ", "1", "é", "😀", '\\"', "\\\\", "\\n", "\\u0000", "\\u0001", "\\t"]
TAGS = ["en", "de", "en-gb", "zh-hant-tw", "abc" + "-a" * 62]
WELL_KNOWN = [f"<{XSD}string>", f"<{XSD}integer>", f"<{XSD}>", f"<{RDF}type>"]


def random_quads(seed, count):
    """Returns distinct lines of N-Quads whose terms have every shape that RDF4J tells apart."""
    chance = random.Random(seed)

    def text(pieces):
        return "".join(chance.choices(pieces, k=chance.randrange(7)))

    def iri():
        return f"<{chance.choice(['x:', 'urn:a:', 'http://e.org/'])}{text(IRI_PIECES)}>"

    def literal():
        suffixes = ["", f"@{chance.choice(TAGS)}", f"^^{iri()}", f"^^{chance.choice(iris)}"]
        suffix = chance.choice([*suffixes, f"^^<{XSD}integer>", f"^^<{XSD}double>"])
        return f'"{text(TEXT_PIECES)}"{suffix}'

    iris = [iri() for _ in range(count // 4 + 1)]
    nodes = iris + WELL_KNOWN + [f"_:b{i}" for i in range(count // 20 + 1)]
    graphs = ["", "", "_:b0", "<x:😀é>", *iris[:5]]
    quads = set()
    while len(quads) < count:
        value = literal() if chance.random() < 0.5 else chance.choice(nodes)
        terms = chance.choice(nodes), chance.choice(iris[:9]), value, chance.choice(graphs)
        quads.add(" ".join(terms) + " .")
    return sorted(quads)


class Rdf4j(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        if not (shutil.which("javac") and Path("/usr/share/java/rdf4j-model.jar").exists()):
            raise unittest.SkipTest("needs a JDK and librdf4j-java: run `scripts/setup peers`")
        build = [HERE / "rdf4j/build-reader", HERE.parents[1] / "build-rdf4j"]
        cls.class_path = subprocess.check_output(build, text=True).strip()

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.store = self.folder / "repositories/data"
        self.store.parent.mkdir()
        self.write("none.nq", [])

    def write(self, name, lines):
        (self.folder / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")

    def ingot(self, command, status=0):
        done = subprocess.run(
            [INGOT, *command.split()], cwd=self.folder, capture_output=True, encoding="utf-8"
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def load(self, lines, options="", name="in.nq"):
        self.write(name, lines)
        shutil.rmtree(self.folder / "image", ignore_errors=True)
        self.ingot(f"load -o image {name} --shared-blank-nodes {options}")

    def export(self, options="", status=0):
        return self.ingot(f"export image -o {self.store} --format nativestore {options}", status)

    def java(self, *commands):
        options = [
            "-ea",
            "-XX:TieredStopAtLevel=1",
            "-Dfile.encoding=UTF-8",
            "-cp",
            self.class_path,
        ]
        options += ["-Dstdout.encoding=UTF-8", "-Dorg.slf4j.simpleLogger.defaultLogLevel=info"]
        return ["java", *options, "CheckNativeStore", ".", "data", *commands]

    def rdf4j(self, *commands):
        """Runs the commands in a new process, and returns the lines that they print."""
        done = subprocess.run(
            self.java(*commands), cwd=self.folder, capture_output=True, encoding="utf-8"
        )
        # RDF4J logs each repair, such as a rebuilt list of graphs.
        self.assertTrue(done.returncode == 0 and not done.stderr, done.stderr[:2000])
        return done.stdout.splitlines()

    def checksums(self):
        files = (path for path in self.store.iterdir() if path.name != "txn-status")
        return {path.name: zlib.crc32(path.read_bytes()) for path in files}

    def test_every_statement_is_found_and_nothing_is_rebuilt(self):
        # A node holds 97 statements, so these trees have from zero to three levels.
        for count in (0, 1, 97, 98, 9604):
            with self.subTest(count=count):
                self.load(random_quads(count, count))
                report = json.loads(self.export("--force --json --memory 64M").stdout)
                self.assertEqual(report["statements"], count)
                written = self.checksums()
                # Planning a join makes RDF4J read its list of allocated nodes.
                query = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o . VALUES ?x { 1 } }"
                printed = self.rdf4j("check", "in.nq", "none.nq", "query", query)
                self.assertEqual(printed, [str(count)])
                self.assertEqual(self.checksums(), written)

    def test_the_check_notices_a_wrong_hash(self):
        self.load(random_quads(1, 50))
        self.export()
        hashes = self.store / "values.hash"
        hashes.write_bytes(hashes.read_bytes()[:16].ljust(hashes.stat().st_size, b"\0"))
        with self.assertRaisesRegex(AssertionError, "not found"):
            self.rdf4j("check", "in.nq", "none.nq")

    def test_updates_survive_a_reopening(self):
        quads = random_quads(2, 3000)
        random.Random(2).shuffle(quads)
        old, new = quads[:1000], quads[1000:]
        self.load(old)
        self.export()
        # This splits full nodes, doubles the hash table, and then merges nodes.
        self.write("new.nq", new)
        self.write("gone.nq", old[:900] + new[:900])
        self.write("all.nq", quads)
        self.write("left.nq", old[900:] + new[900:])
        self.rdf4j("add", "new.nq", "add", "in.nq")
        self.rdf4j("check", "all.nq", "none.nq", "remove", "gone.nq")
        self.rdf4j("check", "left.nq", "none.nq")

    def test_an_empty_store_takes_updates(self):
        self.load([])
        self.export()
        self.write("new.nq", random_quads(3, 300))
        self.rdf4j("add", "new.nq")
        self.rdf4j("check", "new.nq", "none.nq")

    def test_a_graph_is_listed_until_its_last_statement_is_removed(self):
        quads = random_quads(4, 400)
        last = {quad.split(" ")[-2]: quad for quad in quads}.values()
        self.load(quads)
        self.export()
        self.write("last.nq", last)
        self.write("others.nq", set(quads) - set(last))
        self.rdf4j(
            *("remove", "others.nq", "check", "last.nq", "none.nq"),
            *("remove", "last.nq", "check", "none.nq", "none.nq"),
        )

    def test_inferred_statements_keep_their_flag(self):
        schema = [f"<x:C{i}> <{RDFS}subClassOf> <x:C{i + 1}> <x:schema> ." for i in range(9)]
        self.load(
            schema + [f"<x:i{i}> <{RDF}type> <x:C{i % 9}> ." for i in range(40)], "--ruleset rdfs"
        )
        explicit = set(self.ingot("export image --format nq").stdout.splitlines())
        everything = set(self.ingot("export image --format nq --inferred").stdout.splitlines())
        self.assertIn(f"<x:i0> <{RDF}type> <x:C9> .", everything - explicit)
        self.write("explicit.nq", explicit)
        self.write("inferred.nq", everything - explicit)
        self.export("--inferred")
        self.rdf4j("check", "explicit.nq", "inferred.nq")
        self.export("--force")
        self.rdf4j("check", "explicit.nq", "none.nq")

    def test_one_graph_or_all_merged(self):
        quads = random_quads(5, 500)
        self.load(quads)
        self.write("graph.nq", [quad for quad in quads if quad.endswith(" <x:😀é> .")])
        self.export("--graph x:😀é")
        self.rdf4j("check", "graph.nq", "none.nq")
        self.write("merged.nq", {quad.rsplit(" ", 2)[0] + " ." for quad in quads})
        self.export("--force --merge-graphs")
        self.rdf4j("check", "merged.nq", "none.nq")

    def test_prefixes_become_namespaces(self):
        prefixes = {"": "http://e.org/", "é": "http://e.org/😀#"}
        lines = [f"@prefix {name}: <{iri}> ." for name, iri in prefixes.items()]
        self.load([*lines, ':s é:p "found" .'], name="in.ttl")
        self.export()
        printed = self.rdf4j("namespaces", "query", "SELECT ?o { <http://e.org/s> ?p ?o }")
        self.assertEqual(printed, [f"{name}: {iri}" for name, iri in prefixes.items()] + ["found"])

    def test_force_is_refused_while_the_store_is_open(self):
        self.load(random_quads(6, 20))
        self.export()
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        command = self.java("wait", "check", "in.nq", "none.nq")
        with subprocess.Popen(command, cwd=self.folder, text=True, **pipes) as server:
            self.assertEqual(server.stdout.readline(), "open\n")
            self.assertIn("lock", self.export("--force", status=1).stderr)
        self.assertEqual(server.returncode, 0)
        # A server that is killed leaves its lock file behind, but no lock.
        with subprocess.Popen(command, cwd=self.folder, text=True, **pipes) as server:
            self.assertEqual(server.stdout.readline(), "open\n")
            server.kill()
        self.assertTrue((self.store / "lock/locked").exists())
        self.export("--force")
        self.rdf4j("check", "in.nq", "none.nq")


if __name__ == "__main__":
    unittest.main()
