"""Projects one measured load onto a cluster (docs/scaling.md, "The model")."""

import math
from dataclasses import dataclass
from typing import Any

from measure.tables import megabytes, print_table, seconds

BILLION = 10**9
# Assumptions about the cluster.
CORES_PER_NODE = 32
CORE_EFFICIENCY = 0.7
NODE_BYTES_PER_SECOND = 3e9
FILE_SYSTEM_BYTES_PER_SECOND = 50e9
NODES = [1, 2, 4, 8, 16, 32, 64]
# The loader's limits.
FAN_IN = 512
PARTS = 16
FILES_PER_CHUNK = 3
# A full chunk of the yardstick has 4 million, but the last chunk of each split is not full.
CHUNK_STATEMENTS = 3_000_000
# Each merge, with the phase that wrote its runs.
RUNS_FROM = {"merge terms": "parse", "merge statements": "sort"}


@dataclass(frozen=True)
class Bookkeeping:
    """What rank 0 spends on so many chunks, whatever they hold."""

    chunks: float
    memory_bytes: float
    journal_bytes: float
    seconds: float

    def less(self, other: "Bookkeeping") -> "Bookkeeping":
        return Bookkeeping(
            self.chunks - other.chunks,
            self.memory_bytes - other.memory_bytes,
            self.journal_bytes - other.journal_bytes,
            max(self.seconds - other.seconds, 0),
        )

    def for_statements(self, statements: int) -> "Bookkeeping":
        scale = statements / CHUNK_STATEMENTS / self.chunks
        return Bookkeeping(
            self.chunks * scale,
            self.memory_bytes * scale,
            self.journal_bytes * scale,
            self.seconds * scale,
        )


def passes(statements: int) -> int:
    return max(1, math.ceil(math.log(statements / CHUNK_STATEMENTS, FAN_IN)))


@dataclass(frozen=True)
class Model:
    report: dict[str, Any]  # From a load on single-threaded processes.
    bookkeeping: Bookkeeping

    def scaled(self, amount: float, statements: int) -> float:
        return float(amount * statements / self.report["statements"])

    def core_seconds(self, phase: str, statements: int) -> float:
        once = self.scaled(self.report["phases"][phase] * self.report["ranks"], statements)
        return once * (passes(statements) if phase in RUNS_FROM else 1)

    def moved_bytes(self, phase: str, statements: int) -> float:
        """What it writes is read once. An earlier pass of a merge copies all its runs."""
        written = self.report["written_bytes"]
        moved = 2 * written[phase] + (self.report["parsed_bytes"] if phase == "parse" else 0)
        if phase in RUNS_FROM:
            moved += 2 * written[RUNS_FROM[phase]] * (passes(statements) - 1)
        return self.scaled(moved, statements)

    def seconds(self, statements: int, nodes: int, file_system: float) -> float:
        total = self.bookkeeping.for_statements(statements).seconds
        for phase in self.report["phases"]:
            cores = min(nodes * CORES_PER_NODE, PARTS if phase == "publish" else math.inf)
            total += max(
                self.core_seconds(phase, statements) / cores / CORE_EFFICIENCY,
                self.moved_bytes(phase, statements)
                / min(min(nodes, cores) * NODE_BYTES_PER_SECOND, file_system),
            )
        return total


def gigabytes(size: float) -> str:
    return f"{size / 2**30:,.1f} GB"


def print_all(model: Model, name: str) -> None:
    report = model.report
    print_table(
        f"Measured on the ranks and scaled to a billion statements of {name}, with "
        f"{gigabytes(model.scaled(report['parsed_bytes'], BILLION))} of input, "
        f"{gigabytes(model.scaled(report['peak_temp_bytes'], BILLION))} of temporary files and "
        f"{megabytes(report['peak_memory_bytes'])} of memory on rank 0",
        ["Phase", "Time on one core", "Written"],
        [
            [
                phase,
                seconds(model.core_seconds(phase, BILLION)),
                gigabytes(model.scaled(written, BILLION)),
            ]
            for phase, written in report["written_bytes"].items()
        ],
    )
    sizes = [20 * BILLION, 250 * BILLION, 1000 * BILLION]
    costs = [model.bookkeeping.for_statements(size) for size in sizes]
    print_table(
        f"Projection: rank 0's bookkeeping, from {model.bookkeeping.chunks:,.0f} tiny chunks",
        ["Statements", "Chunks", "Files", "Passes", "Journal", "Memory", "Time"],
        [
            [
                f"{size // BILLION:,} billion",
                f"{cost.chunks:,.0f}",
                f"{cost.chunks * FILES_PER_CHUNK:,.0f}",
                str(passes(size)),
                megabytes(cost.journal_bytes),
                megabytes(cost.memory_bytes),
                f"{cost.seconds:,.0f} s",
            ]
            for size, cost in zip(sizes, costs, strict=True)
        ],
    )
    cases = [
        (size, rate)
        for rate in (FILE_SYSTEM_BYTES_PER_SECOND, NODE_BYTES_PER_SECOND)
        for size in sizes[:2]
    ]
    print_table(
        f"Projection, not measured: minutes on nodes of {CORES_PER_NODE} cores, by statements "
        "and by the speed of the file system",
        ["Nodes", *(f"{size // BILLION} billion, {rate / 1e9:g} GB/s" for size, rate in cases)],
        [
            [str(nodes), *(f"{model.seconds(size, nodes, rate) / 60:,.1f}" for size, rate in cases)]
            for nodes in NODES
        ],
    )
