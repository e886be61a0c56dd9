"""Work on a finished image, against loading it."""

import json
import os
import shutil

from measure.bench import Bench
from measure.tables import at_most, megabytes, print_table, seconds
from measure.timing import Job, Run, best_in_turns, expect, timed

MAX_COMPACT_BYTES = 9


def on_copy(bench: Bench, statements: int, *words: object) -> Job:
    """Runs a command on a fresh copy of the loaded image, which must end with `statements`."""

    def job() -> Run:
        bench.remove_image()
        # Hard links are enough, since no command modifies a file of an image.
        shutil.copytree(bench.scratch / "loaded", bench.image, copy_function=os.link)
        options = ("--json", "--quiet", "--threads", bench.threads)
        done = timed(bench.ingot, *words, *options, keep_output=True)
        done.report = json.loads(done.output)
        expect(done.report["statements"], statements, f"statements after {words[0]}")
        return done

    return job


def run(bench: Bench) -> None:
    """scan, one more index, appending and compacting, against a load"""
    source = bench.data.yardstick("nt", bench.statements)
    more = bench.data.with_other_subjects(bench.data.yardstick("nt", bench.statements // 100 or 1))
    if bench.generate_only:
        return
    bench.load(source)()
    bench.image.rename(bench.scratch / "loaded")
    image, count = bench.image, source.statements
    append = ("load", "-o", image, "--append", more.path)
    commands = {
        "scan": (on_copy(bench, count, "scan", image), 0.3),
        "one more index (spo)": (on_copy(bench, count, "rebuild", image, "--indexes", "spo"), 0.5),
        "append 1%": (on_copy(bench, count + more.statements, *append), 0.7),
    }
    jobs = {name: job for name, (job, _) in commands.items() if bench.wants(name)}
    title = f"{bench.statements:,} statements, {bench.threads} threads"
    if jobs:
        best = best_in_turns({"load": bench.load(source), **jobs}, bench.rounds)
        rows = [
            [name, seconds(done.seconds), megabytes(done.peak_bytes)]
            + (
                at_most(done.seconds / best["load"].seconds, commands[name][1])
                if name in commands
                else ["", ""]
            )
            for name, done in best.items()
        ]
        heads = ["Command", "Time", "Memory", "Ratio", "Target"]
        print_table(f"{title}, best of {bench.rounds}", heads, rows)
    if bench.wants("compact"):
        done = on_copy(bench, count, "compact", image)()
        bench.check_digest(source)
        before = f"{done.report['image_bytes_before'] / count:.2f}"
        after = at_most(done.report["image_bytes"] / count, MAX_COMPACT_BYTES)
        heads = ["Command", "Time", "Bytes a statement before", "After", "Target"]
        print_table(title, heads, [["compact", seconds(done.seconds), before, *after]])
