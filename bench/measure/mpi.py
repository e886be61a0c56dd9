"""Ranks against threads, and the figures that the model in docs/scaling.md starts from."""

import json
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from measure import projection
from measure.bench import Bench
from measure.data import Input
from measure.tables import at_most, print_table, seconds
from measure.timing import Job, Run, best_in_turns, expect, timed

MPIRUN = [
    *("mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"),
    *("--mca", "plm", "isolated", "--mca", "pml", "ob1", "--mca", "btl", "self,tcp"),
    *("--mca", "oob_tcp_if_include", "lo", "--mca", "btl_tcp_if_include", "lo"),
]
SYNTAXES = {"nt": "N-Triples", "ttl": "Turtle"}
# Loads of tiny chunks, which have the records and files of a load far larger.
FEW_CHUNKS, MANY_CHUNKS, TINY_CHUNK = 2_000, 10_000, 10


def on_ranks(bench: Bench, ranks: int, source: Input, *options: object) -> Job:
    def job() -> Run:
        bench.remove_image()
        program = bench.ingot.with_name("ingot-mpi")
        arguments = bench.load_command(source, *options, threads=1)[1:]
        run = timed(*MPIRUN, "-n", ranks, program, *arguments, keep_output=True)
        run.report = json.loads(run.output)
        expect(run.report["statements"], source.statements, f"statements of {source.path.name}")
        return run

    return job


def compare(bench: Bench, source: Input) -> dict[str, Run]:
    """The best runs of `threads` and `ranks`, which must give the same image."""
    manifests = set()

    def noting_the_image(job: Job) -> Job:
        def noted() -> Run:
            run = job()
            manifests.add((bench.image / "manifest").read_bytes())
            return run

        return noted

    jobs = {"threads": bench.load(source), "ranks": on_ranks(bench, bench.threads, source)}
    best = best_in_turns({name: noting_the_image(job) for name, job in jobs.items()}, bench.rounds)
    expect(len(manifests), 1, "distinct images")
    return best


def share_of_rank_0(run: Run) -> float:
    alone: float = run.report["serial_seconds"]
    shared: float = run.report["ranks"] * (run.report["seconds"] - alone)
    return alone / (alone + shared)


def largest_size(path: Path, done: threading.Event) -> int:
    largest = 0
    while not done.wait(0.02):
        try:
            largest = max(largest, path.stat().st_size)
        except FileNotFoundError:
            continue
    return largest


def bookkeeping(bench: Bench, source: Input) -> projection.Bookkeeping:
    """The totals of one load of tiny chunks. It lies in memory, so that syncs take no time."""
    done = threading.Event()
    with tempfile.TemporaryDirectory(dir="/dev/shm") as scratch, ThreadPoolExecutor() as pool:
        journal = pool.submit(largest_size, Path(scratch) / "image.ingot-work/journal", done)
        in_memory = replace(bench, scratch=Path(scratch))
        try:
            report = on_ranks(
                in_memory, 2, source, "--chunk", TINY_CHUNK, "--interval", 0.2
            )().report
        finally:
            done.set()
    return projection.Bookkeeping(
        report["runs"], report["peak_memory_bytes"], journal.result(), report["serial_seconds"]
    )


def run(bench: Bench) -> None:
    """ingot-mpi's ranks against threads, and a projection for clusters"""
    sources = {
        name: bench.data.yardstick(syntax, bench.statements)
        for syntax, name in SYNTAXES.items()
        if bench.wants(name)
    }
    tiny = [bench.data.yardstick("nt", chunks * TINY_CHUNK) for chunks in (FEW_CHUNKS, MANY_CHUNKS)]
    if bench.generate_only or not sources:
        return
    best = {name: compare(bench, source) for name, source in sources.items()}
    print_table(
        f"{bench.statements:,} statements, best of {bench.rounds}, with mpirun's own time",
        [
            "Input",
            f"{bench.threads} ranks",
            f"{bench.threads} threads",
            "Ratio",
            "Target",
            "Rank 0 alone, %",
            "Target",
        ],
        [
            [
                name,
                seconds(runs["ranks"].seconds),
                seconds(runs["threads"].seconds),
                *at_most(runs["ranks"].seconds / runs["threads"].seconds, 1.2),
                *at_most(100 * share_of_rank_0(runs["ranks"]), 2),
            ]
            for name, runs in best.items()
        ],
    )
    name = next(iter(sources))
    few, many = (bookkeeping(bench, source) for source in tiny)
    model = projection.Model(best[name]["ranks"].report, many.less(few))
    projection.print_all(model, name)
