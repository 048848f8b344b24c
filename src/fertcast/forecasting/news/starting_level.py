"""The error of the level that a forecast starts from.

Registered rates are taken as exact. Estimated ones are revised later, so each path starts from a level of its own.
The relative standard error of an estimated TFR is

    √(BASE_ERROR² + (ROUGHNESS_FACTOR × roughness)²) × (TFR / 2)^LEVEL_POWER × (revision / USUAL_REVISION)^½

`roughness` is the root mean square change of the log TFR's yearly pace. `revision` is how much the UN has revised
that country's TFR before. The constants are rounded from a fit by maximum likelihood, on every second country. It
compared the last TFR of each UN revision from 2008 to 2022 with what the revision of 2024 says of the same time.
"""

import csv
from dataclasses import dataclass
from functools import cache

import numpy as np

from fertcast.arrays import Floats
from fertcast.locations import RESOURCES
from fertcast.notes import Kind, Note
from fertcast.rates.surface import Surface

# "registered", "estimated", the TFR's relative standard error at the origin, or None to tell it from the data.
DataQuality = str | float | None

BASE_ERROR = 0.08
ROUGHNESS_FACTOR = 1.5
# Surveys and periods show no yearly roughness. This value gives them the error that was fitted for the UN's periods.
ROUGHNESS_OF_SPARSE_DATA = 0.03
# Low TFRs were revised by more, in percent, than high ones.
LEVEL_POWER = -1 / 3
# This power was not fitted. The fit gives 0.1, which leaves countries with complete registers nearly as uncertain as
# the rest. With ½ their intervals stay narrow, and the forecasts score about the same.
REVISION_POWER = 0.5
# A population with no record of revisions is given this one, which is about the median country's.
USUAL_REVISION = 0.03
# The fit had few countries outside these ranges, so the formula is not carried beyond them.
TFR_RANGE = (1.5, 6)
REVISION_RANGE = (0.005, 0.1)
LARGEST_ROUGHNESS = 0.1
# The roughness is measured over so many last years, and the spacing of the data over so many last observations.
ROUGH_YEARS = 10
SPACING_OBSERVATIONS = 5
# benchmarks/past_revisions.py makes this file.
PAST_REVISIONS = RESOURCES / "pooled" / "past_revisions.csv"


@dataclass(frozen=True)
class StartingError:
    """The standard error of the log TFR at the origin, and the note that tells the user of it."""

    size: float
    note: Note


@cache
def _past_revisions() -> dict[str, dict[int, float]]:
    """For each country, by the UN's name for it, the size of its revisions as known at each cut-off year."""
    with PAST_REVISIONS.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return {row.pop("population"): {int(cutoff): float(size) for cutoff, size in row.items() if size} for row in rows}


def past_revision(population: str, origin: int) -> float | None:
    """The mean absolute revision of a country's log TFR, as far as it was known when the data ended at `origin`."""
    by_cutoff = _past_revisions().get(population, {})
    known = [cutoff for cutoff in by_cutoff if cutoff <= origin]
    return by_cutoff[max(known)] if known else None


def is_sparse(surface: Surface) -> bool:
    """Whether most of the last observations are several years apart, as surveys and periods are."""
    if surface.observed is None:
        return False
    gaps = np.diff(surface.observed.years[-SPACING_OBSERVATIONS:])
    return bool((gaps > 1).sum() > len(gaps) / 2)


def _roughness(surface: Surface) -> float:
    tfr = surface.tfr[-ROUGH_YEARS:]
    if is_sparse(surface) or len(tfr) < 3:
        return ROUGHNESS_OF_SPARSE_DATA
    if not tfr.all():
        return LARGEST_ROUGHNESS
    return min(float(np.sqrt(np.mean(np.diff(np.log(tfr), 2) ** 2))), LARGEST_ROUGHNESS)


def error_of_estimates(surface: Surface) -> float:
    """The formula at the top of this file."""
    revision = past_revision(surface.population, surface.origin)
    revision = USUAL_REVISION if revision is None else np.clip(revision, *REVISION_RANGE)
    level_factor = (np.clip(surface.tfr[-1], *TFR_RANGE) / 2) ** LEVEL_POWER
    revision_factor = (revision / USUAL_REVISION) ** REVISION_POWER
    return float(np.hypot(BASE_ERROR, ROUGHNESS_FACTOR * _roughness(surface)) * level_factor * revision_factor)


def starting_error(surface: Surface, quality: DataQuality) -> StartingError | None:
    """The error that this population's `data_quality` calls for, or None if its last rates count as exact."""
    if quality is None:
        quality = "estimated" if surface.estimated or is_sparse(surface) else "registered"
    if quality in ("registered", 0):
        return None
    if isinstance(quality, str):
        size = error_of_estimates(surface)
        message = (
            f"The rates are taken to be estimates, so the intervals allow for a standard error of {size:.1%} in the "
            f"TFR of {surface.origin}. If they come from a complete register, set `data_quality: registered`."
        )
    else:
        size = float(quality)
        message = (
            f"The intervals allow for a standard error of {size:.1%} in the TFR of {surface.origin}, "
            "as `data_quality` says."
        )
    return StartingError(size, Note.info(Kind.STARTING_LEVEL, message, year=surface.origin, key="data_quality"))


def laplace_shifts(size: float, probabilities: Floats) -> Floats:
    """The change in each path's log TFR: quantiles of the Laplace distribution with the standard deviation `size`.

    Most revisions are small and a few are very large, which a normal distribution would not allow for.
    """
    from_middle = probabilities - 0.5
    return -np.sign(from_middle) * np.log(1 - 2 * abs(from_middle)) * size / np.sqrt(2)
