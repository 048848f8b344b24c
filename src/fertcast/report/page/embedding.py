"""How populations' data are put into the page, and how many fit."""

import base64
import json
import zlib
from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

MOST_PAGE_BYTES = 14_500_000
# About what the charting library leaves of the page.
MOST_SHELVED_BYTES = 9_500_000
OUTLINES_IN_A_BLOCK = 50
_QUOTES_AND_COMMA = 3


def script_json(content: Any) -> str:
    """Compact ASCII JSON in which no label can end the <script> element or open a comment."""
    return json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


def packed(content: Any) -> str:
    """JSON, deflated and in base 64, which a browser can unpack by itself."""
    return base64.b64encode(zlib.compress(script_json(content).encode(), 4)).decode()


def shelved(contents: Iterable[Any], most_bytes: int = MOST_SHELVED_BYTES) -> list[str]:
    """The contents packed one by one, until there are more than any page has room for."""
    texts, size = [], 0
    for content in contents:
        texts.append(packed(content))
        if (size := size + len(texts[-1])) >= most_bytes:
            break
    return texts


def _size(texts: list[str]) -> int:
    return sum(len(text) + _QUOTES_AND_COMMA for text in texts)


def size_of(dataset: dict[str, Any]) -> int:
    return _size(dataset["outlines"] + dataset["details"])


def _leading(texts: list[str], room: int) -> list[str]:
    return texts[: bisect_right(list(accumulate(len(text) + _QUOTES_AND_COMMA for text in texts)), room)]


def share_room(datasets: list[dict[str, Any]], room: int) -> list[dict[str, Any]]:
    """The datasets, cut to `room` bytes in all. They get equal shares, and pass on what they do not need.

    Within a share come the first population's detail, then the blocks of outlines, then the other details.
    """
    fitted = list(datasets)
    needs = [size_of(dataset) for dataset in datasets]
    for done, place in enumerate(sorted(range(len(datasets)), key=needs.__getitem__)):
        dataset, share = datasets[place], room // (len(datasets) - done)
        reserved = _size(_leading(dataset["details"][:1], share // 2))
        outlines = _leading(dataset["outlines"], share - reserved) or dataset["outlines"][:1]
        names = dataset["populations"][: len(outlines) * OUTLINES_IN_A_BLOCK]
        details = _leading(dataset["details"][: len(names)], share - _size(outlines))
        fitted[place] = dataset | {"populations": names, "outlines": outlines, "details": details}
        room -= _size(outlines + details)
    return fitted
