"""Fill the templates, and fit the populations into the room that the rest of the page leaves."""

import base64
import hashlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fertcast.report.page.embedding import MOST_PAGE_BYTES, script_json, share_room
from fertcast.report.page.papers import VERDICTS, embedded_image

FOLDER = Path(__file__).parent
SCRIPTS = ("elements", "charts", "forecast", "backtest", "revision", "populations", "page")
DATA_BADGES = {
    "original": "Original data",
    "calibrated": "Stand-in data: calibrated",
    "reconstructed": "Stand-in data: reconstructed",
    "substitute": "Stand-in data: substitute",
    "simulated": "Simulated data",
    "printed-parameters": "Replayed from printed parameters",
}
# Datasets whose forecast figure is embedded too, for viewers that run no scripts.
MOST_PREVIEWS = 6


def _static(name: str) -> str:
    return (FOLDER / "static" / name).read_text(encoding="utf-8")


def _script_data(dataset: dict[str, Any]) -> str:
    about = script_json({key: dataset[key] for key in ("name", "levels", "models", "count", "backtest")})
    outlines, details = (",".join(dataset[key]) for key in ("outlines", "details"))
    return f'{about[:-1]},"outlines":[{outlines}],"details":[{details}]}}'


def build_page(
    datasets: list[dict[str, Any]],
    previews: Sequence[Path],
    papers: list[dict[str, Any]],
    provenance: dict[str, Any],
    most_bytes: int = MOST_PAGE_BYTES,
) -> str:
    """`datasets` are digests, and `previews` their forecast figures."""
    environment = Environment(
        loader=FileSystemLoader(FOLDER / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"script_data": _script_data, "count": "{:,}".format}
    environment.globals |= {"badges": DATA_BADGES, "meanings": VERDICTS}
    script = '"use strict";\n' + "\n".join(_static(f"{name}.js") for name in SCRIPTS)
    content = {
        "papers": papers,
        "provenance": provenance,
        "previews": [embedded_image(path) for path in previews[:MOST_PREVIEWS]],
        "style": _static("page.css"),
        "script": script,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    template = environment.get_template("page.html")
    bare = template.render(content, datasets=[{**one, "outlines": [], "details": []} for one in datasets])
    return template.render(content, datasets=share_room(datasets, most_bytes - len(bare.encode())))
