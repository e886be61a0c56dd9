"""Prints results as Markdown, ready for docs/benchmarks.md."""

from collections.abc import Sequence


def print_table(title: str, heads: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if not rows:
        return
    widths = [max(3, *map(len, column)) for column in zip(heads, *rows, strict=True)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    print(f"\n{title}\n")
    for first, *others in (heads, rule, *rows):
        cells = [cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True)]
        print("|", " | ".join([first.ljust(widths[0]), *cells]), "|", flush=True)


def seconds(value: float) -> str:
    return f"{value:,.2f} s"


def megabytes(size: float) -> str:
    return f"{size / 2**20:,.0f} MB"


def at_most(value: float, target: float) -> list[str]:
    """The cells of a figure and its target."""
    return [f"{value:.2f}", f"≤ {target:g}" + ("" if value <= target else ", missed")]


def at_least(value: float, target: float) -> list[str]:
    return [f"{value:.2f}", f"≥ {target:g}" + ("" if value >= target else ", missed")]
