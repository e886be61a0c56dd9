"""Structure recovery and summaries, against loading the same statements."""

import json
from typing import Any

from measure.bench import Bench
from measure.data import Input
from measure.tables import at_most, megabytes, print_table, seconds
from measure.timing import Job, Run, best_in_turns, expect, timed

MAX_OVER_LOAD = 2
MAX_OVER_TENTH = 13
COMMANDS = (
    "structure",
    "structure --simplify",
    "structure --memory 64M",
    "summary --kind baseline",
    "summary --kind refined",
)


def statements_counted(report: dict[str, Any]) -> int:
    """In the yardstick, every statement gives a class or makes a link."""
    types = sum(entry["instances"] for entry in report["classes"])
    return int(types + sum(entry["count"] for entry in report["predicates"]))


def statements_in_summary(text: str) -> int:
    """No resource of the yardstick has two classes, so no statement is on two edges."""
    return sum(int(line.split('"')[1]) for line in text.splitlines() if "void#triples" in line)


def analyse(bench: Bench, source: Input, command: str) -> Job:
    image = bench.scratch / f"image-{source.statements}"
    name, *options = command.split()
    options += ["--json"] if name == "structure" else ["--counts", "--format", "nt"]
    if not image.exists():
        bench.load(source)()
        bench.image.rename(image)

    def job() -> Run:
        words = (name, image, *options, "--threads", bench.threads, "--temp", bench.scratch)
        done = timed(bench.ingot, *words, "--quiet", keep_output=True)
        if name == "structure":
            counted = statements_counted(json.loads(done.output))
        else:
            counted = statements_in_summary(done.output)
        expect(counted, source.statements, f"statements counted by {command}")
        return done

    return job


def run(bench: Bench) -> None:
    """structure and summary, against a load and against a tenth of the data"""
    whole = bench.data.yardstick("nt", bench.statements)
    tenth = bench.data.yardstick("nt", bench.statements // 10 or 1)
    if bench.generate_only:
        return
    commands = [command for command in COMMANDS if bench.wants(command)]
    jobs = {"load": bench.load(whole)}
    for command in commands:
        jobs[command] = analyse(bench, whole, command)
        jobs[f"{command}, a tenth"] = analyse(bench, tenth, command)
    best = best_in_turns(jobs, bench.rounds)
    load = best["load"]
    rows = [["load", seconds(load.seconds), megabytes(load.peak_bytes), "", "", "", ""]]
    for command in commands:
        done, small = best[command], best[f"{command}, a tenth"]
        rows.append(
            [
                f"`{command}`",
                seconds(done.seconds),
                megabytes(done.peak_bytes),
                *at_most(done.seconds / load.seconds, MAX_OVER_LOAD),
                *at_most(done.seconds / small.seconds, MAX_OVER_TENTH),
            ]
        )
    heads = ["Command", "Time", "Memory", "Over the load", "Target", "Over a tenth", "Target"]
    title = f"{bench.statements:,} statements, {bench.threads} threads, best of {bench.rounds}"
    print_table(title, heads, rows)
