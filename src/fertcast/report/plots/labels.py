"""Users' labels in figures: in an installed font that has their letters, or else romanised."""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache

import matplotlib as mpl
from matplotlib import font_manager, ft2font

from fertcast.report.romanising import respelt

LONGEST_LABEL = 36


@cache
def _characters(family: str) -> frozenset[int]:
    font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
    return frozenset(font.get_charmap()) if ft2font.FaceFlags.SCALABLE in font.face_flags else frozenset()


def _can_draw(character: str) -> bool:
    return any(ord(character) in _characters(family) for family in mpl.rcParams["font.family"])


def use_fonts_for(labels: Iterable[str]) -> None:
    """Let figures made from now on fall back on installed fonts for the letters that the usual one lacks."""
    letters = {letter for letter in unicodedata.normalize("NFC", "".join(labels)) if letter.isalpha()}
    missing = {ord(letter) for letter in letters if not _can_draw(letter)}
    # Matplotlib's own fonts add only mathematical signs and placeholder boxes.
    installed = {
        font.name
        for font in font_manager.fontManager.ttflist
        if (font.style, font.weight) == ("normal", 400) and not font.fname.startswith(mpl.get_data_path())
    }
    for family in sorted(installed, key=lambda name: ("Sans" not in name, name)):
        if not missing:
            break
        if missing & _characters(family):
            missing -= _characters(family)
            mpl.rcParams["font.family"] = [*mpl.rcParams["font.family"], family]


def legible(text: str) -> str:
    return respelt(text, _can_draw)


def without_shared_ending(labels: Sequence[str]) -> list[str]:
    """Drop what follows the last comma if all labels share it, as in "Quebec, place of residence"."""
    parts = [label.rpartition(", ") for label in labels]
    shared = len(labels) > 1 and all(head for head, _, _ in parts) and len({tail for _, _, tail in parts}) == 1
    return [head for head, _, _ in parts] if shared else list(labels)


def short_label(label: str, longest: int = LONGEST_LABEL) -> str:
    """A legible label that fits beside an axis. Both ends are kept, as long names often share one."""
    text, half = legible(label), longest // 2
    return text if len(text) <= longest else f"{text[:half]}…{text[1 - half :]}"
