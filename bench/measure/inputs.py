"""The cost of compression, bad lines and many small files."""

from measure.bench import Bench
from measure.tables import at_most, megabytes, print_table, seconds
from measure.timing import Job, best_in_turns, timed

STATEMENTS_PER_SMALL_FILE = 100


def run(bench: Bench) -> None:
    """bzip2 against lbzip2, zstd, bad lines, and many small files against one"""
    data = bench.data
    plain = data.yardstick("nt", bench.statements)
    files = max(1, bench.statements // STATEMENTS_PER_SMALL_FILE)
    # Each entry lists the jobs whose total time it is compared with, and its target.
    rows: list[tuple[str, Job, list[str], float | None]] = []
    references: dict[str, Job] = {"plain": bench.load(plain)}

    if bench.wants(name := ".bz2 over lbzip2 -d plus plain"):
        packed = data.packed(plain, "bz2")
        references["lbzip2"] = lambda: timed("lbzip2", "-dc", "-n", bench.threads, packed.path)
        rows.append((name, bench.load(packed), ["lbzip2", "plain"], 1.3))
    if bench.wants(name := ".zst over plain"):
        rows.append((name, bench.load(data.packed(plain, "zst")), ["plain"], None))
    if bench.wants(name := "One bad line in 1,000 over none"):
        job = bench.load(data.with_bad_lines(plain, 1000), "--on-error", "skip-statement")
        rows.append((name, job, ["plain"], 1.1))
    if bench.wants(name := f"{files:,} small files over one"):
        job = bench.load(data.in_small_files(plain, files), "--shared-blank-nodes")
        references["shared"] = bench.load(plain, "--shared-blank-nodes")
        rows.append((name, job, ["shared"], None))
    if bench.generate_only:
        return

    best = best_in_turns(references | {name: job for name, job, _, _ in rows}, bench.rounds)
    table = []
    for name, _, against, target in rows:
        time, others = best[name].seconds, [best[other].seconds for other in against]
        ratio = time / sum(others)
        cells = at_most(ratio, target) if target else [f"{ratio:.2f}", ""]
        reference = " + ".join(map(seconds, others))
        table.append([name, seconds(time), reference, *cells, megabytes(best[name].peak_bytes)])
    print_table(
        f"{bench.statements:,} statements, {bench.threads} threads, best of {bench.rounds}",
        ["", "Time", "Against", "Ratio", "Target", "Memory"],
        table,
    )
