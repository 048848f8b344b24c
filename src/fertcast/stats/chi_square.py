"""The result of a χ² test."""

from typing import NamedTuple

from scipy.special import chdtrc


class ChiSquare(NamedTuple):
    """The fields are also the names of result columns."""

    chi_square: float
    degrees_of_freedom: int
    p_value: float

    @classmethod
    def tested(cls, statistic: float, freedom: int) -> "ChiSquare":
        """Without a degree of freedom there is no test."""
        if freedom < 1:
            return cls(float("nan"), 0, float("nan"))
        return cls(statistic, freedom, float(chdtrc(freedom, statistic)))
