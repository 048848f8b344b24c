"""Births, from women and their rates."""

import numpy as np

from fertcast.arrays import Floats
from fertcast.forecasting.people.persons import Persons
from fertcast.models.interface import Projection


def count_births(women: Persons, projection: Projection) -> tuple[Floats, Floats]:
    """Women times rates, summed over ages: the point [year] and the paths [year, path]."""
    paths = np.einsum("yap,yap->yp", women.paths, projection.paths)
    return (women.point * projection.point).sum(axis=1), paths.astype(float)
