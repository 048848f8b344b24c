"""Fill the templates, and fit the populations into the room that the rest of the page leaves."""

import base64
import hashlib
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fertcast.report.page.embedding import MOST_PAGE_BYTES, script_json, share_room, size_of
from fertcast.report.page.papers import embedded_image
from fertcast.report.page.shared import SHARED
from fertcast.report.wording import DATA_LABELS

FOLDER = Path(__file__).parent
SCRIPTS = (
    *("elements", "downloads", "charts", "line_chart", "map_chart", "rank_chart", "address", "picker"),
    *("forecast", "wording", "numbers", "months", "ages", "regions", "populations", "backtest", "revision", "page"),
)
FOR_SCRIPTS = (
    *("name", "subject", "past", "levels", "models", "sources", "total", "count", "backtest"),
    *("alternatives", "measures", "table_years", "first", "cautions", "coverage_shortfall"),
    *("populations", "outlines", "details"),
)
# Datasets whose forecast figure is embedded too, for viewers that run no scripts.
MOST_PREVIEWS = 6
# Pictures beyond this would leave too little room for the forecasts.
MOST_PICTURE_BYTES = 6_500_000
# For the sentence that says where a dataset was cut.
NOTICE_BYTES = 400


def _static(name: str) -> str:
    return (FOLDER / "static" / name).read_text(encoding="utf-8")


def _plotly() -> str:
    """The script that the plotly package ships. Finding it is far quicker than importing the package."""
    package = find_spec("plotly")
    if not (package and package.origin):
        raise ModuleNotFoundError("The page needs the package plotly.")
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def _script(text: str) -> dict[str, str]:
    return {"text": text, "hash": base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}


def _script_data(dataset: dict[str, Any]) -> str:
    flag = "" if dataset["reading"]["data"] == "original" else f"{DATA_LABELS[dataset['reading']['data']]}. "
    return script_json({key: dataset[key] for key in FOR_SCRIPTS} | {"source": flag + dataset["reading"]["source"]})


def _with_room_for_pictures(parts: Sequence[dict[str, Any]], room: int) -> list[dict[str, Any]]:
    """The parts, without the pictures that come after `room` bytes."""
    fitted = []
    for part in parts:
        figures = []
        for figure in part["figures"]:
            room -= len(figure["src"])
            figures.append(figure if room >= 0 else figure | {"src": None})
        fitted.append(part | {"figures": figures})
    return fitted


def build_page(
    datasets: list[dict[str, Any]],
    previews: Sequence[Path],
    papers: Sequence[dict[str, Any]],
    provenance: dict[str, Any],
    analyses: Sequence[dict[str, Any]] = (),
    papers_first: bool = False,
    most_bytes: int = MOST_PAGE_BYTES,
) -> str:
    """`datasets` are their shares of the page, and `previews` their forecast figures."""
    environment = Environment(
        loader=FileSystemLoader(FOLDER / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"script_data": _script_data, "count": "{:,}".format}
    environment.globals["badges"] = DATA_LABELS
    opening = ['"use strict";', f"const SHARED = {script_json(SHARED)};"]
    script = "\n".join([*opening, *(_static(f"{name}.js") for name in SCRIPTS)])
    parts = _with_room_for_pictures([*analyses, *papers], MOST_PICTURE_BYTES)
    content = {
        "analyses": parts[: len(analyses)],
        "papers": parts[len(analyses) :],
        "papers_first": bool(papers) and papers_first,
        "provenance": provenance,
        "previews": [embedded_image(path) for path in previews[:MOST_PREVIEWS]],
        "style": _static("page.css") + _static("papers.css"),
        "scripts": [_script(_plotly()), _script(script)],
    }
    template = environment.get_template("page.html")
    page = template.render(content, datasets=datasets)
    if (excess := len(page.encode()) - most_bytes) <= 0:
        return page
    return template.render(
        content, datasets=share_room(datasets, sum(map(size_of, datasets)) - excess - NOTICE_BYTES * len(datasets))
    )
