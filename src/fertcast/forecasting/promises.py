"""The notes on known figures and assumptions. Each is checked against the finished paths before it is given.

Adding up can force a region off its own figures. Its note is then a warning that says by how much.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fertcast.arrays import TINY, Floats
from fertcast.forecasting.assumptions.by_population import Assumptions
from fertcast.forecasting.forecast import HIGH, LOW, Forecast, births_of, tfr_of
from fertcast.forecasting.news.preliminary import Preliminary
from fertcast.notes import Kind, Note

# A relative difference below this is the rounding of paths that are held in single precision.
SINGLE_PRECISION = 1e-5
CAUSE = "so that the populations add up"


def assumption_note(year: int, clause: str, key: str = "", source: str = "") -> Note:
    detail = f"from {year}, {clause}."
    return Note.info(Kind.ASSUMPTION, f"Assumption: {detail}", year=year, key=key, source=source, detail=detail)


def inherited(note: Note, total: str) -> Note:
    """A total's note on an assumption, as it is told of one of its regions."""
    addition = f" That is assumed for the total, {total}."
    return replace(note, message=note.message + addition, detail=note.detail + addition, source=total)


def _missed(message: str, year: int, key: str) -> Note:
    return Note.warning(Kind.MISSED, message, year=year, key=key, detail=message)


def _known_figures(forecast: Forecast, preliminary: Preliminary) -> Iterator[Note]:
    origin, kept = forecast.surface.origin, {}
    for key, figures in (("preliminary_tfr", preliminary.tfr), ("preliminary_births", preliminary.births)):
        for year, figure in figures.items():
            if key == "preliminary_tfr":
                values, form = tfr_of(forecast.drawn)[year - origin - 1], "TFR of {:g}"
            else:
                assert forecast.people is not None
                values, form = births_of(forecast.drawn, forecast.people)[year - origin - 1], "{:,.0f} births"
            if np.abs(values - figure).max() <= SINGLE_PRECISION * figure:
                kept[year] = key, f"{form.format(figure)} in {year}"
                continue
            reached = form.format(round(float(values[0]), 4))
            yield _missed(
                f"The preliminary {form.format(figure)} in {year} had to give way to the figure of another area, "
                f"{CAUSE}. The forecast has {'a ' if key == 'preliminary_tfr' else ''}{reached}.",
                year,
                key,
            )
    if kept:
        figures_kept = " and ".join(kept[year][1] for year in sorted(kept))
        message = f"The forecast takes the preliminary {figures_kept} as known."
        yield Note.info(Kind.NEWS, message, year=origin + 1, key=kept[min(kept)][0], detail=message)


def _floor(forecast: Forecast, floor: float) -> Note:
    first_year, tfr = forecast.surface.origin + 1, tfr_of(forecast.rates)
    below = tfr < floor * (1 - SINGLE_PRECISION)
    if not below.any():
        return assumption_note(first_year, f"the TFR stays above {floor:g} (`tfr_floor`)", "tfr_floor")
    return _missed(
        f"`tfr_floor` is {floor:g}, but it had to give way to a figure that is known or assumed. "
        "The TFR falls below it in "
        f"{int(below[:, 1:].any(axis=0).sum())} of the {tfr.shape[1] - 1} paths, down to {tfr.min():.2f}.",
        first_year + int(below.any(axis=1).argmax()),
        "tfr_floor",
    )


def _held_ages(forecast: Forecast, assumptions: Assumptions) -> Note:
    surface, rates, age = forecast.surface, forecast.rates, assumptions.hold_from_age
    held = assumptions.held(surface.ages)
    last = surface.rates[-1, held]
    gaps = np.maximum(np.abs(rates.point[:, held] - last), np.abs(rates.paths[:, held] - last[:, None]).max(axis=2))
    miss = float((gaps / np.maximum(last, TINY)).max(initial=0))
    if miss <= SINGLE_PRECISION:
        clause = f"the rates at ages {age} and over stay as in {surface.origin} (`hold_from_age`)"
        return assumption_note(surface.origin + 1, clause, "hold_from_age")
    return _missed(
        f"`hold_from_age` had to give way {CAUSE}. In some paths, the rates at ages {age} and over are up to "
        f"{miss:.1%} off those of {surface.origin}.",
        surface.origin + 1,
        "hold_from_age",
    )


