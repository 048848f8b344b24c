"""Fit a user's text on a terminal."""

import math

from rich.cells import cell_len, set_cell_size


def printable(text: str) -> str:
    """One line, with nothing that a terminal would take for a command."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def cut(text: str, width: int | None) -> str:
    return text if width is None or cell_len(text) <= width else set_cell_size(text, width - 3) + "..."


def height(lines: list[str], width: int | None) -> int:
    """The lines on a screen that wraps at `width`."""
    return sum(max(math.ceil(cell_len(line) / width), 1) for line in lines) if width else len(lines)


def aligned(rows: list[list[str]]) -> list[str]:
    """An indented table. The first row has every column."""
    widths = [max(cell_len(row[column]) for row in rows if column < len(row)) for column in range(len(rows[0]))]
    return ["  " + "   ".join(map(set_cell_size, row, widths)).rstrip() for row in rows]
