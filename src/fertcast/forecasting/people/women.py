"""Future women from the girls and women of today, by cohort change ratios (the Hamilton-Perry method).

With P(t, x) the number aged x at the count of year t, and B the births since the count before,

    P(t + 1, x) = r(x) P(t, x - 1),    P(t + 1, 0) = r(0) B.

The ratios r carry deaths and migration, and r(0) also the share of girls among births.
"""

from dataclasses import dataclass

import numpy as np

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.forecasting.people.births import count_births as count_births
from fertcast.forecasting.people.females import Females, observed_women
from fertcast.forecasting.people.persons import Persons
from fertcast.models.interface import Projection
from fertcast.rates.history import MINOR_SHARE, spans
from fertcast.rates.surface import Surface

# The ratios are weighted means over this many years, in which a year counts half after HALF_LIFE years.
PAST_YEARS, HALF_LIFE = 25, 8
# How much of one year's departure from the mean ratios is left the next year.
PERSISTENCE = 0.7
# The error of the mean ratios themselves, in standard deviations of one year's ratios.
LASTING = 0.6
# The yearly change of all cohorts that a single count leaves unknown. Further counts divide it.
UNSEEN_CHANGE = 0.01
# No place keeps up a faster yearly change of all its cohorts. The excess fades by FADING a year.
FASTEST_CHANGE, FADING = 0.02, 0.8
# 105 boys are born for 100 girls.
SHARE_OF_GIRLS = 100 / 205
OLDEST_COUNT = 10
# Keeps the wildest path of a tiny population finite in single precision.
MOST_WOMEN = 1e15
Women = Persons


@dataclass(frozen=True)
class Stock:
    """The females [age, path] at one count, and the births [path] of its year. Path 0 is the point."""

    females: Floats
    births: Floats


@dataclass(frozen=True)
class Cohorts:
    """All that one population's future women depend on, but for its future rates.

    `ratios` is [year, age, path] from origin + 1, with the point as path 0. `ages` are the places among
    those ages of the rates' ages. A region takes `mean_ratios` and `draws` from its whole.
    """

    start: Stock
    ratios: Floats
    ages: Ints
    midyear: bool
    mean_ratios: Floats
    draws: Floats
    notes: tuple[str, ...]


def _known_at_origin(females: Females, surface: Surface) -> tuple[Females, list[str]]:
    """The years up to the last count of every age that is not dated after the origin, and notes.

    The table's last age stands for older ones if those hold under 1% of births.
    """
    years = females.years[females.years <= surface.origin]
    counts = females.at(years, np.arange(surface.ages[-1] + 1))
    counted = np.flatnonzero(~np.isnan(counts).all(axis=0))
    if not len(counted):
        raise InputError(f"`females` has no count up to the end of {surface.origin}; add one")
    notes, older = [], surface.ages > counted[-1]
    if older.any() and surface.rates[-1, older].sum() <= MINOR_SHARE * surface.tfr[-1]:
        counts = counts[:, : counted[-1] + 1]
        notes.append(f"`females` lacks the ages {spans(surface.ages[older])}; the nearest age's are used.")
    complete = np.flatnonzero(~np.isnan(counts).any(axis=1))
    if not len(complete):
        lacking = np.isnan(counts[np.isnan(counts).sum(axis=1).argmin()])
        raise InputError(
            f"`females` lacks the ages {spans(np.flatnonzero(lacking))} up to {surface.origin}; "
            f"give girls and women at every age from 0 to {surface.ages[-1]}"
        )
    last = int(years[complete[-1]])
    if last < surface.origin - OLDEST_COUNT:
        raise InputError(
            f"the last count of every age in `females` is of {last}, more than {OLDEST_COUNT} years before "
            f"{surface.origin}; add a later one"
        )
    if last < surface.origin:
        notes.append(
            f"The last count of every age in `females` is of the {'middle' if females.midyear else 'end'} of {last}, "
            f"so women are projected from there, with the observed rates up to {surface.origin}."
        )
    return Females(years[years <= last], counts[years <= last], females.midyear), notes


