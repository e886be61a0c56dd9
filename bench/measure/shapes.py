"""Looks for data on which loading is much slower than on the yardstick."""

from measure.bench import Bench, serdi
from measure.tables import at_least, megabytes, print_table, seconds
from measure.timing import best_in_turns


def run(bench: Bench) -> None:
    """data of other shapes, against serdi"""
    names = filter(bench.wants, bench.data.shape_names())
    sources = {name: bench.data.shape(name, bench.statements) for name in names}
    if bench.generate_only:
        return
    rows = []
    for name, source in sources.items():
        jobs = {"load": bench.load(source), "serdi": serdi(source)}
        load, parse = best_in_turns(jobs, bench.rounds).values()
        rows.append(
            [
                name,
                megabytes(source.path.stat().st_size),
                seconds(load.seconds),
                seconds(parse.seconds),
                *at_least(parse.seconds / load.seconds, 1.5),
                megabytes(load.peak_bytes),
                f"{load.report['image_bytes'] / load.report['statements']:.1f}",
            ]
        )
    print_table(
        f"{bench.statements:,} statements, {bench.threads} threads, best of {bench.rounds}",
        ["Shape", "Input", "Ingot", "serdi", "Times as fast", "Target", "Memory", "Bytes each"],
        rows,
    )
