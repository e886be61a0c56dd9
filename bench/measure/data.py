"""Generates the inputs, once each."""

import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from measure.timing import expect

BLOCK_BYTES = 1 << 20
PACKERS = {"gz": ["gzip", "-c"], "bz2": ["lbzip2", "-c"], "zst": ["zstd", "-qc"]}


@dataclass(frozen=True)
class Input:
    path: Path
    # With a digest, this counts the distinct statements. Without one, it counts duplicates too.
    statements: int
    digest: str = ""


class Data:
    def __init__(self, programs: Path, cache: Path) -> None:
        self.programs, self.cache = programs, cache

    def yardstick(self, syntax: str, statements: int) -> Input:
        return self._generated(f"yardstick-{statements}.{syntax}", "yardstick", syntax, statements)

    def campus(self, statements: int) -> Input:
        return self._generated(f"campus-{statements}.nt", "campus", "nt", statements)

    def shape_names(self) -> list[str]:
        return subprocess.check_output([self.programs / "shapes"], text=True).split()

    def shape(self, name: str, statements: int) -> Input:
        return self._generated(f"{statements}-{name}", "shapes", name, statements)

    def packed(self, source: Input, suffix: str) -> Input:
        def write(path: Path) -> None:
            with path.open("wb") as out:
                subprocess.run([*PACKERS[suffix], source.path], stdout=out, check=True)

        return self._derived(source, f"{source.path.name}.{suffix}", write)

    def converted(self, source: Input, suffix: str, ingot: Path) -> Input:
        """The same statements in another syntax, as Ingot exports them."""

        def write(path: Path) -> None:
            with tempfile.TemporaryDirectory(prefix="scratch-", dir=self.cache) as scratch:
                image = Path(scratch) / "image"
                subprocess.run([ingot, "load", "-o", image, source.path, "--quiet"], check=True)
                subprocess.run([ingot, "export", image, "-o", path, "--quiet"], check=True)

        return self._derived(source, f"{source.path.stem}.{suffix}", write)

    def with_bad_lines(self, source: Input, every: int) -> Input:
        """The same statements, among lines that have a space in an IRI."""

        def write(path: Path) -> None:
            with source.path.open("rb") as lines, path.open("wb") as out:
                while good := list(islice(lines, every - 1)):
                    out.writelines(good)
                    out.write(good[-1].replace(b"://", b":// ", 1))

        return self._derived(source, f"bad-{every}-{source.path.name}", write)

    def with_other_subjects(self, source: Input) -> Input:
        """As many statements, none the same, whose new terms sort among the source's."""

        def write(path: Path) -> None:
            with source.path.open("rb") as lines, path.open("wb") as out:
                for line in lines:
                    out.write(line.replace(b"> ", b"-2> ", 1) if line.startswith(b"<") else line)

        return self._derived(source, f"other-{source.path.name}", write)

    def in_small_files(self, source: Input, files: int) -> Input:
        """The lines of N-Triples, divided in order. Files then share blank node labels."""

        def write(path: Path) -> None:
            each = -(-source.path.stat().st_size // files)
            with source.path.open("rb") as lines:
                for number in range(files):
                    part = lines.read(max(0, (number + 1) * each - lines.tell() - 1))
                    folder = path / f"{number // 1000:04}"
                    folder.mkdir(parents=True, exist_ok=True)
                    (folder / f"{number:07}.nt").write_bytes(part + lines.readline())

        return self._derived(source, f"{files}-files-of-{source.path.stem}", write)

    def zstd_parts(self, statements: int, part_bytes: int) -> Input:
        """The yardstick as a folder of .ttl.zst files. It never lies on disk unpacked."""

        def write(folder: Path) -> str:
            folder.mkdir()
            command = [str(self.programs / "yardstick"), "ttl", str(statements)]
            pipe = subprocess.PIPE
            with subprocess.Popen(command, stdout=pipe, stderr=pipe) as generator:
                assert generator.stdout and generator.stderr
                write_parts(generator.stdout.read, folder, part_bytes)
                summary = generator.stderr.read().decode()
            expect(generator.returncode, 0, "exit status of the generator")
            return summary

        return self._cached(f"yardstick-{statements}-parts", write)

    def sample(self, statements: int, size: int) -> Input:
        """About `size` evenly spaced lines of the yardstick's N-Triples, without blank nodes."""

        def write(path: Path) -> str:
            command = [str(self.programs / "yardstick"), "nt", str(statements)]
            with subprocess.Popen(command, stdout=subprocess.PIPE) as generator:
                assert generator.stdout
                lines = islice(generator.stdout, 0, None, max(1, statements // size))
                kept = [line for line in lines if b"_:" not in line]
            expect(generator.returncode, 0, "exit status of the generator")
            path.write_bytes(b"".join(kept))
            return str(len(kept))

        return self._cached(f"yardstick-{statements}-sample.nt", write)

    def _generated(self, name: str, program: str, kind: str, statements: int) -> Input:
        def write(path: Path) -> str:
            command = [str(self.programs / program), kind, str(statements)]
            with path.open("wb") as out:
                done = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, check=True)
            return done.stderr.decode()

        return self._cached(name, write)

    def _derived(self, source: Input, name: str, write: Callable[[Path], None]) -> Input:
        def write_and_sum_up(path: Path) -> str:
            write(path)
            return str(source.statements)

        return replace(source, path=self._cached(name, write_and_sum_up).path)

    def _cached(self, name: str, write: Callable[[Path], str]) -> Input:
        """`write` returns "COUNT [DIGEST]". Saved last, that also marks the data as complete."""
        path, summary = self.cache / name, self.cache / f"{name}.summary"
        if not (path.exists() and summary.exists()):
            print(f"Generating {path}", file=sys.stderr)
            summary.unlink(missing_ok=True)
            shutil.rmtree(path, ignore_errors=True)
            summary.write_text(write(path))
        statements, *digest = summary.read_text().split()
        return Input(path, int(statements), "".join(digest))


def write_parts(read: Callable[[int], bytes], folder: Path, part_bytes: int) -> None:
    """Cuts the yardstick's Turtle before a person, where no blank node lies on both sides."""
    prefixes, _, block = read(BLOCK_BYTES).partition(b"\n\n")
    number = 0
    while block:
        command = ["zstd", "-q", "-1", "-o", str(folder / f"{number:05}.ttl.zst")]
        with subprocess.Popen(command, stdin=subprocess.PIPE) as zstd:
            assert zstd.stdin
            written = zstd.stdin.write(prefixes + b"\n")
            while block and (written < part_bytes or b"\nperson:" not in block):
                written += zstd.stdin.write(block)
                block = read(BLOCK_BYTES)
            last, cut, rest = block.partition(b"\nperson:")
            zstd.stdin.write(last)
            block = cut + rest
        expect(zstd.returncode, 0, "exit status of zstd")
        number += 1
