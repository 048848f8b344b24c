"""The restricted VAR, its checks and its simpler forms."""

from dataclasses import asdict
from pathlib import Path

from fertcast.files.tables import read_table, write_json, write_table
from fertcast.models.gamma import GammaOptions
from fertcast.models.log_series import stable_phi
from fertcast.papers.thompson1989.estimation import estimate


def main(adjusted: Path, var: Path, estimates: Path, residuals: Path, years: list[int], gamma: GammaOptions) -> None:
    fits, table, standardised = estimate(read_table(adjusted), gamma, years)
    for origin, fit in fits.items():
        print(f"Up to {origin}:", " ".join(map(str, stable_phi(fit)[1])) or "converged and stable.")
    write_json({origin: asdict(fit) for origin, fit in fits.items()}, var)
    write_table(table, estimates)
    write_table(standardised, residuals)
