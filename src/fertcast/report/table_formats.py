"""A table as LaTeX or Markdown, ready to paste into a manuscript."""

import re
import unicodedata

from anyascii import anyascii
from tabulate import tabulate

from fertcast.report.tables import Table

_LATEX_SIGNS = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "[": "{[}",
    "*": "{*}",
    **{sign: f"${sign}$" for sign in "<>|"},
    **{sign: f"$^{power}$" for power, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    "−": "$-$",
    "±": r"$\pm$",
    "×": r"$\times$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
}
# The Greek letters that LaTeX has commands for; the others look like Latin ones.
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"


def _latex_character(character: str) -> str:
    if character in _LATEX_SIGNS:
        return _LATEX_SIGNS[character]
    if character in _GREEK:
        name = unicodedata.name(character).split()[-1].lower().replace("lamda", "lambda")
        return f"$\\{name.capitalize() if character.isupper() else name}$"
    if character.isascii() or ("À" <= character <= "ÿ" and character.isalpha()):
        return character
    return "".join(map(_latex_character, anyascii(character)))


def _latex(text: str) -> str:
    return "".join(map(_latex_character, " ".join(text.split())))


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_|<>\[\]$~]", r"\\\g<0>", " ".join(text.split()))


def _laid_out(headers: list[str], rows: list[list[str]], table: Table, style: str) -> str:
    sides = ["right" if numeric else "left" for numeric in table.numeric]
    return tabulate(rows, headers, tablefmt=style, colalign=sides if rows else None, disable_numparse=True) + "\n"


def as_latex(table: Table, caption: str) -> str:
    """A tabular that needs no package, under its caption as a comment."""
    rows = [
        [
            cell.replace("-", "$-$") if numeric else _latex(cell)
            for cell, numeric in zip(row, table.numeric, strict=True)
        ]
        for row in table.rows
    ]
    headers = [_latex(column.replace("_", " ")) for column in table.columns]
    return f"% {_latex(caption)}\n{_laid_out(headers, rows, table, 'latex_raw')}"


def as_markdown(table: Table, caption: str) -> str:
    rows = [[_markdown(cell) for cell in row] for row in table.rows]
    headers = [_markdown(column.replace("_", " ")) for column in table.columns]
    return f"{_markdown(caption)}\n\n{_laid_out(headers, rows, table, 'pipe')}"


WRITERS = {".tex": as_latex, ".md": as_markdown}
