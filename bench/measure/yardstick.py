"""The headline figures."""

from measure.bench import Bench, serdi
from measure.data import Input
from measure.tables import at_most, megabytes, print_table, seconds
from measure.timing import Failure, Job, Run, best_in_turns, timed

FLOOR_MOST_STATEMENTS = 15_000_000
# A name, the job that is measured, the job that it is measured against, and the target.
RATIOS = [
    ("N-Triples over the floor", "nt", "floor", 1.6),
    ("Turtle over the floor", "ttl", "floor", 1.7),
    ("N-Quads over the floor", "nq", "floor", 1.9),
    (".nt.gz over the floor", "nt.gz", "floor", 2.1),
    ("Export over the floor", "export", "floor", 1.3),
    ("All threads over one", "ttl", "ttl, one thread", 0.56),
    ("--memory 256M over the default", "nt, 256M", "nt", 1.3),
    ("Ten times the data, in 1 GB", "ttl tenfold, 1G", "ttl, 1G", 12.5),
    ("serdi over Ingot, N-Triples", "serdi nt", "nt", None),
    ("serdi over Ingot, Turtle", "serdi ttl", "ttl", None),
    ("serdi over Ingot, N-Quads", "serdi nq", "nq", None),
]


def run(bench: Bench) -> None:
    """Ingot, the floor and serdi: ratios, phases, memory and size (the default)"""
    ratios = [ratio for ratio in RATIOS if bench.wants(ratio[0])]
    names = dict.fromkeys(name for _, first, second, _ in ratios for name in (first, second))
    jobs = {name: make_job(bench, name) for name in names}
    if bench.generate_only:
        return
    best = best_in_turns(jobs, bench.rounds)

    rows = []
    for title, first, second, target in ratios:
        ratio = best[first].seconds / best[second].seconds
        cells = at_most(ratio, target) if target else [f"{ratio:.2f}", ""]
        rows.append([title, seconds(best[first].seconds), seconds(best[second].seconds), *cells])
    if "nt" in best:
        size = best["nt"].report["image_bytes"] / bench.statements
        rows.append(["Bytes per statement", "", "", *at_most(size, 11)])
    title = f"{bench.statements:,} statements, {bench.threads} threads, best of {bench.rounds}"
    print_table(title, ["", "Time", "Against", "Figure", "Target"], rows)
    print_loads({name: run for name, run in best.items() if run.report})


def make_job(bench: Bench, name: str) -> Job:
    """Generates the data that the job needs, and no other."""

    def data(syntax: str, times: int = 1) -> Input:
        return bench.data.yardstick(syntax, bench.statements * times)

    match name.split():
        case ["floor"]:
            if bench.statements > FLOOR_MOST_STATEMENTS:
                raise Failure(f"the floor holds at most {FLOOR_MOST_STATEMENTS:,} statements")
            path = data("nt").path
            return lambda: timed(bench.data.programs / "floor", path)
        case ["serdi", syntax]:
            return serdi(data(syntax))
        case ["export"]:
            return export(bench, data("nt"))
        case ["nt.gz"]:
            return bench.load(bench.data.packed(data("nt"), "gz"))
        case ["nt,", "256M"]:
            return bench.load(data("nt"), "--memory", "256M")
        case ["ttl,", "one", "thread"]:
            return bench.load(data("ttl"), threads=1)
        case ["ttl,", "1G"]:
            return bench.load(data("ttl"), "--memory", "1G")
        case ["ttl", "tenfold,", "1G"]:
            return bench.load(data("ttl", 10), "--memory", "1G")
    return bench.load(data(name))


def export(bench: Bench, source: Input) -> Job:
    image = bench.scratch / "exported"

    def job() -> Run:
        if not image.exists():
            bench.load(source)()
            bench.check_digest(source)
            bench.image.rename(image)
        return timed(bench.ingot, "export", image, "--threads", bench.threads, "--quiet")

    return job


def print_loads(loads: dict[str, Run]) -> None:
    phases = list(dict.fromkeys(phase for run in loads.values() for phase in run.report["phases"]))
    rows = [
        [
            name,
            f"{run.report['statements'] / run.seconds / 1e6:.2f}",
            *(seconds(run.report["phases"].get(phase, 0)) for phase in phases),
            f"{run.report['serial_seconds'] / run.seconds:.1%}",
            megabytes(run.peak_bytes),
            megabytes(run.report["peak_temp_bytes"]),
            f"{run.report['image_bytes'] / run.report['statements']:.2f}",
        ]
        for name, run in loads.items()
    ]
    heads = ["Load", "Million/s", *phases, "Serial", "Memory", "Temporary", "Bytes each"]
    print_table("Each load's fastest run", heads, rows)
