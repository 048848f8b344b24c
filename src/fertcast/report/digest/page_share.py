"""A dataset's share of the page, as stages/page.json holds it.

While there is room, each population has an *outline* (births, the TFR, scores, sentences and notes) and a *detail*
(everything else). A series is {"first", "point", "limits", "levels"}, with null in gaps. Rates are per 1,000 women.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import islice, takewhile

import numpy as np

from fertcast.evaluation.ranking import COVERAGE_SHORTFALL
from fertcast.report import wording
from fertcast.report.digest.backtests import EVERYONE, horizon_curves, verdicts
from fertcast.report.digest.dataset import Digest
from fertcast.report.digest.headline import headline
from fertcast.report.digest.months import Months, NewsEffect, news_sentence
from fertcast.report.digest.population import Forecast, Population
from fertcast.report.digest.revisions import Revision
from fertcast.report.digest.series import PER_THOUSAND, ByAge, Json, Series, rounded
from fertcast.report.digest.streams import Columns
from fertcast.report.notes import ReportedNote, Tone, cautions_on
from fertcast.report.page.embedding import OUTLINES_IN_A_BLOCK, shelved
from fertcast.report.revision_sentences import MOVE_DECIMALS
from fertcast.report.romanising import romanised

OUTLINED = ("births", "tfr")
# The page has no chart of this measure.
NOT_SHOWN = "sd_age"
# The years ahead that have a schedule by age, beside the last. With one more, the world to 2100 would not fit.
SCHEDULE_HORIZONS = (1, 5, 10, 25)
MOST_NOTES = 100
MOST_MEMBERS = 12
# A dataset of so few populations opens with all of them.
MOST_AT_FIRST = 4


def _series(series: Series, decimals: int) -> Json:
    point, *limits = rounded(series.values, decimals)
    return {"first": series.first, "point": point, "limits": limits, "levels": series.levels}


def _measures(series: Mapping[str, Series], wanted: Collection[str]) -> Json:
    return {name: _series(series[name], wording.describe(name).decimals) for name in wanted if name in series}


def _further_measures(series: Mapping[str, Series]) -> Json:
    return _measures(series, [name for name in series if name not in (*OUTLINED, NOT_SHOWN)])


def _grid(rates: ByAge) -> Json:
    """By age, each year's step from the last in births per 10,000 women, which packs well. A gap is -1."""
    whole = np.nan_to_num(np.round(rates.values[0].T * 10 * PER_THOUSAND), nan=-1).astype(int)
    return {"year": rates.first_year, "age": rates.first_age, "steps": np.diff(whole, prepend=0).tolist()}


def _schedules(by_age: ByAge, years: Collection[int], measure: str) -> Json:
    schedules = {str(year): by_age.in_year(year, PER_THOUSAND if measure == "rate" else 1) for year in years}
    return {year: _series(series, wording.describe(measure).decimals) for year, series in schedules.items() if series}


def _by_age(forecast: Forecast) -> Json:
    """Every year's rates, and the rates and women of a few years with their limits."""
    last = forecast.by_age["rate"].last_year
    years = [*(year for ahead in SCHEDULE_HORIZONS if (year := forecast.origin + ahead) < last), last]
    schedules = {measure: _schedules(by_age, years, measure) for measure, by_age in forecast.by_age.items()}
    return {"grid": _grid(forecast.by_age["rate"]), **schedules}


def _note(note: ReportedNote) -> Json:
    return {"stage": note.stage, "model": note.model, "message": note.message, "kind": note.kind, "tone": note.tone}


def _revision_in_words(revision: Revision, models: Collection[str]) -> Json:
    by_model = {
        model: {
            "opening": revision.opening(model),
            "outcomes": [outcome.sentence for outcome in revision.outcomes.get(model, [])],
            "moves": [f"{move.sentence} {move.causes}".strip() for move in revision.last_moves(model).values()],
        }
        for model in models
    }
    return {"account": revision.account, "models": by_model}


def _moved_forecasts(measure: str, rows: Columns) -> Json:
    forecasts = {"previous": rows["previous"], "current": rows["current"]}
    if np.nan_to_num(rows["due_to_revisions"]).any():
        forecasts["revised"] = rows["previous"] + rows["due_to_revisions"]
    decimals = MOVE_DECIMALS[measure]
    series = {name: _series(Series.scattered(rows["year"], one[None]), decimals) for name, one in forecasts.items()}
    return series | {"decimals": decimals}


def _news_in_words(population: Population) -> Json:
    year = population.months.latest_year if population.months else 0
    return {
        model: [news_sentence(measure, effect, year) for measure, effect in effects.items()]
        for model, effects in population.news.items()
    }


def _months(months: Months) -> Json:
    return {
        "period": "Month" if months.length == 1 else "Quarter",
        "names": months.period_names,
        "latest": months.latest_year,
        "used": {year: _series(births, 0) for year, births in months.used.items()},
        "left_out": {year: _series(births, 0) for year, births in months.left_out.items()},
    }


def _effect(measure: str, effect: NewsEffect) -> Json:
    decimals = wording.describe(measure).decimals
    return {"without": _series(effect.without, decimals), "with": _series(effect.with_news, decimals)}


def _group_sentence(members: Sequence[str]) -> str:
    if len(members) > MOST_MEMBERS:
        return f"This is a group: the sum of the {len(members):,} members that groups.csv lists."
    return f"This is a group: the sum of {wording.listed(members, MOST_MEMBERS)}."