def _rates_in(surface: Surface, years: Ints) -> Floats:
    """NaN in the years before the surface."""
    return np.where((years >= surface.years[0])[:, None], surface.rates[np.searchsorted(surface.years, years)], np.nan)


def _past_changes(females: Females, surface: Surface, ages: Ints) -> tuple[Floats, Floats]:
    """What each count was, and what it came from, as [years before the last count, age]. NaN if either is unknown."""
    years, every_age = females.years[-1] - np.arange(PAST_YEARS + 1), np.arange(females.counts.shape[1])
    counts = females.at(years, every_age)
    births = (observed_women(females, years, ages) * _rates_in(surface, years)).sum(axis=1)
    born = (births[:-1] + births[1:]) / 2 if females.midyear else births[:-1]
    after, before = counts[:-1], np.column_stack([born, counts[1:, :-1]])
    unknown = np.isnan(after) | np.isnan(before)
    return np.where(unknown, np.nan, after), np.where(unknown, np.nan, before)


def _mean_and_departures(after: Floats, before: Floats, otherwise: Floats) -> tuple[Floats, Floats]:
    """The ratios [age], and each year's relative departures from them [age, year], whose squares sum to a variance."""
    weights = 0.5 ** (np.arange(PAST_YEARS) / HALF_LIFE)[:, None] * ~np.isnan(after)
    weights /= np.maximum(weights.sum(axis=0), 1e-12)
    after, before = np.nan_to_num(after), np.nan_to_num(before)
    exposed = (weights * before).sum(axis=0)
    mean = np.divide((weights * after).sum(axis=0), exposed, out=otherwise.copy(), where=exposed > 0)
    # Nearly ln(after / expected), but finite where a small place has nobody of an age.
    departures = 2 * (after - mean * before) / np.maximum(after + mean * before, 1e-12)
    return mean, (np.sqrt(weights) * departures).T


def _hidden_spread(counted: Ints) -> float:
    """By how much the departures seen between the years `counted` understate the yearly ones.

    They are measured from their own mean, and between censuses they are means over several years.
    """
    intervals = len(counted) - 1
    if intervals < 2:
        return 1.0
    years = np.arange(round((counted[-1] - counted[0]) / intervals))
    variance_of_mean = (PERSISTENCE ** np.abs(years - years[:, None])).mean()
    return float(np.sqrt(intervals / (intervals - 1) / variance_of_mean))


def _draws(years: int, paths: int, rng: np.random.Generator) -> Floats:
    """Weights [year, past year, path] of the past departures: an AR(1) plus a lasting part. Path 0 has none."""
    draws = np.zeros((years, PAST_YEARS + 1, paths + 1), np.float32)
    lasting, passing = rng.standard_normal((2, PAST_YEARS + 1, paths), np.float32)
    for year in draws:
        year[:, 1:] = passing + LASTING * lasting
        passing = PERSISTENCE * passing + (1 - PERSISTENCE**2) ** 0.5 * rng.standard_normal(passing.shape, np.float32)
    return draws


def _restrained(mean: Floats, years: int) -> tuple[Floats, list[str]]:
    """The ratios [year, age], in which a boom or an exodus fades."""
    change = float(np.log(max(mean[1:].mean(), 1e-12)))
    excess = change - np.clip(change, -FASTEST_CHANGE, FASTEST_CHANGE)
    ratios = np.tile(mean, (years, 1))
    ratios[:, 1:] *= np.exp(-excess * (1 - FADING ** np.arange(1, years + 1)))[:, None]
    note = (
        f"The cohorts in `females` have {'grown' if change > 0 else 'shrunk'} by {abs(np.expm1(change)):.1%} a year. "
        f"The projection lets that slow to {FASTEST_CHANGE:.0%}; give a projection of your own as `women`."
    )
    return ratios, [note] if excess else []


