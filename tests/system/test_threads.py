"""Loads with 64 threads. Under ThreadSanitizer, a data race makes the program fail."""

import bz2
import gzip
import os
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from program import INGOT, content, turtle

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
        load = [INGOT, "load", self.inputs, "--memory", "4G", "--quiet", *options]
        subprocess.run([*load, "-o", self.folder / "1", "--threads", "1"], check=True)
        most_threads = 0
        with subprocess.Popen([*load, "-o", self.folder / "64", "--threads", "64"]) as run:
            while run.poll() is None:
                most_threads = max(most_threads, len(os.listdir(f"/proc/{run.pid}/task")))
                time.sleep(0.005)
        self.assertEqual(run.returncode, 0)
        self.assertGreaterEqual(most_threads, 64)
        self.assertTrue(content(self.folder / "1") == content(self.folder / "64"))

    def test_plain_compressed_and_bad_files_with_frequent_checkpoints(self):
        (self.inputs / "1.ttl").write_bytes(turtle(1_000_000, 1))
        (self.inputs / "2.ttl.bz2").write_bytes(bz2.compress(turtle(100_000, 2), 1))
        (self.inputs / "3.ttl.gz").write_bytes(gzip.compress(turtle(100_000, 3), 1))
        (self.inputs / "4.ttl").write_bytes(turtle(50_000, 4) + b"\nnot Turtle")
        options = ["--on-error", "skip-file", "--interval", "0.5", "--chunk", "20k"]
        self.assert_same_image_as_with_one_thread(*options)

    def test_inference_and_further_indexes(self):
        (self.inputs / "1.ttl").write_bytes(turtle(300_000, 1))
        self.assert_same_image_as_with_one_thread("--ruleset", "rdfs", "--indexes", "spo,literals")


if __name__ == "__main__":
    unittest.main()
