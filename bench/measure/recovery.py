"""The cost of checkpoints."""

from measure.bench import Bench
from measure.tables import megabytes, print_table, seconds
from measure.timing import best_in_turns

NEVER = 1_000_000
INTERVALS = [60, 10, 1, 0.1]


def run(bench: Bench) -> None:
    """loads with checkpoints, against one with none"""
    source = bench.data.yardstick("nt", bench.statements)
    if bench.generate_only:
        return
    intervals = {f"every {n} s": n for n in INTERVALS if bench.wants(f"every {n} s")}
    jobs = {
        name: bench.load(source, "--interval", interval)
        for name, interval in {"none": NEVER, **intervals}.items()
    }
    best = best_in_turns(jobs, bench.rounds)
    rows = [
        [
            name,
            seconds(load.seconds),
            f"{load.seconds / best['none'].seconds:.2f}",
            megabytes(load.report["peak_temp_bytes"]),
        ]
        for name, load in best.items()
        # A load that is shorter than the interval says nothing about it.
        if intervals.get(name, 0) < load.seconds
    ]
    print_table(
        f"{bench.statements:,} statements, {bench.threads} threads, best of {bench.rounds}",
        ["Checkpoints", "Time", "Ratio", "Temporary"],
        rows,
    )