def _one_year_on(stock: Stock, ratios: Floats, rates: Floats, ages: Ints, midyear: bool) -> tuple[Stock, Floats]:
    """The next count, and the year's mean number of women [age, path] at the ages of `rates`."""
    females = np.empty_like(stock.females)
    females[0] = stock.females[0]
    np.multiply(stock.females[:-1], ratios[1:], out=females[1:])
    women = females.take(ages, axis=0)
    if not midyear:
        women += stock.females.take(ages, axis=0)
        women *= 0.5
    births = np.einsum("ap,ap->p", women, rates)
    females[0] = np.minimum(ratios[0] * ((stock.births + births) / 2 if midyear else births), MOST_WOMEN)
    return Stock(females, births), women


def draw_cohorts(
    females: Females, surface: Surface, horizon: int, paths: int, rng: np.random.Generator, whole: Cohorts | None = None
) -> Cohorts:
    """The ratios of each future year and path, from the counts up to the origin.

    A path's ratios are r(x) exp(Σ_t z_t e_t(x)), where e_t are the weighted departures of the past year t, so
    they vary over ages as the past ones did. Regions use their whole's z, and move together as they did in the past.
    """
    known, notes = _known_at_origin(females, surface)
    every_age = known.counts.shape[1]
    ages = np.minimum(surface.ages, every_age - 1)
    otherwise = np.r_[SHARE_OF_GIRLS, np.ones(every_age - 1)]
    if whole is not None:
        otherwise[: len(whole.mean_ratios)] = whole.mean_ratios[:every_age]
    mean, departures = _mean_and_departures(*_past_changes(known.with_gaps_filled(), surface, ages), otherwise)
    counted = known.years[~np.isnan(known.counts).all(axis=1)]
    recent = counted[counted >= counted[-1] - PAST_YEARS]
    departures = np.column_stack([departures * _hidden_spread(recent), np.full(every_age, UNSEEN_CHANGE / len(recent))])
    if len(counted) == 1:
        notes.append(
            "`females` has a single count, which shows no deaths or migration, so "
            f"{'there are taken to be none' if whole is None else 'those of the total are used'}. Add an earlier count."
        )
    elapsed = np.arange(known.years[-1] + 1, surface.origin + 1)
    expected, restraint = _restrained(mean, len(elapsed) + horizon)
    if whole is not None and len(whole.draws) >= len(expected):
        draws = whole.draws[: len(expected)]
    else:
        draws = _draws(len(expected), paths, rng)
    ratios = departures.astype(np.float32) @ draws
    np.exp(ratios, out=ratios)
    ratios *= expected.astype(np.float32)[:, :, None]

    # A year before the first rates takes those.
    rates = surface.rates[np.searchsorted(surface.years, np.r_[known.years[-1], elapsed]), :, None].astype(np.float32)
    last = np.repeat(known.counts[-1].astype(np.float32)[:, None], paths + 1, axis=1)
    stock = Stock(last, (last[ages] * rates[0]).sum(axis=0))
    for year in range(len(elapsed)):
        stock = _one_year_on(stock, ratios[year], rates[year + 1], ages, known.midyear)[0]
    return Cohorts(stock, ratios[len(elapsed) :], ages, known.midyear, mean, draws, (*notes, *restraint))


def project_women(cohorts: Cohorts, projection: Projection) -> Women:
    """The women of each path of the rates. The girls born in a path are its later mothers."""
    years, ages, paths = projection.paths.shape
    women, rates = np.empty((years, ages, paths + 1), np.float32), np.empty((ages, paths + 1), np.float32)
    stock = cohorts.start
    for year in range(years):
        rates[:, 0], rates[:, 1:] = projection.point[year], projection.paths[year]
        stock, women[year] = _one_year_on(stock, cohorts.ratios[year], rates, cohorts.ages, cohorts.midyear)
    return Women(women[:, :, 0].astype(float), women[:, :, 1:])
