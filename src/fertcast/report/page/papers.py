"""A paper's section of the page, and the part that shows its steps on a user's rates."""

import base64
import re
import struct
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from fertcast.config.schema import load_yaml
from fertcast.locations import RESOURCES
from fertcast.report.tables import PUBLISHED, Table, read_records, readable_table, shown_number

# What a total of totals.csv rests on.
BASES = {"data": "numbers computed from data", "printed-parameters": "numbers replayed from printed parameters"}
UNTESTED = ("needs-data", "input")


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


def _table(table: Table) -> dict[str, Any]:
    """Headings that put a computed column and its published one under one name."""
    places = list(range(len(table.columns)))
    data = sorted({row[table.columns.index("data")] for row in table.rows}) if "data" in table.columns else []
    if len(data) == 1:
        places.remove(table.columns.index("data"))
    headings: list[dict[str, Any]] = []
    for place in places:
        column = table.columns[place]
        if place and column == table.columns[place - 1] + PUBLISHED:
            headings[-1]["pair"] = True
        else:
            headings.append({"name": column.replace("_", " "), "pair": False, "numeric": table.numeric[place]})
    classes = [
        " ".join(["text"] * (not numeric) + ["published"] * column.endswith(PUBLISHED))
        for column, numeric in zip(table.columns, table.numeric, strict=True)
    ]
    rows = [[(row[place], classes[place]) for place in places] for row in table.rows]
    return {"headings": headings, "rows": rows, "data": data}


def _as_printed(row: dict[str, str]) -> str:
    """The scorecard stores 1.710 as 1.71. A tolerance of one last digit tells how many there were."""
    published, tolerance = Decimal(row["published"]).normalize(), Decimal(row["tolerance"] or 0).normalize()
    if tolerance.as_tuple().digits == (1,) and int(tolerance.as_tuple().exponent) < int(published.as_tuple().exponent):
        published = published.quantize(tolerance)
    return f"{published:f}"


def _resource(paper: str, name: str) -> Any:
    return load_yaml((RESOURCES / "papers" / paper / name).read_text(encoding="utf-8"))


def _exhibits(folder: Path, listed: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "tables": [
            {"title": _title(name), "caption": caption, **_table(readable_table(folder / f"{name}.csv"))}
            for name, caption in listed.get("tables", {}).items()
        ],
        "figures": [
            {"title": _title(name), "caption": caption, "file": f"{name}.png", **embedded_image(folder / f"{name}.png")}
            for name, caption in listed.get("figures", {}).items()
        ],
    }


def _total(row: Mapping[str, str], verdicts: Sequence[str]) -> dict[str, Any]:
    counts = {verdict: int(row[verdict]) for verdict in verdicts if verdict not in UNTESTED}
    shown = {verdict: count for verdict, count in counts.items() if count}
    return {"basis": BASES[row["basis"]], "tests": int(row["tests"]), "verdicts": shown}


def paper_section(folder: Path, totals: Sequence[Mapping[str, str]], meanings: Mapping[str, str]) -> dict[str, Any]:
    """From the folder of a paper's results, which has its name; the rows of totals.csv; and each verdict's meaning."""
    about = _resource(folder.name, "about.yaml")
    scorecard, exhibits = read_records(folder / "scorecard.csv"), _exhibits(folder, about)
    for row in scorecard:
        row["published"] = _as_printed(row)
        row["computed"] = shown_number(row["computed"], row["published"])
    # Most used first.
    used = Counter(row["data"] for row in scorecard if row["verdict"] not in UNTESTED)
    labels = [
        *(label for label, _ in used.most_common()),
        *(label for table in exhibits["tables"] for label in table["data"]),
    ]
    verdicts = {verdict: [row for row in scorecard if row["verdict"] == verdict] for verdict in meanings}
    return {
        **{key: about[key] for key in ("name", "citation", "claim")},
        **exhibits,
        "id": folder.name,
        "data": {label: about["data"].get(label, "") for label in labels},
        "used": used,
        "totals": [_total(row, list(meanings)) for row in totals if row["paper"] == folder.name and int(row["tests"])],
        "verdicts": {verdict: rows for verdict, rows in verdicts.items() if rows},
        "meanings": meanings,
        "errata": _resource(folder.name, "errata.yaml") or [],
    }


def analysis_section(folder: Path) -> dict[str, Any]:
    """From results/datasets/<dataset>/<paper>."""
    about = _resource(folder.name, "about.yaml")
    names = {"id": folder.name, "dataset": folder.parent.name, "name": about["name"]}
    return {**names, "summary": about["analysis"]["summary"], **_exhibits(folder, about["analysis"])}
