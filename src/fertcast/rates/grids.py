"""Cells of a grid of consecutive years and ages."""

import numpy as np

from fertcast.arrays import Floats, Ints


def cells_at(grid: Floats, first_year: int, first_age: int, years: Ints, ages: Ints) -> Floats:
    """[year, age] at these years and ages, NaN outside the grid."""
    rows, columns = years - first_year, ages - first_age
    in_rows, in_columns = (rows >= 0) & (rows < grid.shape[0]), (columns >= 0) & (columns < grid.shape[1])
    cells = np.full((len(years), len(ages)), np.nan)
    cells[np.ix_(in_rows, in_columns)] = grid[np.ix_(rows[in_rows], columns[in_columns])]
    return cells
