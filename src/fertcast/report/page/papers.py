"""A paper's section of the page, and the part that shows its steps on a user's rates."""

import base64
import re
import struct
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Any

from fertcast.config.schema import load_yaml
from fertcast.locations import RESOURCES
from fertcast.report.tables import PUBLISHED, Table, read_records, readable_table, shown_number

# What a total of totals.csv rests on.
BASES = {"data": "computed from data", "printed-parameters": "replayed from printed parameters"}
UNTESTED = ("needs-data", "input")
# A table with compared numbers starts open if it is no longer than this, which fits on a screen.
MOST_OPEN_ROWS = 20

# A row of the scorecard, as text.
Row = dict[str, str]
# The scorecard's rows for one table, by the position of the table's row and the name of its column.
Scored = dict[tuple[int, str], Row]


def embedded_image(path: Path) -> dict[str, Any]:
    content = path.read_bytes()
    width, height = struct.unpack(">II", content[16:24])
    return {
        "src": "data:image/png;base64," + base64.b64encode(content).decode(),
        "width": width,
        "height": height,
    }


def _title(name: str) -> str:
    """ "table-3-rates" as "Table 3, rates"."""
    return re.sub(r"(?<=\d)-(?=\D)", ", ", name).replace("-", " ").capitalize()


def _scored_cells(scorecard: Sequence[Row]) -> dict[str, Scored]:
    """The scorecard's rows by the files that show their numbers. A place is written as in `table-4.csv:3:upper`."""
    by_file: dict[str, Scored] = defaultdict(dict)
    for row in scorecard:
        for place in row["shown_in"].split() if row["verdict"] != "needs-data" else []:
            file, row_number, column = place.split(":")
            by_file[file][int(row_number) - 1, column] = row
    return by_file


def _count_verdicts(rows: Iterable[Row], order: Iterable[str]) -> dict[str, int]:
    counts = Counter(row["verdict"] for row in rows)
    return {verdict: counts[verdict] for verdict in order if counts[verdict]}


def _reasons(scored: Scored, row_count: int) -> dict[int, tuple[str, int]]:
    """Why the numbers of each row differ. Neighbouring rows with the same reason share it.

    The result gives the reason and the number of rows by the first of those rows. It is empty if nothing differs.
    """
    by_row: list[list[str]] = [[] for _ in range(row_count)]
    for (position, _), row in scored.items():
        if row["reason"] and row["reason"] not in by_row[position]:
            by_row[position].append(row["reason"])
    if not any(by_row):
        return {}
    spans, first_row = {}, 0
    for reasons, rows in groupby(by_row):
        span = len(list(rows))
        spans[first_row] = " ".join(reasons), span
        first_row += span
    return spans


def _headings(table: Table, shown: Sequence[int]) -> list[dict[str, Any]]:
    """A computed column and its published one stand under one name."""
    headings: list[dict[str, Any]] = []
    for index in shown:
        column = table.columns[index]
        if index - 1 in shown and column == table.columns[index - 1] + PUBLISHED:
            headings[-1]["pair"] = True
        else:
            headings.append({"name": column.replace("_", " "), "pair": False, "numeric": table.numeric[index]})
    return headings


def _table(table: Table, scored: Scored) -> dict[str, Any]:
    """The table's headings, and each cell's text and classes.

    An empty column, such as one of warnings where there are none, is left out. So is `data` if it has one value.
    """
    cells = {column: [row[index] for row in table.rows] for index, column in enumerate(table.columns)}
    data = sorted(set(cells.get("data", [])))
    shown = [
        index
        for index, column in enumerate(table.columns)
        if any(cells[column]) and not (column == "data" and len(data) == 1)
    ]

    def classes(position: int, index: int) -> str:
        column = table.columns[index]
        names = [] if table.numeric[index] else ["text"]
        if column.endswith(PUBLISHED):
            names.append("published")
        if (position, column) in scored:
            names.append(f"is-{scored[position, column]['verdict']}")
        return " ".join(names)

    rows = [[(row[index], classes(position, index)) for index in shown] for position, row in enumerate(table.rows)]
    return {"headings": _headings(table, shown), "rows": rows, "data": data, "reasons": _reasons(scored, len(rows))}


def _as_printed(row: Row) -> str:
    """The scorecard stores 1.710 as 1.71. A tolerance of one last digit tells how many there were."""
    published, tolerance = Decimal(row["published"]).normalize(), Decimal(row["tolerance"] or 0).normalize()
    if tolerance.as_tuple().digits == (1,) and int(tolerance.as_tuple().exponent) < int(published.as_tuple().exponent):
        published = published.quantize(tolerance)
    return f"{published:f}"


