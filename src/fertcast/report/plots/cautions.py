"""The assumptions, warnings and news that a figure prints below its panels."""

from collections.abc import Collection, Sequence

from fertcast.report import wording
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.population import Population
from fertcast.report.notes import ReportedNote, weightiest_first, without_inherited
from fertcast.report.plots.labels import short_label


def _lines(notes: Sequence[ReportedNote], population_count: int, model_label: str) -> list[str]:
    """Each message once. It is preceded by its populations, unless all that are drawn share it."""
    populations: dict[str, dict[str, None]] = {}
    for note in weightiest_first(without_inherited(notes)):
        populations.setdefault(note.message, {})[note.population] = None
    lines = []
    for message, (first, *others) in populations.items():
        whose = short_label(first) + (f" and {len(others)} more" if others else "")
        shared = not first or len(others) + 1 == population_count
        prefix = ", ".join(filter(None, ("" if shared else whose, model_label)))
        lines.append(f"{prefix}: {message}" if prefix else message)
    return lines


def cautions(digest: Digest, populations: Sequence[Population], models: Collection[str] = ()) -> list[str]:
    """Those on the headline forecasts, and then those that only one of the further `models` has."""
    notes = [note for one in populations for note in one.cautions(one.model)]
    # The footer already says what kind of data was read.
    notes += [note for note in digest.notes if note.stage == "forecast" and not note.model]
    lines, printed = _lines(notes, len(populations), ""), {note.message for note in notes}
    for model in models:
        further = [note for one in populations for note in one.cautions(model) if note.message not in printed]
        label = digest.alternatives[model].label if model in digest.alternatives else model
        lines += _lines(further, len(populations), label)
    return lines


def forecast_label(populations: Sequence[Population]) -> str:
    is_assumed = any(one.assumed_from(one.model) for one in populations)
    return wording.ASSUMED_FORECAST if is_assumed else wording.FORECAST
