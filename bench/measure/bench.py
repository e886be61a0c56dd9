"""The programs, data and options that all suites use."""

import json
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from measure.data import Data, Input
from measure.timing import Job, Run, expect, timed

SERDI_SYNTAXES = {".nt": "ntriples", ".nq": "nquads", ".ttl": "turtle"}


@dataclass(frozen=True)
class Bench:
    ingot: Path
    data: Data
    scratch: Path
    statements: int
    rounds: int
    threads: int
    only: list[str]
    generate_only: bool
    chart: Path

    @property
    def image(self) -> Path:
        return self.scratch / "image"

    def wants(self, name: str) -> bool:
        return any(text.lower() in name.lower() for text in self.only)

    def load_command(self, source: Input, *options: object, threads: int = 0) -> list[str]:
        command = (self.ingot, "load", "-o", self.image, source.path, "--json", "--quiet")
        return [str(word) for word in (*command, "--threads", threads or self.threads, *options)]

    def run_load(self, source: Input, *options: object, threads: int = 0) -> Run:
        """Loads into `image`, and checks that no statement went missing."""
        run = timed(*self.load_command(source, *options, threads=threads), keep_output=True)
        run.report = json.loads(run.output)
        loaded = run.report["statements"] + (0 if source.digest else run.report["duplicates"])
        expect(loaded, source.statements, f"statements of {source.path.name}")
        return run

    def load(self, source: Input, *options: object, threads: int = 0) -> Job:
        def job() -> Run:
            self.remove_image()
            return self.run_load(source, *options, threads=threads)

        return job

    def remove_image(self) -> None:
        shutil.rmtree(self.image, ignore_errors=True)

    def check_digest(self, source: Input, *options: str) -> None:
        """Compares the export of `image` with what the generator wrote."""
        command = [str(self.ingot), "export", str(self.image), "--quiet", *options]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as export:
            digest = subprocess.check_output(
                [self.data.programs / "yardstick", "digest"], stdin=export.stdout, text=True
            )
        expect(export.returncode, 0, "exit status of the export")
        expect(digest.split(), [str(source.statements), source.digest], "digest of the export")


def serdi(source: Input) -> Job:
    syntax = SERDI_SYNTAXES[source.path.suffix]
    output = "nquads" if syntax == "nquads" else "ntriples"
    return lambda: timed("serdi", "-b", "-i", syntax, "-o", output, source.path)