def outline(digest: Digest, population: Population, backtest: Json | None) -> Json:
    """`cautions` has, for each model, the places in `notes` of those that stand beside its chart."""
    name, models, notes = population.name, population.forecasts, population.notes
    members = digest.geography.groups.get(name) if name != digest.geography.total else None
    return {
        "latin": romanised(name),
        "code": digest.reading.get("codes", {}).get(name),
        "group": members and _group_sentence(members),
        "origin": population.origin if models else None,
        "observed": _measures(population.past.observed, OUTLINED),
        "projected": _measures(population.past.projected, OUTLINED),
        "filled": population.past.filled,
        "forecasts": {model: _measures(forecast.series, OUTLINED) for model, forecast in models.items()},
        "headlines": {model: headline(population, model) for model in models},
        "assumed_from": {model: population.assumed_from(model) for model in models},
        "others": {
            measure: [
                {"source": source, **_series(series, wording.describe(measure).decimals)}
                for source, series in by_source.items()
            ]
            for measure, by_source in population.others.items()
        },
        "backtest": backtest,
        "revision": population.revision and _revision_in_words(population.revision, models),
        "has_months": population.months is not None,
        "news": _news_in_words(population),
        "notes": [_note(note) for note in notes],
        "cautions": {model: [notes.index(note) for note in population.cautions(model)] for model in models or [""]},
    }


def detail(population: Population, curves: Json | None) -> Json:
    assert population.rates
    origin = population.origin if population.forecasts else population.past.last_observed or population.rates.last_year
    revision = population.revision or Revision("", {}, {}, {})
    return {
        "observed": _further_measures(population.past.observed),
        "projected": _further_measures(population.past.projected),
        "last_observed": population.past.last_observed,
        "rate": _schedules(population.rates, [origin], "rate"),
        "grid": _grid(population.rates),
        "forecasts": {
            model: _further_measures(forecast.series) | _by_age(forecast)
            for model, forecast in population.forecasts.items()
        },
        "curves": curves,
        "changed": {change: cells.tolist() for change, cells in revision.changed.items()},
        "moved": {
            model: {measure: _moved_forecasts(measure, rows) for measure, rows in moves.items()}
            for model, moves in revision.moves.items()
        },
        "months": population.months and _months(population.months),
        "news": {
            model: {measure: _effect(measure, effect) for measure, effect in effects.items()}
            for model, effects in population.news.items()
        },
    }


def _blocks(outlines: Iterator[Json]) -> Iterator[list[Json]]:
    while block := list(islice(outlines, OUTLINES_IN_A_BLOCK)):
        yield block


def _first_shown(digest: Digest) -> list[Population]:
    """The populations that are chosen when the page opens."""
    forecast = [one for one in digest.populations if one.forecasts]
    featured = [one for one in forecast if one.name in digest.featured] or forecast or list(digest.populations)
    return featured if len(featured) <= MOST_AT_FIRST else featured[:1]


def _table_years(first: Population) -> list[int]:
    """The years of the table of scenarios."""
    tfr = first.ahead("tfr")
    return wording.shown_years(tfr.first, tfr.last) if tfr else []


def page_share(digest: Digest) -> Json:
    everyone, first_shown = digest.populations, _first_shown(digest)
    names, first = [one.name for one in everyone], first_shown[0]
    judged, curves = verdicts(digest.scores, digest.levels), horizon_curves(digest.scores)
    blocks = shelved(_blocks(outline(digest, one, judged.get(one.name)) for one in everyone))
    details = (detail(one, curves.get(one.name)) for one in takewhile(lambda one: one.rates, everyone))
    measures = wording.in_shown_order(["tfr", "rate", "mean_age", "cohort_tfr", *digest.measures])
    # Warnings come first, so that none is among the notes that the page has no room for.
    notes = sorted(digest.notes, key=lambda note: note.tone == Tone.INFO)
    return {
        "name": digest.name,
        "subject": digest.subject,
        "reading": {key: digest.reading.get(key) for key in ("data", "source", "layout", "unit", "account")},
        "past": digest.past_label,
        "levels": digest.levels,
        "models": digest.models,
        "alternatives": {model: asdict(alternative) for model, alternative in digest.alternatives.items()},
        "measures": {name: asdict(wording.describe(name)) for name in measures if name != NOT_SHOWN},
        "table_years": _table_years(first),
        "sources": digest.sources,
        "total": digest.total,
        "count": len(everyone),
        "census": digest.geography.census(names),
        "has_groups": any(name in digest.geography.groups and name != digest.total for name in names),
        "has_news": any(one.months or one.news for one in everyone),
        "populations": names[: len(blocks) * OUTLINES_IN_A_BLOCK],
        "refused": sum(not one.forecasts for one in everyone),
        "first": [one.name for one in first_shown],
        # For a viewer that runs no scripts.
        "preview": {
            "revision": first.revision.opening(first.model) if first.revision else [],
            "headline": headline(first, first.model) if first.model else [],
            "cautions": [_note(note) for note in cautions_on([*first.notes, *digest.notes], first.model)],
        },
        "cautions": [_note(note) for note in cautions_on(digest.notes, "")[:MOST_NOTES]],
        "backtest": judged[EVERYONE] | {"curves": curves[EVERYONE]} if EVERYONE in judged else None,
        "coverage_shortfall": COVERAGE_SHORTFALL,
        "backtest_caveat": digest.backtest_caveat,
        "notes": [_note(note) for note in notes[:MOST_NOTES]],
        "note_count": len(notes),
        "revised": digest.revised,
        "removed": digest.removed[:MOST_NOTES],
        "removed_count": len(digest.removed),
        "outlines": blocks,
        "details": shelved(details),
    }
