"""What every forecaster takes and gives."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fertcast.arrays import Floats
from fertcast.notes import Note
from fertcast.rates.surface import Surface

WAR_YEARS = (1942, 1943, 1944, 1945, 1946, 1947)
Section = TypeVar("Section")


@dataclass(frozen=True)
class FitOptions:
    """The choices that estimates depend on. `own` is the config section that has the model's name.

    A forecast looks for an outlier in the last year too. The papers' tables do not.
    """

    intervention_years: tuple[int, ...] = WAR_YEARS
    tfr_floor: float = 0.0
    outlier_threshold: float | None = None
    own: object = None
    last_year_may_be_outlier: bool = False

    def section(self, kind: type[Section]) -> Section:
        """The model's config section, or else its defaults."""
        section = kind() if self.own is None else self.own
        assert isinstance(section, kind)
        return section


@dataclass(frozen=True)
class Fit:
    """All that a model learns, whatever the horizon. Plain arrays, so that it can be stored as JSON."""

    estimates: Mapping[str, np.ndarray]
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class Projection:
    """Future rates at the surface's ages, from origin + 1 on: finite and never negative.

    `point` is [year, age] and `paths` is [year, age, path], in single precision if that is quicker.
    `tfr_quantiles` maps probabilities to [probability, year] where a model has them in closed form.
    """

    point: Floats
    paths: Floats
    notes: tuple[Note, ...] = ()
    tfr_quantiles: Callable[[Floats], Floats] | None = None


@dataclass(frozen=True)
class Model:
    """A forecaster. `project` takes the surface, its fit, the horizon, the number of paths and a generator.

    A longer horizon must leave the earlier years' paths as they were. Either function raises
    `InputError` for data that it cannot take. A model that `models_log_tfr` applies the floor, the intervention
    years and the outlier threshold itself. For the others, forecasting/model_paths.py does. `options` is the frozen
    class of the model's config section, if it has one.
    """

    min_years: int
    fit: Callable[[Surface, FitOptions], Fit]
    project: Callable[[Surface, Fit, int, int, np.random.Generator], Projection]
    models_log_tfr: bool = False
    options: type | None = None


def path_generator(seed: int, origin: int, population: str) -> np.random.Generator:
    """Seeded by the population's name, so that its paths do not depend on what else is forecast."""
    label = hashlib.sha256(population.encode("utf-8", "replace")).digest()
    return np.random.default_rng([seed, origin, int.from_bytes(label[:8])])


def shared_generator(own: np.random.Generator) -> np.random.Generator:
    """The stream that is common to every `path_generator` of one seed and origin."""
    entropy = own.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
    return np.random.default_rng(entropy[:2] if isinstance(entropy, list) else [entropy, 0, 1])
