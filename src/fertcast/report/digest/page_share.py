"""A dataset's share of the page, as stages/page.json holds it.

While there is room, each population has an *outline* (TFR, births, scores, revision and notes) and a *detail*
(everything else). A series is {"first", "point", "limits", "levels"}, with null in gaps. Rates are per 1,000 women.
"""

from collections.abc import Collection, Iterator, Mapping
from itertools import islice, takewhile

import numpy as np

from fertcast.rates.history import spans
from fertcast.report.digest.backtests import EVERYONE, horizon_curves, verdicts
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.headline import headline
from fertcast.report.digest.population import Forecast, Population
from fertcast.report.digest.revisions import Revision
from fertcast.report.digest.series import PER_THOUSAND, ByAge, Json, Series, rounded
from fertcast.report.notes import ReportedNote
from fertcast.report.page.embedding import OUTLINES_IN_A_BLOCK, shelved
from fertcast.report.romanising import romanised

DECIMALS = {"tfr": 3, "mean_age": 2, "cohort_tfr": 3, "births": 0, "rate": 2, "women": 0}
OUTLINED, DETAILED = ("tfr", "births"), ("mean_age", "cohort_tfr")
# Finer than elsewhere, as revised values often move a TFR by less than 0.001.
MOVE_DECIMALS = 4
SCHEDULE_HORIZONS = (1, 5, 10, 25, 50)
MOST_NOTES = 100


def _series(series: Series, decimals: int) -> Json:
    point, *limits = rounded(series.values, decimals)
    return {"first": series.first, "point": point, "limits": limits, "levels": series.levels}


def _measures(series: Mapping[str, Series], wanted: Collection[str]) -> Json:
    return {measure: _series(series[measure], DECIMALS[measure]) for measure in wanted if measure in series}


def _grid(rates: ByAge) -> Json:
    """By age, each year's step from the last in births per 10,000 women, which packs well. A gap is -1."""
    whole = np.nan_to_num(np.round(rates.values[0].T * 10 * PER_THOUSAND), nan=-1).astype(int)
    return {"year": rates.first_year, "age": rates.first_age, "steps": np.diff(whole, prepend=0).tolist()}


def _schedules(by_age: ByAge, years: Collection[int], measure: str) -> Json:
    found = {str(year): by_age.in_year(year, PER_THOUSAND if measure == "rate" else 1) for year in years}
    return {year: _series(series, DECIMALS[measure]) for year, series in found.items() if series}


def _by_age(forecast: Forecast) -> Json:
    """Every year's rates, and the rates and women of a few years with their limits."""
    last = forecast.by_age["rate"].last_year
    years = [*(year for ahead in SCHEDULE_HORIZONS if (year := forecast.origin + ahead) < last), last]
    schedules = {measure: _schedules(by_age, years, measure) for measure, by_age in forecast.by_age.items()}
    return {"grid": _grid(forecast.by_age["rate"]), **schedules}


def _remark(note: ReportedNote) -> Json:
    kind = "note" if note.tone in ("info", "news") else note.tone
    return {"stage": note.stage, "model": note.model, "message": note.message, "kind": kind, "since": note.year}


def _revision(revision: Revision) -> Json:
    return {
        "new": revision.is_new,
        "changes": {
            kind: {"count": len(cells), "years": spans(cells[:, 0])} for kind, cells in revision.changed.items()
        },
        "largest": revision.largest,
        "moves": {
            model: {part: _series(series, MOVE_DECIMALS) for part, series in parts.items()}
            for model, parts in revision.moves.items()
        },
    }


def outline(population: Population, backtest: Json | None, code: str | None) -> Json:
    forecasts = population.forecasts.items()
    return {
        "latin": romanised(population.name),
        "code": code,
        "origin": population.origin if forecasts else None,
        "observed": _measures(population.past.observed, OUTLINED),
        "projected": _measures(population.past.projected, OUTLINED),
        "filled": population.past.filled,
        "forecasts": {model: _measures(forecast.series, OUTLINED) for model, forecast in forecasts},
        "headlines": {model: headline(population, model) for model, _ in forecasts},
        "others": [
            {"source": source, **_series(series, DECIMALS["tfr"])} for source, series in population.others.items()
        ],
        "backtest": backtest,
        "revision": population.revision and _revision(population.revision),
        "notes": [_remark(remark) for remark in population.notes],
    }


def detail(population: Population, curves: Json | None) -> Json:
    assert population.rates
    origin = population.origin if population.forecasts else population.past.last_observed or population.rates.last_year
    changed = population.revision.changed if population.revision else {}
    return {
        "observed": _measures(population.past.observed, DETAILED),
        "projected": _measures(population.past.projected, DETAILED),
        "last_observed": population.past.last_observed,
        "rate": _schedules(population.rates, [origin], "rate"),
        "grid": _grid(population.rates),
        "forecasts": {
            model: _measures(forecast.series, DETAILED) | _by_age(forecast)
            for model, forecast in population.forecasts.items()
        },
        "curves": curves,
        "changed": {kind: cells.tolist() for kind, cells in changed.items()},
    }


def _blocks(outlines: Iterator[Json]) -> Iterator[list[Json]]:
    while block := list(islice(outlines, OUTLINES_IN_A_BLOCK)):
        yield block


def page_share(digest: Digest) -> Json:
    everyone, codes = digest.populations, digest.reading.get("codes", {})
    judged, curves = verdicts(digest.scores, digest.levels), horizon_curves(digest.scores)
    blocks = shelved(_blocks(outline(one, judged.get(one.name), codes.get(one.name)) for one in everyone))
    details = (detail(one, curves.get(one.name)) for one in takewhile(lambda one: one.rates, everyone))
    first = next((one for one in everyone if one.forecasts), everyone[0])
    return {
        "name": digest.name,
        "subject": digest.subject,
        "reading": {key: digest.reading.get(key) for key in ("data", "source", "layout", "unit", "account")},
        "past": digest.past_label,
        "levels": digest.levels,
        "models": digest.models,
        "sources": digest.sources,
        "total": digest.total,
        "count": len(everyone),
        "populations": [one.name for one in everyone[: len(blocks) * OUTLINES_IN_A_BLOCK]],
        "refused": sum(not one.forecasts for one in everyone),
        "first": first.name,
        "headline": headline(first, first.model) if first.model else None,
        "cautions": [_remark(note) for note in first.cautions(first.model)],
        "backtest": judged[EVERYONE] | {"curves": curves[EVERYONE]} if EVERYONE in judged else None,
        "backtest_caveat": digest.backtest_caveat,
        "notes": [_remark(remark) for remark in digest.notes[:MOST_NOTES]],
        "note_count": len(digest.notes),
        "revised": digest.revised,
        "removed": digest.removed[:MOST_NOTES],
        "removed_count": len(digest.removed),
        "outlines": blocks,
        "details": shelved(details),
    }
