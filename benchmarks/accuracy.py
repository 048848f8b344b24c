"""Print the figures of docs/accuracy.md.

HFD_FILE is the Human Fertility Database's asfrRR.txt, or its zip. Any other files are backtested as they are.
The UN's files, its earlier revisions and the peers' forecasts are looked for in mirror/, un_revisions/ and peers/
beside HFD_FILE's folder.
"""

import argparse
import tempfile
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from real_time import show_real_time  # type: ignore[import-not-found]
from tfr_scores import ORIGINS, print_table, show_peers, show_very_low, show_world  # type: ignore[import-not-found]

import fertcast
from fertcast.evaluation.scores import combine
from fertcast.models.pooled.coefficients import write_coefficients
from fertcast.models.pooled.training import train
from fertcast.models.registry import MODELS
from fertcast.reading.un import read_estimates

MIN_YEARS = 25
ERAS = ((1925, 1963), (1964, 1974), (1975, 1984), (1985, 1994), (1995, 2004), (2005, 2014), (2015, 2022))
WOMEN = (5000, 500, 50)
# A heading, then the measure, the columns of scores.csv, their factor and their format.
COLUMNS = {
    "rate MAE": ("rate", ["mae"], 1000, ".2f"),
    "rate ratio": ("rate", ["mae_ratio"], 1, ".3f"),
    "TFR MAE": ("tfr", ["mae"], 1, ".3f"),
    "TFR ratio": ("tfr", ["mae_ratio"], 1, ".3f"),
    "rate coverage": ("rate", ["coverage80", "coverage95"], 1, ".0f"),
    "TFR coverage": ("tfr", ["coverage80", "coverage95"], 1, ".0f"),
    "interval score": ("rate", ["interval_score80"], 1000, ".1f"),
    "cohort MAE at 40": ("cohort_tfr_40", ["mae"], 1, ".4f"),
    "cohort ratio": ("cohort_tfr_40", ["mae_ratio"], 1, ".3f"),
    "cohort coverage": ("cohort_tfr_40", ["coverage80", "coverage95"], 1, ".0f"),
    "mean age MAE": ("mean_age", ["mae"], 1, ".2f"),
    "mean age coverage": ("mean_age", ["coverage80", "coverage95"], 1, ".0f"),
}
MAIN, FURTHER = list(COLUMNS)[:7], list(COLUMNS)[7:]
RELATIVE = ["rate ratio", "TFR ratio", "rate coverage", "TFR coverage"]


def country(population: str) -> str:
    """Germany's and the United Kingdom's parts share the first three letters of their codes."""
    return population[:3]


def backtest(
    rates: pd.DataFrame,
    models: Iterable[str] = ("pooled",),
    origins: Iterable[int] = ORIGINS,
    min_years: int = MIN_YEARS,
    **options: Any,
) -> pd.DataFrame:
    scores = fertcast.backtest(rates, list(models), list(origins), min_years=min_years, **options)
    return scores[scores["scope"] == "by population and horizon"]


def show(title: str, rows: pd.DataFrame, by: Sequence[str], headings: Sequence[str]) -> None:
    totals = combine(rows, [*by, "measure"]).set_index(["measure", *by])
    first_year = rows[(rows["measure"] == "rate") & (rows["horizon"] == 1)]
    table = pd.DataFrame(index=totals.loc["rate"].index)
    if "years ahead" not in by:
        table["forecasts"] = first_year.groupby(list(by))["forecasts"].sum()
    for heading in headings:
        measure, columns, factor, form = COLUMNS[heading]
        values = totals.loc[measure, columns].reindex(table.index) * factor
        table[heading] = [" / ".join(format(value, form) for value in row) for row in values.to_numpy()]
    print_table(title, table.reset_index())


def with_bands(rows: pd.DataFrame) -> pd.DataFrame:
    last = (rows["horizon"] + 4) // 5 * 5
    return rows.assign(**{"years ahead": [f"{year - 4}-{year}" for year in last]})


def without_own_country(hfd: pd.DataFrame, rates: pd.DataFrame, populations: Iterable[str]) -> pd.DataFrame:
    """Each country forecast by the low-fertility part alone, trained without it."""
    trained_on, scored, parts = hfd["population"].map(country), rates["population"].map(country), []
    for name in sorted({country(population) for population in populations}):
        with tempfile.TemporaryDirectory() as folder:
            write_coefficients(train(hfd[trained_on != name], ORIGINS), Path(folder))
            parts.append(backtest(rates[scored == name], pooled={"coefficients": folder}))
    return pd.concat(parts)


