"""Loads with inference, against plain loads and against PyPI's `reasonable`."""

import importlib.util
import sys

from measure.bench import Bench
from measure.data import Input
from measure.tables import at_least, at_most, megabytes, print_table, seconds
from measure.timing import Job, best_in_turns, timed

# The target for each rule set, as a multiple of the time of a plain load.
TARGETS = {"rdfsplus-optimized": 4, "owl-horst-optimized": 0, "owl2-rl": 10}
MAX_TENFOLD = 13
MIN_OVER_REASONABLE = 10
# `reasonable` holds all statements in memory.
MAX_REASONABLE_STATEMENTS = 500_000
REASONABLE = """import sys, reasonable
reasoner = reasonable.PyReasoner()
reasoner.load_file(sys.argv[1])
print(len(reasoner.reason()))"""


def inferring(bench: Bench, source: Input, ruleset: str, *options: str) -> Job:
    return bench.load(source, "--ruleset", ruleset, *options)


def against_plain_load(bench: Bench, source: Input) -> None:
    jobs = {name: inferring(bench, source, name) for name in TARGETS if bench.wants(name)}
    if not jobs:
        return
    if "owl2-rl" in jobs:
        jobs["owl2-rl in 64 MB"] = inferring(bench, source, "owl2-rl", "--memory", "64M")
    best = best_in_turns({"empty": bench.load(source), **jobs}, bench.rounds)
    rows = []
    for name, done in best.items():
        ratio, target = done.seconds / best["empty"].seconds, TARGETS.get(name)
        rows.append(
            [
                name,
                f"{done.report['inferred']:,}",
                seconds(done.seconds),
                megabytes(done.peak_bytes),
            ]
            + (at_most(ratio, target) if target else [f"{ratio:.2f}", ""])
        )
    title = f"{source.statements:,} statements, {bench.threads} threads, best of {bench.rounds}"
    print_table(title, ["Rule set", "Inferred", "Time", "Memory", "Ratio", "Target"], rows)


def tenfold(bench: Bench, tenth: Input, source: Input) -> None:
    rows = []
    for name in (name for name, target in TARGETS.items() if target):
        jobs = {"tenth": inferring(bench, tenth, name), "all": inferring(bench, source, name)}
        small, large = (done.seconds for done in best_in_turns(jobs, bench.rounds).values())
        rows.append([name, seconds(small), seconds(large), *at_most(large / small, MAX_TENFOLD)])
    heads = ["Rule set", f"{tenth.statements:,}", f"{source.statements:,}", "Ratio", "Target"]
    print_table("Ten times the statements", heads, rows)


def against_reasonable(bench: Bench, source: Input) -> None:
    if importlib.util.find_spec("reasonable") is None:
        print("No row for reasonable: pip install reasonable", file=sys.stderr)
        return
    # `reasonable` reads N-Triples only from a file with Turtle's extension.
    turtle = bench.scratch / "campus.ttl"
    turtle.symlink_to(source.path)
    theirs = timed(sys.executable, "-c", REASONABLE, turtle, keep_output=True)
    ours = best_in_turns({"": inferring(bench, source, "owl2-rl")}, bench.rounds)[""]
    closure = ours.report["statements"] + ours.report["inferred"]
    rows = [
        ["Ingot", f"{closure:,}", seconds(ours.seconds), megabytes(ours.peak_bytes), "", ""],
        [
            "reasonable",
            f"{int(theirs.output):,}",
            seconds(theirs.seconds),
            megabytes(theirs.peak_bytes),
        ]
        + at_least(theirs.seconds / ours.seconds, MIN_OVER_REASONABLE),
    ]
    title = f"OWL 2 RL on {source.statements:,} statements, from the file to the closure"
    print_table(title, ["Program", "Closure", "Time", "Memory", "Ratio", "Target"], rows)


def run(bench: Bench) -> None:
    """rule sets on data of LUBM's shape, against a plain load and against reasonable"""
    source = bench.data.campus(bench.statements)
    tenth = bench.data.campus(bench.statements // 10 or 1)
    small = bench.data.campus(min(bench.statements, MAX_REASONABLE_STATEMENTS))
    if bench.generate_only:
        return
    against_plain_load(bench, source)
    if bench.wants("tenfold"):
        tenfold(bench, tenth, source)
    if bench.wants("reasonable"):
        against_reasonable(bench, small)
