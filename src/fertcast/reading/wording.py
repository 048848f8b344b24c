"""The reader's notes, and phrases that its notes and messages share."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace

from fertcast.notes import Kind, Note

# A file may have thousands of populations with the same oddity. A screen shows this many notes on single ones.
_MOST_POPULATION_NOTES = 8


def information(message: str, population: str = "") -> Note:
    """A note on how the file was understood."""
    return Note.info(Kind.READING, message, population)


def caution(message: str, population: str = "") -> Note:
    """A note on a fault in the file or on a guess, which the user should check."""
    return Note.warning(Kind.READING, message, population)


def about_file(key: str, notes: Iterable[Note]) -> list[Note]:
    """The notes on a further file, each once, saying which file they are about."""
    return [
        replace(note, message=f"In `{key}`: {note.message[0].lower()}{note.message[1:]}", key=key)
        for note in dict.fromkeys(notes)
    ]


def for_the_screen(notes: Sequence[Note]) -> list[str]:
    """The notes on the whole file, the first of those on single populations, and the names of the other populations."""
    local = [note for note in notes if note.population]
    shown = [note for note in notes if not note.population] + local[:_MOST_POPULATION_NOTES]
    others = dict.fromkeys(note.population for note in local[_MOST_POPULATION_NOTES:])
    return [*map(str, shown), *([f"There are more notes on {listing(others)}."] if others else [])]


def listing(items: Iterable[object], most: int = 6, quoted: bool = True) -> str:
    """The first few items, and how many more there are."""
    texts = [str(item) for item in items]
    shown = [quote(text) if quoted else text for text in texts[:most]]
    return ", ".join(shown) + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def quote(text: str) -> str:
    return json.dumps(text if len(text) <= 100 else text[:97] + "...", ensure_ascii=False)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
