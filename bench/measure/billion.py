"""One large load that is killed and resumed."""

import subprocess
import sys
import time

from measure.bench import Bench
from measure.data import Input
from measure.tables import at_least, megabytes, print_table, seconds
from measure.timing import Failure, Run, expect, wait_for_peak

MEMORY = ("--memory", "2G")
DEFAULT_INTERVAL_SECONDS = 60
PARTS = 32
TURTLE_BYTES_PER_STATEMENT = 40


def run(bench: Bench) -> None:
    """.zst files in 2 GB, killed halfway and resumed, against a tenth of the data"""
    small, large = (
        bench.data.zstd_parts(statements, statements * TURTLE_BYTES_PER_STATEMENT // PARTS)
        for statements in (bench.statements // 10, bench.statements)
    )
    if bench.generate_only:
        return
    tenth = bench.load(small, *MEMORY)()
    bench.remove_image()
    halfway = 5 * tenth.seconds
    # A trial on a small input must still reach some checkpoints.
    options = (*MEMORY, "--interval", f"{min(DEFAULT_INTERVAL_SECONDS, halfway / 4):.3f}")
    print(f"Loading {large.statements:,} statements, killed at {halfway:.1f} s", file=sys.stderr)
    killed = load_and_kill(bench, large, options, halfway)
    resumed = bench.run_load(large, *options)
    expect(resumed.report["resumed"], True, "resumed")

    total = killed.seconds + resumed.seconds
    ratio = (large.statements / total) / (small.statements / tenth.seconds)
    rows = [
        row(small, tenth.seconds, tenth.peak_bytes, tenth, ["", ""]),
        row(
            large, total, max(killed.peak_bytes, resumed.peak_bytes), resumed, at_least(ratio, 0.7)
        ),
    ]
    print_table(
        f"{bench.threads} threads; the second was killed after {seconds(killed.seconds)} and "
        f"resumed, with {' '.join(options)}",
        ["Statements", "Time", "Million/s", "Rate", "Target", "Memory", "Temporary", "Image"],
        rows,
    )
    bench.check_digest(large, *MEMORY)
    print(f"\nThe export has the generator's digest, {large.digest}.")


def load_and_kill(bench: Bench, source: Input, options: tuple[str, ...], after: float) -> Run:
    process = subprocess.Popen(bench.load_command(source, *options), stdout=subprocess.DEVNULL)
    time.sleep(after)
    if process.poll() is not None:
        raise Failure(f"the load ended with status {process.returncode} before it could be killed")
    process.kill()
    return Run(after, wait_for_peak(process))


def row(source: Input, total: float, peak_bytes: int, last: Run, rate: list[str]) -> list[str]:
    return [
        f"{source.statements:,}",
        seconds(total),
        f"{source.statements / total / 1e6:.2f}",
        *rate,
        megabytes(peak_bytes),
        megabytes(last.report["peak_temp_bytes"]),
        megabytes(last.report["image_bytes"]),
    ]
