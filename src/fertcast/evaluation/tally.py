"""One population's scores while its backtest runs, and the rows and notes that they come to."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fertcast.arrays import Floats
from fertcast.evaluation.outcomes import POINT_SUMS
from fertcast.evaluation.scores import REFERENCE
from fertcast.notes import Kind, Note

KEYS = ("model", "measure", "horizon", "origin", "last_year", "forecasts")


@dataclass
class Tally:
    """By model and origin: `sums` as [(the model's, freeze's), measure, horizon, sum], or why it was `skipped`."""

    population: str
    sums: dict[str, dict[int, Floats]] = field(default_factory=lambda: defaultdict(dict))
    skipped: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    without_births: set[int] = field(default_factory=set)

    def prefer_full_references(self) -> None:
        """Origins too early for freeze's intervals count only if there are no others, as with surveys."""
        if self.sums[REFERENCE]:
            for model, by_origin in self.sums.items():
                for origin in by_origin.keys() - self.sums[REFERENCE].keys():
                    del by_origin[origin]
                    self.skipped[model][origin] = self.skipped[REFERENCE][origin]

    def notes(self, models: Sequence[str]) -> list[Note]:
        messages = [(model, _skip_note(self.skipped[model])) for model in models if self.skipped[model]]
        if self.without_births:
            origins = ", ".join(map(str, sorted(self.without_births)))
            messages.append(
                ("", f"Births are not backtested from {origins}: there is no usable count of the women up to then.")
            )
        return [Note.info(Kind.BACKTEST, message, self.population, model) for model, message in messages]

    def rows(self, models: Sequence[str]) -> list[Floats]:
        """Blocks of rows: KEYS, with a model and a measure as their places, then the model's and freeze's sums."""
        return [_model_rows(place, self.sums[model]) for place, model in enumerate(models) if self.sums[model]]


def _skip_note(reasons: dict[int, str]) -> str:
    """One sentence for all skipped origins. The latest one's reason is the nearest to being cured."""
    latest = max(reasons)
    if len(reasons) == 1:
        return f"The backtest skips the origin {latest}: {reasons[latest]}."
    return f"The backtest skips the origins {', '.join(map(str, sorted(reasons)))}. At {latest}, {reasons[latest]}."


def _model_rows(model: int, by_origin: dict[int, Floats]) -> Floats:
    """For each measure, a row over all horizons, one for each horizon, and one for each origin."""
    origins, longest = np.array(list(by_origin)), max(sums.shape[2] for sums in by_origin.values())
    _, measures, _, width = by_origin[origins[0]].shape
    # As [origin, measure, horizon, sum], where position 0 along the horizons is their total.
    sums = np.zeros((len(origins), measures, longest + 1, 2 * width))
    for padded, of_model_and_freeze in zip(sums, by_origin.values(), strict=True):
        padded[:, 1 : of_model_and_freeze.shape[2] + 1] = np.concatenate(of_model_and_freeze, axis=2)
    sums[:, :, 0] = sums.sum(axis=2)
    scored = sums[..., 0] > 0

    forecasts = scored.sum(axis=0)
    measure, horizon = np.nonzero(forecasts)
    keys = np.broadcast_arrays(
        model, measure, np.where(horizon, horizon, np.nan), np.nan, np.nan, forecasts[measure, horizon]
    )
    over_origins = np.column_stack([*keys, sums.sum(axis=0)[measure, horizon]])

    origin, measure = np.nonzero(scored[:, :, 0])
    last_year = origins[origin] + longest - scored[origin, measure, ::-1].argmax(axis=1)
    keys = np.broadcast_arrays(model, measure, np.nan, origins[origin], last_year, 1)
    return np.vstack([over_origins, np.column_stack([*keys, sums[origin, measure, 0]])])


def score_rows(
    tallies: Sequence[Tally], models: Sequence[str], measures: Sequence[str], levels: Sequence[float]
) -> pd.DataFrame:
    """Each population's means over cells. A row is of one `horizon`, of one `origin`, or of all."""
    blocks = [(tally.population, block) for tally in tallies for block in tally.rows(models)]
    width = len(KEYS) + 2 * (len(POINT_SUMS) + 2 * len(levels))
    cells = np.vstack([np.empty((0, width)), *(block for _, block in blocks)]).T
    model, measure, horizon, origin, last_year, forecasts = cells[: len(KEYS)]
    of_model, of_freeze = np.split(cells[len(KEYS) :], 2)
    population = np.repeat(np.arange(len(blocks)), [len(block) for _, block in blocks])
    columns = {
        "population": pd.array([name for name, _ in blocks], dtype="str").take(population),
        "model": pd.array(list(models), dtype="str").take(model.astype(int)),
        "measure": pd.array(list(measures), dtype="str").take(measure.astype(int)),
        "horizon": pd.array(horizon, dtype="Int64"),
        "origin": pd.array(origin, dtype="Int64"),
        "last_year": last_year,
        "forecasts": forecasts.astype(int),
        "n": of_model[0].astype(int),
    }
    for suffix, totals in (("", of_model), (f"_{REFERENCE}", of_freeze)):
        _, bias, mae, squared, *intervals = totals / of_model[0]
        columns |= {f"mae{suffix}": mae, f"rmse{suffix}": np.sqrt(squared)}
        for level, hits, score in zip(levels, intervals, intervals[len(levels) :], strict=False):
            columns[f"interval_score{level:g}{suffix}"] = score
            if not suffix:
                columns[f"coverage{level:g}"] = 100 * hits
        if not suffix:
            columns["bias"] = bias
    return pd.DataFrame(columns)
