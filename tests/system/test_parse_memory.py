"""Parsing stays within --memory, or refuses and names a size that is enough."""

import gzip
import json
import re
import subprocess
import sys
import tempfile
import unittest
import zipfile
from pathlib import Path

from program import INGOT, content, ingot

MIB = 1 << 20
# A child's peak memory starts at its parent's, so a small process starts the program.
MEASURE = """
import os, sys
_, status, usage = os.wait4(os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as kilobytes:
    kilobytes.write(str(usage.ru_maxrss))
sys.exit(os.waitstatus_to_exitcode(status))
"""
RDF = 'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://e/"'


def each(count, pattern, separator=""):
    return separator.join(pattern.replace("#", str(n)) for n in range(count))


def triple(size, letter="a"):
    return f'<urn:s> <urn:p> "{letter * size}" .\n'


def rdfxml(body, doctype=""):
    return f"{doctype}<rdf:RDF {RDF}>\n{body}</rdf:RDF>"


def node(properties, attributes=""):
    return f'<rdf:Description rdf:about="urn:s"{attributes}>{properties}</rdf:Description>\n'


def trix(text):
    terms = f"<uri>urn:s</uri><uri>urn:p</uri><plainLiteral>{text}</plainLiteral>"
    space = "http://www.w3.org/2004/03/trix/trix-1/"
    return f"<TriX xmlns='{space}'><graph><triple>{terms}</triple></graph></TriX>"


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def binary(records):
    return b"BRDF\0\0\0\2\5UTF-8" + b"".join(records) + b"\x7f"


def binary_value(kind, text):
    return kind + varint(len(text)) + text.encode()


def binary_triple(size):
    return b"\1" + binary_value(b"\1", "urn:s") * 2 + binary_value(b"\3", "a" * size) + b"\0"


def keys(count):
    return '{"@id":"urn:s",' + each(count, '"http://e/p#":1', ",") + "}"


def values(count):
    return '{"@id":"urn:s","urn:p":[' + each(count, "#", ",") + "]}"


# For each input that 64 MB are too little for: the cause that the error names, and its text.
TOO_LARGE = {
    "prefixes.ttl": ("prefixes", lambda: each(150_000, "@prefix p#: <urn:#/> . p#:s a 1 .\n")),
    "long_prefixes.trig": (
        "prefixes",
        lambda: each(200, f"PREFIX p#: <urn:#{'a' * 100_000}> p#:s a 1 .\n"),
    ),
    "list.ttl": ("statement", lambda: f"<urn:s> <urn:p> ({each(600_000, '#', ' ')}) ."),
    "growing.nt": ("statement", lambda: triple(4 * MIB) + triple(9) * 50_000 + triple(12 * MIB)),
    "escapes.nq": ("statement", lambda: triple(2 * MIB, "\x01")),
    "names.rdf": ("names", lambda: rdfxml(each(300_000, node("<e:p#>v</e:p#>")))),
    "namespaces.rdf": ("namespaces", lambda: rdfxml(each(100_000, node("", ' xmlns:n#="urn:#"')))),
    "attributes.rdf": ("one tag", lambda: rdfxml(node("", each(60_000, ' e:p#="v"')))),
    "long_tag.rdf": ("tag", lambda: rdfxml(node("", f' e:p="{"a" * 12 * MIB}"'))),
    "entities.rdf": (
        "entities",
        lambda: rdfxml(node(""), "<!DOCTYPE r [" + each(200_000, '<!ENTITY e# "v">') + "]>"),
    ),
    "literals.rdf": (
        "statement",
        lambda: rdfxml(
            node(f"<e:p>{'a' * 4 * MIB}</e:p>")
            + node(f'<e:p rdf:parseType="Literal">{("<b>" + "text" * 200 + "</b>") * 10_000}</e:p>')
        ),
    ),
    "literal.trix": ("statement", lambda: trix("a\n" * 3 * MIB)),
    "keys.jsonld": ("JSON object", lambda: keys(130_000)),
    "values.jsonld": ("JSON object", lambda: f"[{values(300_000)},{values(600_000)}]"),
    "string.jsonld": ("statement", lambda: json.dumps({"@id": "urn:s", "urn:p": "a" * 9 * MIB})),
    "context.jsonld": (
        "context",
        lambda: '{"@context":{' + each(50_000, '"t#":"urn:#/"', ",") + '},"t1":1}',
    ),
    "vocabulary.jsonld": (
        "keys",
        lambda: f'{{"@context":{{"@vocab":"urn:{"a" * 10_000}"}},' + each(3000, '"#":1', ",") + "}",
    ),
    "graph_first.jsonld": (
        "JSON object",
        lambda: (
            '{"@graph":['
            + each(30_000, f'{{"p":"#{"a" * 1000}"}}', ",")
            + '],"@context":{"p":"urn:p"}}'
        ),
    ),
    "declared.brf": (
        "declared values",
        lambda: binary(b"\3" + varint(n) + binary_value(b"\1", f"urn:{n}") for n in range(300_000)),
    ),
    "growing.brf": ("statement", lambda: binary(map(binary_triple, (4 * MIB, 9, 9 * MIB)))),
}

