"""Draws bar charts as SVG."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape

NAME_WIDTH, PANEL_WIDTH, LABEL_WIDTH = 100, 250, 90
TOP, ROW_HEIGHT, BAR_HEIGHT = 68, 28, 18


@dataclass(frozen=True)
class Panel:
    title: str
    values: list[float]
    label: Callable[[float], str]


def text(x: float, y: float, content: str, weight: str = "normal") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" font-weight="{weight}">{escape(content)}</text>'


def draw_bars(title: str, names: list[str], panels: list[Panel]) -> str:
    """One row for each name, the first in colour. Each panel has its own scale, from zero."""
    width, height = NAME_WIDTH + PANEL_WIDTH * len(panels), TOP + ROW_HEIGHT * len(names) + 8
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        'font-family="sans-serif" font-size="13" fill="#222">',
        f"<title>{escape(title)}</title>",
        '<rect width="100%" height="100%" fill="#fff"/>',
        text(12, 24, f"{title} (less is better)", "bold"),
        *(text(12, TOP + ROW_HEIGHT * row + 14, name) for row, name in enumerate(names)),
    ]
    for column, panel in enumerate(panels):
        x = NAME_WIDTH + PANEL_WIDTH * column
        parts.append(text(x, TOP - 12, panel.title, "bold"))
        for row, value in enumerate(panel.values):
            y = TOP + ROW_HEIGHT * row
            length = max(1.0, value / max(panel.values) * (PANEL_WIDTH - LABEL_WIDTH))
            colour = "#c4651a" if row == 0 else "#9aa3ab"
            size = f'width="{length:.1f}" height="{BAR_HEIGHT}"'
            parts.append(f'<rect x="{x}" y="{y}" {size} fill="{colour}"/>')
            parts.append(text(x + length + 6, y + 14, panel.label(value)))
    return "\n".join([*parts, "</svg>\n"])
