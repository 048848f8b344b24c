"""Covariates that change with the calendar year, or with the year and age."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from fertcast.arrays import Floats, Ints
from fertcast.errors import InputError
from fertcast.reading.plain_csv import numbers, read_cells, refuse

# Every age that a birth process reaches.
_AGES = range(61)


@dataclass(frozen=True)
class Covariates:
    """`table` is indexed by year, or by year and the age reached in that year."""

    source: str
    table: pd.DataFrame

    @property
    def names(self) -> list[str]:
        return list(self.table)

    @property
    def by_age(self) -> bool:
        return self.table.index.nlevels == 2

    @property
    def last_year(self) -> int:
        return int(self.table.index.get_level_values("year").max())

    def at(self, years: Ints, ages: Ints) -> Floats:
        """[..., covariate] for arrays of one shape. Nothing is interpolated: a gap is an error."""
        wanted = pd.MultiIndex.from_arrays([years.ravel(), ages.ravel()]) if self.by_age else years.ravel()
        values = self.table.reindex(wanted).to_numpy(dtype=float).reshape(*years.shape, len(self.names))
        gaps = np.isnan(values).any(axis=-1)
        if gaps.any():
            first, last = years[gaps].min(), years[gaps].max()
            age = f" at age {ages[gaps & (years == first)].min()}" if self.by_age else ""
            more = f", and has further gaps up to {last}" if last > first else ""
            raise InputError(
                f"{self.source} lacks values for {first}{age}{more}. Cover every year in which the women "
                "are followed, or change `heckman.cohorts`."
            )
        return values

    def _for_each_age(self) -> pd.DataFrame:
        if self.by_age:
            return self.table
        return pd.concat(dict.fromkeys(_AGES, self.table), names=["age"]).swaplevel()

    def replaced_by(self, other: "Covariates") -> "Covariates":
        """These covariates, with `other`'s values wherever it has any."""
        if unknown := [name for name in other.names if name not in self.names]:
            raise InputError(
                f"{other.source} has the column {unknown[0]}, which the model was not fitted with. "
                f"Use its covariates: {', '.join(self.names) or 'it has none'}."
            )
        new, old = (c._for_each_age() if self.by_age or other.by_age else c.table for c in (other, self))
        return Covariates(f"{other.source}, laid over {self.source},", new.combine_first(old)[self.names])


NO_COVARIATES = Covariates("no covariates", pd.DataFrame(index=pd.Index([], name="year", dtype=int)))


def read_covariates(path: Path) -> Covariates:
    """Read a CSV with `year`, perhaps `age`, and one column for each covariate."""
    cells, source = read_cells(path, ["year"], "birth-histories.md"), str(path)
    keys = [name for name in ("year", "age") if name in cells]
    if len(keys) == len(cells.columns):
        raise InputError(f"{path} has no covariate. Add a column such as female_wage.")
    if "" in cells:
        raise InputError(f"{path} has a column without a name, perhaps of row numbers. Name it or drop it.")
    table = pd.DataFrame({name: numbers(cells, name, source, whole=name in keys) for name in cells})
    repeated = cells.index[table.duplicated(keys)]
    faults = ((line, f"an earlier line has the same {' and '.join(keys)}") for line in repeated)
    refuse(source, faults, "Keep one line for each.")
    return Covariates(source, table.astype(dict.fromkeys(keys, int)).set_index(keys).sort_index())