def _resource(paper: str, name: str) -> Any:
    return load_yaml((RESOURCES / "papers" / paper / name).read_text(encoding="utf-8"))


def _tables(
    folder: Path, listed: Mapping[str, Any], scorecard: Sequence[Row] = (), verdicts: Sequence[str] = ()
) -> list[dict[str, Any]]:
    tables: list[dict[str, Any]] = []
    by_file = _scored_cells(scorecard)
    for name, caption in listed.get("tables", {}).items():
        scored = by_file.get(f"{name}.csv", {})
        table = _table(readable_table(folder / f"{name}.csv"), scored)
        table["open"] = not tables or bool(scored and len(table["rows"]) <= MOST_OPEN_ROWS)
        tables.append(
            {"title": _title(name), "caption": caption, "counts": _count_verdicts(scored.values(), verdicts), **table}
        )
    return tables


def _figures(folder: Path, listed: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    return {
        name: {
            "title": _title(name),
            "caption": caption,
            "file": f"{name}.png",
            **embedded_image(folder / f"{name}.png"),
        }
        for name, caption in listed.get("figures", {}).items()
    }


def _total(row: Mapping[str, str], verdicts: Sequence[str]) -> dict[str, Any]:
    """The counts of one row of totals.csv, without the verdicts that never occur."""

    def counts(prefix: str) -> dict[str, int]:
        every = {verdict: int(row[prefix + verdict]) for verdict in verdicts if verdict not in UNTESTED}
        return {verdict: count for verdict, count in every.items() if count}

    basis = row["basis"]
    return {
        "basis": BASES[basis],
        "from_data": basis == "data",
        "verdicts": counts(""),
        "findings": counts("findings_"),
    }


def _findings(scorecard: Sequence[Row], verdicts: Sequence[str]) -> list[dict[str, Any]]:
    """Each finding that was tested. A claim or a single number shows its note, and a column why it differs."""
    by_name: dict[str, list[Row]] = defaultdict(list)
    for row in scorecard:
        if row["verdict"] not in UNTESTED:
            by_name[row["finding"]].append(row)
    findings = []
    for name, rows in by_name.items():
        reasons = [row["reason"] for row in rows if row["reason"]]
        findings.append(
            {
                "name": name.replace("_", " "),
                "verdict": rows[0]["finding_verdict"],
                "counts": _count_verdicts(rows, verdicts),
                "remark": rows[0]["note"] if len(rows) == 1 else "".join(reasons[-1:]),
            }
        )
    return findings


def paper_section(folder: Path, totals: Sequence[Mapping[str, str]], meanings: Mapping[str, str]) -> dict[str, Any]:
    """What the templates show of one paper.

    `folder` holds the paper's results and has its name. `totals` are the rows of totals.csv, and `meanings` explain
    each verdict.
    """
    about, verdicts = _resource(folder.name, "about.yaml"), list(meanings)
    scorecard = read_records(folder / "scorecard.csv")
    for row in scorecard:
        row["published"] = _as_printed(row)
        row["computed"] = shown_number(row["computed"], row["published"])
    tables, figures = _tables(folder, about, scorecard, verdicts), _figures(folder, about)
    paper_totals = [row for row in totals if row["paper"] == folder.name]
    # The kinds of data, with the most used first.
    used = Counter(row["data"] for row in scorecard if row["verdict"] not in UNTESTED)
    labels = [*(label for label, _ in used.most_common()), *(label for table in tables for label in table["data"])]
    by_verdict = {verdict: [row for row in scorecard if row["verdict"] == verdict] for verdict in verdicts}
    return {
        **{key: about[key] for key in ("name", "citation", "claim")},
        "id": folder.name,
        "tables": tables,
        "figures": list(figures.values()),
        "opening_figure": figures.get(about.get("opening_figure")),
        "data": {label: about["data"][label] for label in labels if label in about["data"]},
        "main_data": paper_totals[0]["data"],
        "used": used,
        "outcome": paper_totals[0].get("outcome", ""),
        "totals": [_total(row, verdicts) for row in paper_totals if int(row["tests"])],
        "findings": _findings(scorecard, verdicts),
        "verdicts": {verdict: rows for verdict, rows in by_verdict.items() if rows},
        "meanings": meanings,
        "errata": _resource(folder.name, "errata.yaml") or [],
    }


def analysis_section(folder: Path) -> dict[str, Any]:
    """What the templates show of a paper's steps on a user's rates, from results/datasets/<dataset>/<paper>."""
    about = _resource(folder.name, "about.yaml")
    listed = about["analysis"]
    return {
        "id": folder.name,
        "dataset": folder.parent.name,
        "name": about["name"],
        "summary": listed["summary"],
        "tables": _tables(folder, listed),
        "figures": list(_figures(folder, listed).values()),
    }
