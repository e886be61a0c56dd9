"""With large terms or a large query, a command stays within --memory or refuses. A refusal that
names a size names one that is enough. Images are also read under a low limit on open files."""

import base64
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from program import INGOT, content, ingot

MB = 1 << 20
# Large enough that a few uncounted copies exceed the smallest --memory.
TERM_BYTES = int(os.environ.get("TERM_MEGABYTES", "14")) * MB
LEAST = 64
THREADS = ("--threads", "8")
SAME_AS = "<http://www.w3.org/2002/07/owl#sameAs>"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
# A child starts with its parent's peak memory, so a small process must stand in between.
MEASURE = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
print(status, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def noise(seed, size=TERM_BYTES):
    return base64.b64encode(random.Random(seed).randbytes(size * 3 // 4), b"xy").decode()


def several_literals():
    """They are neighbours in the dictionary, among enough small terms for several tasks."""
    yield from (f'<urn:s{n}> <urn:p> "{n}" .' for n in range(40_000))
    yield f'<urn:a> <urn:p> "~0{noise(0)}" .'
    yield f'<urn:a> <urn:p> "~1{noise(1)}\\n"@en .'
    yield '_:b <urn:p> "~2' + "&" * TERM_BYTES + '" .'
    yield f'<urn:s1> <urn:p> "2{noise(2)}"^^<urn:type> .'
    yield f"<urn:a> {SAME_AS} <urn:b> ."


def large_resources():
    iri = f"<urn:large:{noise(3)}>"
    yield f"{iri} <urn:p> {iri} {iri} ."
    yield f"<urn:a> {TYPE} {iri} ."
    yield f'<urn:a> <urn:p> <<( _:b <urn:p> "{noise(4)}" )>> .'


def run_measured(arguments, megabytes):
    """Returns the exit status, the messages and the peak resident memory in megabytes."""
    command = [INGOT, *map(str, arguments), "--memory", f"{megabytes}M"]
    done = subprocess.run(
        [sys.executable, "-c", MEASURE, *command],
        capture_output=True,
        text=True,
        check=True,
        timeout=300,
    )
    status, kilobytes = map(int, done.stdout.split())
    return status, done.stderr[-2000:], kilobytes / 1024


class Case(unittest.TestCase):
    folder: Path

    @classmethod
    def setUpClass(cls):
        cls.folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.folder)

    @classmethod
    def load(cls, name, lines, *options):
        source = cls.folder / f"{name}.nq"
        source.write_text("\n".join(lines) + "\n")
        done = ingot("load", "-o", cls.folder / name, source, "--memory", "4G", *options)
        assert done.returncode == 0, done.stderr
        return cls.folder / name

    def run_within(self, arguments, megabytes):
        status, messages, peak = run_measured(arguments, megabytes)
        if os.environ.get("SHOW_PEAKS"):
            print(f"{peak:4.0f} of {megabytes:4} MB, exit {status}:", *arguments, flush=True)
        self.assertLessEqual(peak, megabytes, messages)
        return status, messages

    def assert_advice_is_enough(self, *arguments, success=0):
        status, messages = self.run_within(arguments, LEAST)
        if named := re.search(r"needs --memory (\d+)([MG])", messages):
            megabytes = int(named[1]) * (1024 if named[2] == "G" else 1)
            status, messages = self.run_within(arguments, megabytes)
        self.assertEqual(status, success, messages)

    def assert_stays_within(self, *arguments):
        """Raises --memory until the command succeeds. No attempt may exceed it."""
        megabytes = LEAST
        while (result := self.run_within(arguments, megabytes))[0] != 0:
            self.assertEqual(result[0], 1, result[1])
            self.assertIn("--memory", result[1])
            self.assertLess(megabytes, 8192)
            megabytes *= 2


class LargeTerms(Case):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.literals = cls.load("literals", several_literals())
        cls.resources = cls.load("resources", large_resources())
        cls.small = cls.load("small", ['<urn:s1> <urn:p> "1" .', "_:b <urn:p> <urn:new> ."])

    def copy_of(self, image):
        copy = self.folder / "copy"
        shutil.rmtree(copy, ignore_errors=True)
        return shutil.copytree(image, copy)

    def test_stores_and_split_files(self):
        # Only TDB2 can hold the triple term and the long graph name of `resources`.
        tdb2 = ("--format", "tdb2", "--jena-version", "6", "--force")
        for image, name, *options in (
            (self.literals, "tdb2", *tdb2),
            (self.resources, "tdb2", *tdb2),
            (self.literals, "native", "--format", "nativestore"),
            (self.literals, "indexed.hdt", "--hdt-index"),
            (self.resources, "parts/part.trig", "--split", "3"),
        ):
            with self.subTest(image=image.name, output=name):
                output = self.folder / name
                self.assert_advice_is_enough("export", image, "-o", output, *options, *THREADS)

    def test_changes_to_an_image(self):
        more = self.folder / "small.nq"
        for image in (self.literals, self.resources):
            copy = self.folder / "copy"
            for arguments in (
                ("load", "-o", copy, more, "--append"),
                ("merge", "-o", self.folder / "merged", "--force", self.small, copy, image),
                ("remove", copy, more),
                ("replace", copy, "urn:p", "urn:renamed"),
                ("rebuild", copy, "--indexes", "spo,literals"),
                ("rebuild", copy, "--ruleset", "rdfs"),
                ("compact", copy),
            ):
                with self.subTest(image=image.name, arguments=arguments):
                    self.copy_of(image)
                    self.assert_advice_is_enough(*arguments, *THREADS)

    def test_a_memory_error_changes_nothing_and_leaves_no_work(self):
        copy = self.copy_of(self.literals)
        done = ingot("load", "-o", copy, self.folder / "small.nq", "--append", "--memory", "64M")
        self.assertIn(f"{copy}: its largest term needs --memory", done.stderr)
        self.assertTrue(content(copy) == content(self.literals))
        self.assertEqual(list(self.folder.glob("copy.*")), [])

    def test_an_index_without_terms_is_built_in_any_memory(self):
        arguments = ("rebuild", self.copy_of(self.literals), "--indexes", "spo")
        self.assertEqual(self.run_within(arguments, LEAST)[0], 0)

    def test_export(self):
        for image, name, *options in (
            (self.literals, "nq", "--verify"),
            (self.literals, "ttl.zst"),
            (self.literals, "rdf"),
            (self.literals, "jsonld"),
            (self.literals, "hdt"),
            (self.resources, "nq"),
            (self.resources, "trig"),
        ):
            with self.subTest(image=image.name, name=name):
                output = self.folder / f"export.{name}"
                self.assert_advice_is_enough("export", image, "-o", output, *options, *THREADS)
                output.unlink()

    def test_scan_repair_and_diff(self):
        self.assert_advice_is_enough("scan", self.literals, *THREADS)
        for image in (self.literals, self.resources):
            self.assert_advice_is_enough("diff", self.small, image, *THREADS, success=1)
        copy = self.copy_of(self.literals)
        self.assertEqual(ingot("rebuild", copy, "--indexes", "literals").returncode, 0)
        for path in copy.glob("pos*"):
            path.unlink()
        self.assert_advice_is_enough("repair", copy, *THREADS)

    def test_analysis(self):
        for command in ("summary", "structure"):
            with self.subTest(command):
                self.assert_advice_is_enough(command, self.literals, *THREADS)
                self.assert_stays_within(command, self.resources, *THREADS)

    def test_queries(self):
        large = "?s ?p ?o FILTER(STRLEN(STR(?o)) > 99)"
        for query, form in (
            ('ASK { ?s ?p "~1" }', "table"),
            ("SELECT * { ?s ?p ?o }", "table"),
            ("SELECT ?o (?o AS ?copy) { _:s <urn:p> ?o }", "xml"),
            ("CONSTRUCT WHERE { ?s ?p ?o }", "jsonld"),
            (f"SELECT ?s {{ {large} }} ORDER BY ?o DESC(?o)", "csv"),
            (f"SELECT (MIN(?o) AS ?a) (MAX(STR(?o)) AS ?b) {{ {large} }}", "json"),
            (f"SELECT (MD5(UCASE(STR(?o))) AS ?v) {{ {large} }}", "tsv"),
        ):
            with self.subTest(query):
                self.assert_stays_within("query", self.literals, query, "--format", form)

    def test_a_query_that_reads_no_large_term_runs_in_any_memory(self):
        arguments = ("query", self.literals, 'SELECT ?s { ?s ?p "100" }')
        self.assertEqual(self.run_within(arguments, LEAST)[0], 0)


class LargeQueries(Case):
    def test_the_text_the_syntax_tree_and_the_plan_are_counted(self):
        image = self.load("image", ["<urn:s> <urn:p> <urn:o> ."])
        names = [f":n{n}" for n in range(300_000)]
        variables = " ".join(f"?v{n}" for n in range(4000))
        for name, pattern in {
            "values": "VALUES ?s { " + " ".join(names * 3) + " }",
            "in": "FILTER(?s IN (" + ",".join(names) + "))",
            "or": "FILTER(?s=" + "||?s=".join(names) + ")",
            "not": "FILTER(" + "||".join(["!" * 100 + "?s"] * 5000) + ")",
            "filters": f"VALUES ({variables}) {{}} " + "FILTER(?v3999)" * 50_000,
            "string": "FILTER(?s = '" + "\x01" * (8 * MB) + "')",
            "regex": "FILTER REGEX('a', '" + r"\\w" * 3000 + "')",
            "repeats": "FILTER REGEX('a', '" + "a{0,999}b{0,999}" * 500 + "')",
        }.items():
            with self.subTest(name):
                path = self.folder / f"{name}.rq"
                path.write_text(f"PREFIX : <urn:> ASK {{ ?s :p ?o {pattern} }}")
                self.assert_stays_within("query", image, "--file", path)


class FewDescriptors(Case):
    def test_images_with_more_files_than_may_be_open_are_read(self):
        lines = [f'<urn:s{n}> <urn:p> "{n}" <urn:g> .' for n in range(100)]
        indexes = "spo,sop,osp,ops,cpso,predicate-lists,literals"
        image = self.load("image", lines, "--indexes", indexes)
        other = self.load("other", lines, "--indexes", indexes)
        done = ingot("diff", image, other, under=["prlimit", "--nofile=20"])
        self.assertEqual(done.returncode, 0, done.stderr)


if __name__ == "__main__":
    unittest.main()
