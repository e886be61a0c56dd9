"""Runs the shell examples of the README and the docs, each block in a folder of its own."""

import os
import re
import sqlite3
import subprocess
import tempfile
import unittest
from contextlib import closing
from pathlib import Path

from program import INGOT

ROOT = Path(__file__).resolve().parents[2]
# These need a network, a cluster or another program, never end, or have tests of their own.
LEFT_OUT = re.compile(
    r"\b(curl|7z|mpirun|srun|serve|postgresql|cmake|cpack|apt|scripts/|bench/|fuseki-|java |ln )"
)
INPUT = re.compile(r"(?<!-o )(?<!> )(?<= )[\w-]+(?:\.(?:nt|nq|ttl|trig|owl)[.\w]*|/[\w/]*)(?=\s)")
DATA = """@prefix : <http://example.org/> . @prefix bib: <http://example.org/bib/> .
:a a :Book ; :title "A" ; :cites :b . :b a :Book ; :title "B" .
:drafts { :a :p 1 } :main { :a :p 2 } <http://example.org/2024> { :a :p 3 }"""
# For `cat ... | sqlite3 FILE`, since that program is no dependency.
SQLITE = """sqlite3() {
  python3 -c 'import sqlite3, sys
sqlite3.connect(sys.argv[1]).executescript(sys.stdin.read())' "$1"
}"""


def blocks():
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))):
        for block in re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.M | re.S):
            lines = block.replace("\\\n", "").replace(" /scratch", " .").splitlines(keepends=True)
            script = "".join(line for line in lines if not LEFT_OUT.search(line))
            if "ingot " in script:
                yield page.name, script


def shell(script, folder):
    path = f"{Path(INGOT).parent}:{os.environ['PATH']}"
    return subprocess.run(
        ["bash", "-exc", f"{SQLITE}\n{script}"],
        cwd=folder,
        env={**os.environ, "PATH": path, "HOME": str(folder)},
        capture_output=True,
        text=True,
        check=False,
        timeout=120,
    )


def furnish(folder, script):
    """Makes what the examples take for granted."""
    for name in ("configs", "docs"):
        (folder / name).symlink_to(ROOT / name)
    (folder / "my-rules.pie").symlink_to(ROOT / "configs/rulesets/rdfs.pie")
    (folder / "data.trig").write_text(DATA)
    (folder / "authors.rq").write_text("SELECT * { ?s :title ?title }")
    with closing(sqlite3.connect(folder / "shop.db")) as database:
        database.executescript("CREATE TABLE item(id PRIMARY KEY); INSERT INTO item VALUES (1)")
    steps = ["ingot load -o books data.trig", "python3 -m zipfile -c ontologies.zip data.trig"]
    for name in set(INPUT.findall(script)):
        if not name.startswith(("configs/", "data/repositories")):
            file = name + "part.nt" if name.endswith("/") else name
            steps.append(
                f"mkdir -p {Path(file).parent}; ingot export books --merge-graphs -o {file}"
            )
    if re.search(r"load -o books (?!.*--(force|append))", script):
        steps.append("rm -r books")
    return shell("\n".join(steps), folder)


class Manual(unittest.TestCase):
    def test_every_example_works(self):
        found = list(blocks())
        self.assertGreater(len(found), 12)
        for page, script in found:
            with self.subTest(page=page, script=script), tempfile.TemporaryDirectory() as folder:
                for done in (furnish(Path(folder), script), shell(script, folder)):
                    self.assertEqual(done.returncode, 0, done.stderr[-600:])

    def test_every_link_leads_somewhere(self):
        for page in (*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")):
            text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
            for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
                target = page.parent / file if file else page
                self.assertTrue(target.exists(), f"{page.name}: {file}")
                if anchor:
                    titles = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
                    anchors = [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
                    self.assertIn(anchor, anchors, f"{page.name}: {file}")


if __name__ == "__main__":
    unittest.main()