def thinned(rates: pd.DataFrame, women: int) -> pd.DataFrame:
    """A simulation: the births that so many women at each age would have at these rates."""
    return rates.assign(rate=np.random.default_rng(women).poisson(rates["rate"] * women) / women)


def labelled(heading: str, parts: dict[Any, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([rows.assign(**{heading: label}) for label, rows in parts.items()])


def show_hfd(hfd: pd.DataFrame, core: pd.DataFrame, rates: pd.DataFrame) -> None:
    rows = backtest(rates, MODELS)
    show("All models", rows, ["model"], MAIN)
    show("Cohorts and mean age", rows, ["model"], FURTHER)
    show("By horizon", with_bands(rows), ["model", "years ahead"], ["rate MAE", *RELATIVE])

    tuning = sorted({country(population) for population in hfd["population"].unique()})[::2]
    half = np.where(rows["population"].map(country).isin(tuning), "tuning", "held out")
    halves = rows.assign(half=half).sort_values("half", ascending=False, kind="stable")
    show("Both halves", halves, ["half", "model"], MAIN)

    variants = {
        "own country left out of training": without_own_country(hfd, rates, rows["population"].unique()),
        "ages 12-55": backtest(hfd[hfd["year"] >= 1950]),
        **{f"simulated, {women:,} women at each age": backtest(thinned(rates, women)) for women in WOMEN},
    }
    show("pooled on variants of the benchmark", labelled("variant", variants), ["variant"], MAIN)
    by_origin = {origin: backtest(rates, origins=[origin]) for origin in (*ORIGINS, *range(2013, 2022, 2))}
    show("pooled at each origin", labelled("origin", by_origin), ["origin"], RELATIVE)
    eras = {f"{a}-{b}": backtest(core, origins=range(a, b + 1, 2), min_years=15) for a, b in ERAS}
    show("pooled by origin, every second year", labelled("origins", eras), ["origins"], RELATIVE)
    far = with_bands(backtest(rates, origins=range(1975, 1996, 5), horizon=30))
    show("pooled beyond 15 years", far[far["horizon"] > 15], ["years ahead"], RELATIVE)


def main(
    hfd_file: Path,
    other_files: Sequence[Path],
    un: Path | None,
    revisions: Path | None,
    peers: Path | None,
    only: str | None,
) -> None:
    hfd, data = fertcast.read_rates(hfd_file), hfd_file.resolve().parents[1]
    core = hfd[hfd["age"].between(15, 44)]
    rates = core[core["year"] >= 1950]

    def wanted(part: str, named: Path | None, file: Path) -> bool:
        if only is None and named is None and not file.exists():
            print(f"There is no {file}, so that part is left out; --{part} names its folder.\n")
            return False
        return only in (None, part)

    if wanted("revisions", revisions, data / "un_revisions/estimates.csv.gz"):
        show_real_time(revisions or data / "un_revisions", un or data / "mirror")
    if wanted("un", un, data / "mirror/tfr.txt"):
        estimates = read_estimates(un or data / "mirror")
        show_world(estimates)
        show_very_low(estimates)
    if only in (None, "hfd"):
        show_hfd(hfd, core, rates)
    if wanted("peers", peers, data / "peers/official.csv"):
        show_peers(peers or data / "peers", hfd, rates)
    others = {
        path.name: backtest(fertcast.read_rates(path), origins=range(1985, 2023), min_years=15) for path in other_files
    }
    if others:
        show("pooled on other files, every origin from 1985", labelled("file", others), ["file"], RELATIVE)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hfd_file", type=Path)
    parser.add_argument("other_files", type=Path, nargs="*")
    parser.add_argument("--un", type=Path, help="the folder of the UN's files, such as resources/raw")
    parser.add_argument("--revisions", type=Path, help="the folder of the UN's earlier revisions")
    parser.add_argument("--peers", type=Path, help="the folder of bayestfr.csv, neuraltfr.csv and official.csv")
    parser.add_argument("--only", choices=["revisions", "un", "hfd", "peers"])
    warnings.simplefilter("ignore", fertcast.DataWarning)
    try:
        main(**vars(parser.parse_args()))
    except (fertcast.InputError, FileNotFoundError) as error:
        parser.exit(1, f"{error}\n")
