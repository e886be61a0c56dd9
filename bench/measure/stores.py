"""From a file to another server's store, and how Jena then answers from it."""

import json
import os
import shutil
import statistics
import time
from pathlib import Path

from measure import jena, queries
from measure.bench import Bench
from measure.data import Input
from measure.tables import at_least, at_most, megabytes, print_table, seconds
from measure.timing import Failure, Job, Run, best_in_turns, expect, timed

READER = Path(__file__).parents[1] / "programs/JenaBench.java"
SAMPLE_SIZE = 10_000


def remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    os.sync()


def write_store(bench: Bench, source: Input, store: Path, *command: object) -> Job:
    def job() -> Run:
        remove(store)
        common = ("--threads", bench.threads, "--json", "--quiet")
        run = timed(bench.ingot, *command, *common, keep_output=True)
        run.report = json.loads(run.output)
        written = run.report["statements"] + run.report.get("merged_statements", 0)
        expect(written, source.statements, f"statements in {store.name}")
        return run

    return job


def load_tdb2(bench: Bench, source: Input, database: Path, *options: str) -> Job:
    command = ("tdb2.tdbloader", "--loc", database, "--jena-version", jena.version(), source.path)
    return write_store(bench, source, database, *command, *options)


def write_and_sync(path: Path, size: int) -> Run:
    """What the disk alone takes for this many bytes."""
    block = os.urandom(1 << 20)
    start = time.monotonic()
    with path.open("wb", buffering=0) as file:
        for _ in range(size // len(block)):
            file.write(block)
        os.fsync(file.fileno())
    run = Run(time.monotonic() - start, 0, report={"bytes": size})
    path.unlink()
    return run


def print_runs(title: str, runs: dict[str, Run]) -> None:
    rows = [
        [name, seconds(run.seconds), megabytes(run.peak_bytes), megabytes(run.report["bytes"])]
        for name, run in runs.items()
    ]
    print_table(title, ["", "Time", "Peak memory", "On disk"], rows)


def compare_loaders(bench: Bench, source: Input, ours: Path, theirs: Path) -> None:
    load = load_tdb2(bench, source, ours)
    size = load().report["bytes"]
    jobs: dict[str, Job] = {
        "ingot tdb2.tdbloader": load,
        "Writing and syncing as many bytes": lambda: write_and_sync(bench.scratch / "bytes", size),
        "floor": lambda: timed(bench.data.programs / "floor", source.path),
    }
    best = best_in_turns(jobs, bench.rounds)
    own, floor = best["ingot tdb2.tdbloader"].seconds, best.pop("floor").seconds
    # Jena's loader runs once, because it takes minutes.
    parallel = best["Jena's parallel loader"] = jena.load(source.path, theirs, "--loader=parallel")
    parallel.report["bytes"] = sum(path.stat().st_blocks * 512 for path in theirs.rglob("*"))
    print_runs(f"{source.statements:,} statements of N-Triples, Jena {jena.version()}", best)
    rows = [
        ["Jena over Ingot", seconds(parallel.seconds), *at_least(parallel.seconds / own, 20)],
        ["Ingot over the floor", seconds(floor), *at_most(own / floor, 8)],
    ]
    print_table("The same, as ratios", ["", "The other's time", "Figure", "Target"], rows)


def compare_queries(bench: Bench, ours: Path, theirs: Path) -> None:
    texts = queries.with_constants(bench)
    # Jena follows a property path by recursion.
    command = ("-Xss1g", READER, "query", bench.rounds, ours, theirs, *texts.values())
    rows, ratios = [], []
    for name, line in zip(
        texts, jena.java(bench.scratch, *command).output.splitlines(), strict=True
    ):
        own, other, own_results, other_results = map(float, line.split())
        expect(own_results, other_results, f"results of {name}")
        ratios.append(own / other)
        rows.append([name, *map(queries.milliseconds, (own, other)), f"{ratios[-1]:.2f}", ""])
    rows.append(["Geometric mean", "", "", *at_most(statistics.geometric_mean(ratios), 1)])
    print_table("Queries in Jena", ["", "Ingot's database", "Jena's", "Ratio", "Target"], rows)


def compare_exports(bench: Bench, source: Input) -> None:
    store, hdt = bench.scratch / "store", bench.scratch / "file.hdt"
    outputs: dict[str, tuple[object, ...]] = {
        "TDB2": (store, "--format", "tdb2", "--jena-version", jena.version()),
        "NativeStore": (store, "--format", "nativestore"),
        "HDT": (hdt,),
        "HDT and its index": (hdt, "--hdt-index"),
    }
    jobs = {
        name: write_store(bench, source, store, "export", bench.image, "-o", *words)
        for name, words in outputs.items()
    }
    print_runs("Exports from an image", best_in_turns(jobs, bench.rounds))
    remove(store)


def compare_sizes(bench: Bench) -> None:
    small, large = (bench.data.yardstick("ttl", bench.statements * times) for times in (1, 10))
    sample = bench.data.sample(large.statements, SAMPLE_SIZE)
    if bench.generate_only:
        return
    database = bench.scratch / "large"
    jobs = {"small": load_tdb2(bench, small, database, "--memory", "1G")}
    first = best_in_turns(jobs, bench.rounds)["small"]
    second = load_tdb2(bench, large, database, "--memory", "1G")()
    runs = {f"{small.statements:,}": first, f"{large.statements:,}": second}
    print_runs("Statements of Turtle to TDB2, with --memory 1G", runs)
    rows = [["Ten times the data", *at_most(second.seconds / first.seconds, 13)]]
    print_table("The same, as a ratio", ["", "Figure", "Target"], rows)
    output = jena.java(bench.scratch, READER, "sample", database, sample.path).output
    count, found, sampled = map(int, output.split())
    expect((count, found), (second.report["statements"], sampled), "Jena's count and sample")
    print(f"\nJena counts {count:,} statements, and finds all {found:,} of the sample.")


def run(bench: Bench) -> None:
    """TDB2 against Jena's loader, and other stores (--only jena, exports or tenfold)"""
    if not jena.is_installed():
        raise Failure("this suite needs Jena: scripts/setup loaders")
    source = bench.data.yardstick("nt", bench.statements)
    if not bench.generate_only:
        bench.run_load(source)
        if bench.wants("jena"):
            ours, theirs = bench.scratch / "ours", bench.scratch / "theirs"
            compare_loaders(bench, source, ours, theirs)
            compare_queries(bench, ours, theirs)
            remove(ours)
            remove(theirs)
        if bench.wants("exports"):
            compare_exports(bench, source)
    if bench.wants("tenfold"):
        compare_sizes(bench)
