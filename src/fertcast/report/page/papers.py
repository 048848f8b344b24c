"""A paper's section of the page."""

import base64
import re
import struct
from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any

from fertcast.config.schema import load_yaml
from fertcast.locations import RESOURCES
from fertcast.report.tables import PUBLISHED, Table, read_records, readable_table, shown_number

VERDICTS = {
    "reproduced": "agrees with the published number to its printed precision, or to a stated tolerance",
    "close": "is within one published standard error, or a stated rule",
    "erratum": "disagrees because of an error in the paper, listed with its evidence",
    "differs": "is further off, for the reason given",
    "needs-data": "cannot be computed from the data at hand",
}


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


def paper_section(folder: Path) -> dict[str, Any]:
    """From the folder of a paper's results, which has the paper's name."""
    about, errata = (
        load_yaml((RESOURCES / "papers" / folder.name / name).read_text(encoding="utf-8"))
        for name in ("about.yaml", "errata.yaml")
    )
    scorecard = read_records(folder / "scorecard.csv")
    for row in scorecard:
        row["published"] = _as_printed(row)
        row["computed"] = shown_number(row["computed"], row["published"])
    tables = [
        {"title": _title(name), "caption": caption, **_table(readable_table(folder / f"{name}.csv"))}
        for name, caption in about["tables"].items()
    ]
    # Most used first. A number that could not be computed used no data.
    used = Counter(row["data"] for row in scorecard if row["verdict"] != "needs-data")
    labels = [
        *(label for label, _ in used.most_common()),
        *(label for table in tables for label in table["data"]),
    ]
    verdicts = {verdict: [row for row in scorecard if row["verdict"] == verdict] for verdict in VERDICTS}
    return {
        **{key: about[key] for key in ("name", "citation", "claim")},
        "id": folder.name,
        "data": {label: about["data"].get(label, "") for label in labels},
        "used": used,
        "total": len(scorecard),
        "verdicts": {verdict: rows for verdict, rows in verdicts.items() if rows},
        "errata": errata or [],
        "tables": tables,
        "figures": [
            {"title": _title(name), "caption": caption, **embedded_image(folder / f"{name}.png")}
            for name, caption in about["figures"].items()
        ],
    }
