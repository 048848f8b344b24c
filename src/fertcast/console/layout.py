"""Fit a user's text on a terminal."""

import math
import textwrap

from rich.cells import cell_len, set_cell_size


def printable(text: str) -> str:
    """One line, with nothing that a terminal would take for a command."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def cut(text: str, width: int | None) -> str:
    return text if width is None or cell_len(text) <= width else set_cell_size(text, width - 3) + "..."


def wrapped(text: str, width: int | None) -> list[str]:
    """Broken between words, so that the screen does not break a figure."""
    return textwrap.wrap(text, width) if width else [text]


def height(lines: list[str], width: int | None) -> int:
    """The lines on a screen that wraps at `width`."""
    return sum(max(math.ceil(cell_len(line) / width), 1) for line in lines) if width else len(lines)


def aligned(rows: list[list[str]]) -> list[str]:
    """An indented table. A column that is empty throughout is left out."""
    columns = [column for column in zip(*rows, strict=True) if any(column)]
    widths = [max(map(cell_len, column)) for column in columns]
    return ["  " + "  ".join(map(set_cell_size, row, widths)).rstrip() for row in zip(*columns, strict=True)]
