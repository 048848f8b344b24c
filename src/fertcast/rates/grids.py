"""Cells of a grid of consecutive years and ages."""

import numpy as np

from fertcast.arrays import Floats, Ints


def cells_at(grid: Floats, first_year: int, first_age: int, years: Ints, ages: Ints) -> Floats:
    """[year, age] at these years and ages, NaN outside the grid."""
    rows, columns = years - first_year, ages - first_age
    cells = grid.take(rows, axis=0, mode="clip").take(columns, axis=1, mode="clip")
    cells[(rows < 0) | (rows >= grid.shape[0])] = np.nan
    cells[:, (columns < 0) | (columns >= grid.shape[1])] = np.nan
    return cells
