"""Pins what users' scripts rely on: the commands, their flags, and the keys of their reports.

interface.txt may gain lines and never loses one. The server's routes are pinned by its own tests.
"""

import json
import os
import re
import sqlite3
import subprocess
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

from program import INGOT, ingot

HERE = Path(__file__).resolve().parent
SAMPLE = HERE.parents[1] / "configs/sample.trig"
FOUNDRY = "https://foundry.example.org/"
# In this order, each works on what those before it left.
REPORTS = [
    f"load -o a {SAMPLE} --ruleset rdfs --indexes spo",
    f"check {SAMPLE}",
    "map -o b --database shop.db",
    "merge -o c a b",
    "info a",
    "export a -o a.nq --verify",
    "export a -o native --format nativestore",
    f"tdb2.tdbloader --loc tdb2 --jena-version 6 {SAMPLE}",
    "diff a b",
    "structure a",
    "summary a -o summary.nt",
    "summary a --check ASK{?s:madeOf+?o}",
    "rebuild a --indexes literals",
    "compact a",
    f"replace a {FOUNDRY}tin {FOUNDRY}stannum",
    f"remove a --graph {FOUNDRY}castings",
    "scan b",
    "repair b",
    f"preload -c {SAMPLE.with_name('repository.ttl')} {SAMPLE}",
    "serve a --port 0",
]
# The keys of these come from the data, or are phrases for people.
MAPS = {"errors", "mended", "phases", "prefixes", "settings", "sizes", "written_bytes"}


def keys(value, path):
    if isinstance(value, list):
        return {key for item in value for key in keys(item, path + "[]")}
    if not isinstance(value, dict) or path.rpartition(".")[2] in MAPS:
        return set()
    below = (keys(item, f"{path}.{key}") for key, item in value.items())
    return {f"{path}.{key}" for key in value}.union(*below)


def report(line):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([INGOT, *line.split(), "--json"], **pipes) as process:
        first = process.stdout.readline()
        if line.startswith("serve"):
            process.terminate()
    assert first, line
    return json.loads(first)


def interface():
    found = set()
    for command in re.findall(r"^  ([a-z][\w.-]+)  ", ingot("--help").stdout, re.M):
        text = ingot(command, "--help").stdout
        for names in re.findall(r"^  (-[\w.-]+(?:, -[\w.-]+)*)", text, re.M):
            found |= {f"{command} {name}" for name in names.split(", ")}
    with closing(sqlite3.connect("shop.db")) as database:
        database.executescript("CREATE TABLE item(id PRIMARY KEY); INSERT INTO item VALUES (1)")
    for line in REPORTS:
        if line == "scan b":
            next(Path("b").glob("pos-*.part")).write_text("damaged")
        found |= keys(report(line), f"{line.split()[0]} ")
    return found


class Interface(unittest.TestCase):
    def test_nothing_is_lost_and_nothing_new_is_unlisted(self):
        pinned = set()
        for line in (HERE / "interface.txt").read_text().splitlines():
            command, *words = line.split()
            pinned |= {f"{command} {word}" for word in words}
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            found = interface()
        self.assertEqual(sorted(pinned - found), [], "a released interface is gone")
        self.assertEqual(sorted(found - pinned), [], "add these to interface.txt")


if __name__ == "__main__":
    unittest.main()
