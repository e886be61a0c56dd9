"""The command line of bench/run."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import (
    analysis,
    billion,
    formats,
    inference,
    inputs,
    mapping,
    mpi,
    peers,
    queries,
    recovery,
    server,
    shapes,
    storage,
    stores,
    yardstick,
)
from measure.bench import Bench
from measure.data import Data
from measure.timing import Failure

ROOT = Path(__file__).resolve().parents[2]
# The suites, each with its default numbers of statements and rounds.
SUITES = {
    "yardstick": (yardstick.run, 10_000_000, 5),
    "shapes": (shapes.run, 3_000_000, 3),
    "inputs": (inputs.run, 10_000_000, 3),
    "formats": (formats.run, 1_000_000, 3),
    "recovery": (recovery.run, 10_000_000, 5),
    "storage": (storage.run, 10_000_000, 3),
    "stores": (stores.run, 10_000_000, 3),
    "peers": (peers.run, 10_000_000, 1),
    "query": (queries.run, 10_000_000, 3),
    "infer": (inference.run, 10_000_000, 2),
    "analysis": (analysis.run, 10_000_000, 3),
    "map": (mapping.run, 10_000_000, 1),
    "serve": (server.run, 1_000_000, 9),
    "mpi": (mpi.run, 10_000_000, 3),
    "billion": (billion.run, 1_000_000_000, 1),
}


def count(text: str) -> int:
    scale = {"k": 10**3, "m": 10**6, "g": 10**9}.get(text[-1:].lower())
    number = int(float(text[:-1]) * scale) if scale else int(text)
    if number < 1:
        raise ValueError(text)
    return number


def parse_arguments() -> argparse.Namespace:
    suites = "\n".join(f"  {name:<10} {run.__doc__}" for name, (run, _, _) in SUITES.items())
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description=f"Runs programs in turns and prints each one's best time.\n\nsuites:\n{suites}",
        epilog="examples:\n  bench/run\n  bench/run shapes --statements 1m --only nested\n"
        "  bench/run billion --generate-only",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suite", nargs="?", default="yardstick", choices=SUITES, metavar="SUITE")
    add("--statements", type=count, metavar="N", help="such as 500k or 10m; default: by suite")
    add("--rounds", type=count, metavar="N", help="how often each program runs; default: by suite")
    add("--threads", type=count, default=2, metavar="N", help="default: 2, as the floor uses")
    add(
        "--only", default="", metavar="TEXT,...", help="only the rows whose name holds one of these"
    )
    add("--generate-only", action="store_true", help="fill the cache and measure nothing")
    add(
        "--cache", type=Path, default=ROOT / "build-data", metavar="DIR", help="for data and images"
    )
    add("--build", type=Path, default=ROOT / "build", metavar="DIR", help="the CMake build folder")
    add("--no-build", action="store_true", help="use the programs as they are")
    add("--chart", type=Path, metavar="FILE", help="peers: default is peers.svg in the cache")
    return parser.parse_args()


def build(folder: Path, with_mpi: bool) -> None:
    commands: list[list[str | Path]] = [[ROOT / "scripts/setup", "bench", *["mpi"] * with_mpi]]
    if not (folder / "build.ninja").exists():
        commands.append(["cmake", "-S", ROOT, "-B", folder, "-G", "Ninja", "-DINGOT_TESTS=OFF"])
    elif with_mpi:
        commands.append(["cmake", folder])
    targets = ["ingot", "bench", *["ingot-mpi"] * with_mpi]
    commands.append(["cmake", "--build", folder, "--target", *targets])
    for command in commands:
        subprocess.run(command, stdout=sys.stderr, check=True)


def main() -> int:
    arguments = parse_arguments()
    run, statements, rounds = SUITES[arguments.suite]
    cache, programs = arguments.cache.resolve(), arguments.build.resolve()
    try:
        if not arguments.no_build:
            build(programs, arguments.suite == "mpi")
        os.makedirs(cache, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="scratch-", dir=cache) as scratch:
            bench = Bench(
                ingot=programs / "ingot",
                data=Data(programs / "bench", cache),
                scratch=Path(scratch),
                statements=arguments.statements or statements,
                rounds=arguments.rounds or rounds,
                threads=arguments.threads,
                only=arguments.only.split(","),
                generate_only=arguments.generate_only,
                chart=arguments.chart or cache / "peers.svg",
            )
            run(bench)
    except (Failure, OSError, subprocess.CalledProcessError) as error:
        print(f"bench/run: {error}", file=sys.stderr)
        return 1
    return 0
