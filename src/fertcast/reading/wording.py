"""Phrases that the reader's notes and messages share."""

import json
from collections.abc import Iterable


class Caution(str):
    """A note on a fault in the file or on a guess, which a caller is warned of."""


def listing(items: Iterable[object], most: int = 6, quoted: bool = True) -> str:
    """The first few items, and how many more there are."""
    texts = [str(item) for item in items]
    shown = [quote(text) if quoted else text for text in texts[:most]]
    return ", ".join(shown) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def quote(text: str) -> str:
    return json.dumps(text if len(text) <= 100 else text[:97] + "...", ensure_ascii=False)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