# These load in 64 MB.
FITTING = {
    "list.ttl": lambda: f"<urn:s> <urn:p> ({each(100_000, '#', ' ')}) .",
    "brackets.trig": lambda: f"<urn:g> {{ [ <urn:p> {each(300_000, '#', ',')} ] a [] }}",
    "path.n3": lambda: f"@prefix : <urn:> . :s{'!:p' * 300_000} a :c .",
    "redeclared.ttl": lambda: each(300_000, "@prefix p: <urn:#/> . p:s a 1 .\n"),
    "large.nt": lambda: each(8, triple(3 * MIB).replace("urn:s", "urn:#")),
    "large.rdf": lambda: rdfxml(each(8, node(f"<e:p>#{'a' * 3 * MIB}</e:p>"))),
    "objects.jsonld": lambda: "[" + ",".join([keys(15_000)] * 10) + "]",
}


class ParseMemory(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="ingot-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.image = self.folder / "image"

    def write(self, name, data):
        path = self.folder / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return path

    def load(self, megabytes, *arguments, piped=None):
        """Runs a load, and checks its peak memory whether it succeeds or not."""
        peak = self.folder / "peak"
        command = [sys.executable, "-c", MEASURE, peak, INGOT, "load", "-o", self.image, "--force"]
        command += ["--json", "--memory", f"{megabytes}M", *arguments]
        done = subprocess.run(
            list(map(str, command)), input=piped, capture_output=True, text=True, check=False
        )
        self.assertLessEqual(int(peak.read_text()) << 10, megabytes * MIB, done.stderr)
        return done

    def assert_advice_is_enough(self, cause, *arguments, piped=None):
        refused = self.load(64, *arguments, piped=piped)
        self.assertEqual(refused.returncode, 1, refused.stderr)
        self.assertRegex(refused.stderr, f"{cause}.*the memory limit")
        advice = re.search(r"use --memory (\d+)M", refused.stderr)
        assert advice, refused.stderr
        self.assertLess(int(advice[1]), 1500, refused.stderr)
        done = self.load(int(advice[1]), *arguments, piped=piped)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def test_a_memory_error_names_its_cause_and_a_size_that_is_enough(self):
        for name, (cause, make) in TOO_LARGE.items():
            with self.subTest(name):
                self.assert_advice_is_enough(cause, self.write(name, make()), "--threads", 2)

    def test_the_size_is_enough_for_a_pipe(self):
        text = TOO_LARGE["growing.nt"][1]()
        self.assert_advice_is_enough("statement", "-", "--threads", 4, piped=text)

    def test_the_size_is_enough_for_the_inputs_after_the_rejected_one(self):
        first = self.write("a.nt", triple(9) + triple(4 * MIB))
        second = self.write("b.jsonld.gz", gzip.compress(keys(130_000).encode(), 1))
        report = self.assert_advice_is_enough("statement", first, second, "--threads", 2)
        self.assertEqual(report["statements"], 130_002)

    def test_what_fits_the_minimum_memory_gives_the_same_image_as_with_plenty(self):
        for name, make in FITTING.items():
            with self.subTest(name):
                path = self.write(name, make())
                self.assertEqual(self.load(2048, path).returncode, 0)
                expected = content(self.image)
                done = self.load(64, path, "--threads", 4)
                self.assertEqual(done.returncode, 0, done.stderr)
                self.assertTrue(content(self.image) == expected)

    def test_a_fault_at_the_end_of_a_long_list_skips_all_of_it_and_nothing_else(self):
        items = each(100_000, "#", " ")
        path = self.write("a.ttl", f"[] a ({items}) .\n[] a ({items} x:y) .\n[] a 1 .")
        report = json.loads(self.load(64, path, "--on-error", "skip-statement").stdout)
        self.assertEqual((report["statements"], report["rejected"]), (200_002, 1))

    def test_long_skipped_statements_stay_within_the_memory(self):
        path = self.write("a.nt", triple(3 * MIB).replace(" .", " x .") * 20)
        options = ["--on-error", "skip-statement", "--rejects", self.folder / "rejects"]
        self.assertEqual(json.loads(self.load(64, path, *options).stdout)["rejected"], 20)

    def test_the_directory_of_a_zip_file_counts(self):
        path = self.folder / "a.zip"
        with zipfile.ZipFile(path, "w") as archive:
            for number in range(100_000):
                archive.writestr(f"{number}.txt", "")
            archive.writestr("a.nt", each(600_000, "<urn:#> <urn:p> <urn:o#> .\n"))
        self.assertEqual(self.load(64, path).returncode, 0)
        with zipfile.ZipFile(path, "a") as archive:
            for number in range(100_000):
                archive.writestr(f"more/{number}.txt", "")
        advice = re.search(r"needs --memory (\d+)M", self.load(64, path).stderr)
        assert advice
        self.assertEqual(self.load(int(advice[1]), path).returncode, 0)

    def test_too_many_chunks_are_rejected(self):
        path = self.write("a.nt", each(5000, "<urn:#> <urn:p> <urn:o> .\n"))
        report = self.assert_advice_is_enough("chunks", path, "--chunk", 1, "--threads", 2)
        self.assertEqual(report["statements"], 5000)

    def test_workers_reserve_little_more_address_space_than_they_may_use(self):
        load = ["load", "-o", self.image, self.write("a.nt", triple(1)), "--force"]
        # Each of malloc's arenas reserves 64 MB, which is not what this test is about.
        under = ["env", "MALLOC_ARENA_MAX=2", "prlimit", f"--as={4 << 30}"]
        for memory, threads in (("2G", 32), ("2G", 2), ("12G", 2)):
            done = ingot(*load, "--memory", memory, "--threads", threads, under=under)
            self.assertEqual(done.returncode, 0, done.stderr)


if __name__ == "__main__":
    unittest.main()
