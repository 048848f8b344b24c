"""How populations' data are put into the page, and how many fit."""

import json
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

MOST_PAGE_BYTES = 14_000_000
MOST_OUTLINE_BYTES = 8_000_000
MOST_DETAIL_BYTES = 5_000_000
MOST_DETAILED = 200


def script_json(content: Any) -> str:
    """Compact ASCII JSON in which no label can end the <script> element or open a comment."""
    return json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


@dataclass
class Shelf:
    """JSON texts, taken until their size or their number reaches a limit."""

    most_bytes: int
    most_texts: float = float("inf")
    texts: list[str] = field(default_factory=list)
    size: int = 0

    @property
    def has_room(self) -> bool:
        return self.size < self.most_bytes and len(self.texts) < self.most_texts

    def add(self, content: Any) -> None:
        if self.has_room:
            self.texts.append(script_json(content))
            self.size += len(self.texts[-1])


def _size(texts: list[str]) -> int:
    return sum(len(text) + 1 for text in texts)


def _leading(texts: list[str], room: int) -> list[str]:
    return texts[: bisect_right(list(accumulate(len(text) + 1 for text in texts)), room)]


def share_room(datasets: list[dict[str, Any]], room: int) -> list[dict[str, Any]]:
    """The datasets, cut to `room` bytes in all. They get equal shares, and pass on what they do not need.

    Within a share come the first population's detail, then the outlines, then the other details.
    """
    fitted = list(datasets)
    needs = [_size(dataset["outlines"] + dataset["details"]) for dataset in datasets]
    for done, place in enumerate(sorted(range(len(datasets)), key=needs.__getitem__)):
        dataset, share = datasets[place], room // (len(datasets) - done)
        reserved = _size(_leading(dataset["details"][:1], share // 2))
        outlines = _leading(dataset["outlines"], share - reserved) or dataset["outlines"][:1]
        details = _leading(dataset["details"][: len(outlines)], share - _size(outlines))
        fitted[place] = dataset | {"outlines": outlines, "details": details}
        room -= _size(outlines + details)
    return fitted
