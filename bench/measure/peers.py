"""Other stores' bulk loaders, on the same file. They build more indexes, and can be updated."""

import shutil
import sys
from collections.abc import Callable
from pathlib import Path

from measure import jena, virtuoso
from measure.bench import Bench
from measure.chart import Panel, draw_bars
from measure.tables import megabytes, print_table, seconds
from measure.timing import Job, Run, best_in_turns, timed

# Loads a file into an empty folder.
Loader = Callable[[Path, Path], Run]


def oxigraph(source: Path, store: Path) -> Run:
    return timed("oxigraph", "load", "--location", store, "--file", source)


def installed_peers() -> dict[str, Loader]:
    peers: list[tuple[str, Loader, object, str]] = [
        ("Oxigraph", oxigraph, shutil.which("oxigraph"), "pip install oxigraph"),
        ("Virtuoso", virtuoso.load, shutil.which("virtuoso-t"), "scripts/setup loaders"),
        ("Jena TDB2", jena.load, jena.is_installed(), "scripts/setup loaders"),
    ]
    for name, _, found, advice in peers:
        if not found:
            print(f"{name} is not installed: {advice}", file=sys.stderr)
    return {name: loader for name, loader, found, _ in peers if found}


def peer_job(loader: Loader, source: Path, store: Path) -> Job:
    def job() -> Run:
        store.mkdir()
        run = loader(source, store)
        # Some of the files are sparse, so this counts what they take on the disk.
        run.report["image_bytes"] = sum(path.stat().st_blocks * 512 for path in store.rglob("*"))
        shutil.rmtree(store)
        return run

    return job


def run(bench: Bench) -> None:
    """Oxigraph, Virtuoso and Jena TDB2, where installed, with a chart"""
    source = bench.data.yardstick("nt", bench.statements)
    if bench.generate_only:
        return
    jobs = {"Ingot": bench.load(source)}
    for name, loader in installed_peers().items():
        if bench.wants(name):
            jobs[name] = peer_job(loader, source.path, bench.scratch / "store")
    best = best_in_turns(jobs, bench.rounds)

    panels = [
        Panel("Time", [run.seconds for run in best.values()], seconds),
        Panel("Peak memory", [run.peak_bytes for run in best.values()], megabytes),
        Panel("On disk", [run.report["image_bytes"] for run in best.values()], megabytes),
    ]
    title = f"Loading {bench.statements:,} statements of N-Triples"
    rows = [
        [name, *(panel.label(panel.values[place]) for panel in panels)]
        for place, name in enumerate(best)
    ]
    print_table(title, ["", *(panel.title for panel in panels)], rows)
    bench.chart.write_text(draw_bars(title, list(best), panels))
    print(f"\nThe chart is {bench.chart}.")