def _ultimate(forecast: Forecast, assumptions: Assumptions, news_years: int) -> Note:
    ultimate, origin, variant = assumptions.ultimate, forecast.surface.origin, forecast.case.variant
    assert ultimate is not None
    last_model_year = origin + max(ultimate.model_years, news_years)
    extreme = {LOW: ultimate.low_tfr, HIGH: ultimate.high_tfr}.get(variant)
    targets = {"a TFR": extreme or ultimate.tfr, "a mean age": ultimate.mean_age, "a spread of ages": ultimate.sd_age}
    reached = " and ".join(f"{name} of {value:g}" for name, value in targets.items() if value)
    if not reached:
        subject = "the pattern by age stays" if assumptions.tfr_path else "the rates stay"
        return assumption_note(last_model_year + 1, f"{subject} as in {last_model_year} (`ultimate`)", "ultimate")
    clause = f"the rates move to {reached} in {ultimate.year}, which `ultimate` sets and no model forecast"
    if extreme and last_model_year > origin:
        limit = f"{'lower' if variant == LOW else 'upper'} {ultimate.variant_level:g}% limit"
        return assumption_note(
            origin + 1, f"the TFR follows its {limit} to {last_model_year}; then {clause}", "ultimate"
        )
    return assumption_note(last_model_year + 1, clause, "ultimate")


def _tfr_path(forecast: Forecast, assumptions: Assumptions, preliminary: Preliminary, news_years: int) -> Note:
    origin = forecast.surface.origin
    corners = [(year, tfr) for year, tfr in assumptions.tfr_path.items() if year > origin]
    corners = [corner for corner in corners if corner[0] not in preliminary.years] or corners
    if len(corners) > 3:
        passed = f"through {len(corners) - 1} given years to {corners[-1][1]:g} in {corners[-1][0]}"
    else:
        passed = "to " + " and ".join(f"{tfr:g} in {year}" for year, tfr in corners)
    clause = f"the TFR moves {passed}, which `tfr_path` sets and no model forecast; the paths vary around that"
    return assumption_note(origin + assumptions.model_years(origin, news_years) + 1, clause, "tfr_path")


def _level_missed(forecast: Forecast, assumed_point: Floats, model_years: int, key: str) -> Note | None:
    """A warning if the point forecast's TFR is not the assumed one."""
    tfr = forecast.rates.point.sum(axis=1)
    misses = np.abs(tfr / np.maximum(assumed_point[: len(tfr)], TINY) - 1)
    misses[:model_years] = 0
    worst = int(misses.argmax())
    if misses[worst] <= SINGLE_PRECISION:
        return None
    year = forecast.surface.origin + 1 + worst
    message = (
        f"`{key}` had to give way {CAUSE}. It sets a TFR of {assumed_point[worst]:.3f} in {year}, and the forecast "
        f"has {tfr[worst]:.3f}."
    )
    return _missed(message, year, key)


def promise_notes(
    forecast: Forecast, assumptions: Assumptions, preliminary: Preliminary, news_years: int, assumed_tfr: Floats | None
) -> list[Note]:
    """One note for each of a population's own assumptions and for its known figures, the weightiest first.

    `assumed_tfr` is the point forecast's TFR by year as the assumptions left it, before anything was added up.
    """
    notes = []
    if assumptions.tfr_path:
        notes.append(_tfr_path(forecast, assumptions, preliminary, news_years))
    if assumptions.ultimate:
        notes.append(_ultimate(forecast, assumptions, news_years))
    if assumptions.sets_level and assumed_tfr is not None:
        model_years = assumptions.model_years(forecast.surface.origin, news_years)
        known_steps = [year - forecast.surface.origin - 1 for year in preliminary.years]
        assumed_tfr = assumed_tfr.copy()
        assumed_tfr[known_steps] = forecast.drawn.point[known_steps].sum(axis=1)
        if miss := _level_missed(forecast, assumed_tfr, model_years, notes[0].key):
            notes[0] = miss
    if assumptions.tfr_floor:
        notes.append(_floor(forecast, assumptions.tfr_floor))
    if assumptions.hold_from_age:
        notes.append(_held_ages(forecast, assumptions))
    notes += _known_figures(forecast, preliminary)
    return [replace(note, population=forecast.population, model=forecast.model) for note in notes]
