"""Loads with 64 threads. Under ThreadSanitizer, a data race makes the program fail."""

import bz2
import gzip
import json
import os
import tempfile
import unittest
from pathlib import Path

from program import content, ingot, turtle

os.environ["TSAN_OPTIONS"] = "halt_on_error=1"
SCHEMA = """@prefix : <http://example.org/1/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:p1 rdfs:subPropertyOf :p2 ; rdfs:domain :A . :A rdfs:subClassOf :B ."""


class SixtyFourThreads(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.inputs = self.folder / "in"
        self.inputs.mkdir()
        (self.inputs / "schema.ttl").write_text(SCHEMA)

    def assert_same_image_as_with_one_thread(self, *options):
        for threads in (1, 64):
            load = ["load", self.inputs, "-o", self.folder / str(threads), "--json", *options]
            done = ingot(*load, "--threads", threads, "--memory", "4G")
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertEqual(json.loads(done.stdout)["threads"], threads)
        self.assertTrue(content(self.folder / "1") == content(self.folder / "64"))

    def test_plain_compressed_and_bad_files_with_frequent_checkpoints(self):
        (self.inputs / "1.ttl").write_bytes(turtle(1_000_000, 1))
        (self.inputs / "2.ttl.bz2").write_bytes(bz2.compress(turtle(100_000, 2), 1))
        (self.inputs / "3.ttl.gz").write_bytes(gzip.compress(turtle(100_000, 3), 1))
        (self.inputs / "4.ttl").write_bytes(turtle(50_000, 4) + b"\nnot Turtle")
        options = ["--on-error", "skip-file", "--interval", 0.5, "--chunk", "20k"]
        self.assert_same_image_as_with_one_thread(*options)

    def test_inference_and_further_indexes(self):
        (self.inputs / "1.ttl").write_bytes(turtle(300_000, 1))
        self.assert_same_image_as_with_one_thread("--ruleset", "rdfs", "--indexes", "spo,literals")


if __name__ == "__main__":
    unittest.main()
