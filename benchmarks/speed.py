"""`make bench`: each speed target as a ratio of two times measured in this run.

The lines on real data need FERTCAST_DATA. Name some of `estimators`, `workflow` and `scale` to run only those.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import platform
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, special
from statsmodels.tsa.api import VARMAX

import fertcast
from fertcast.arrays import Bools, Floats, Ints
from fertcast.models import gamma
from fertcast.models.interface import FitOptions
from fertcast.models.log_series import remove_interventions
from fertcast.papers.heckman1989.estimation import fit_spells
from fertcast.papers.heckman1989.options import Options
from fertcast.papers.heckman1989.study import load_study
from fertcast.papers.us_data import united_states
from fertcast.rates.example import example_rates

DATA = Path(os.environ["FERTCAST_DATA"]).resolve() if os.environ.get("FERTCAST_DATA") else None
RUN = [sys.executable, "-m", "fertcast", "run", "--cores", "2"]
Row = tuple[str, str, str, str, bool]


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The best of the repeats, which is the least disturbed."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _times(ours: float, baseline: float) -> str:
    return f"{ours:.3g} s against {baseline:.3g} s"


def faster(what: str, ours: float, baseline: float, target: float) -> Row:
    ratio = baseline / ours
    return (
        what,
        _times(ours, baseline),
        f"{float(f'{ratio:.3g}'):,g} times faster",
        f"at least {target:g}",
        ratio >= target,
    )


def within(what: str, ours: float, baseline: float, target: float) -> Row:
    ratio = ours / baseline
    return what, _times(ours, baseline), f"{ratio:.3g} times", f"at most {target:g}", ratio <= target


def scipy_loop(ages: Floats, shares: Floats) -> Floats:
    """Each year's WSSE from one bounded least_squares, started at the schedule's own moments."""
    weights = np.where((ages > 18) & (ages < 33), 4.0, 1.0)

    def residuals(parameters: Floats, observed: Floats) -> Floats:
        start, alpha, beta = parameters
        logs = (alpha - 1) * np.log(ages - start) - (ages - start) / beta
        return weights * (observed - np.exp(logs - special.gammaln(alpha) - alpha * np.log(beta)))

    costs = []
    for observed in shares:
        span = observed @ ages - 10
        variance = observed @ (ages - 10 - span) ** 2
        guess, bounds = [10, span**2 / variance, variance / span], ([0, 0.1, 0.01], [14, np.inf, np.inf])
        costs.append(2 * optimize.least_squares(residuals, guess, bounds=bounds, args=(observed,)).cost)
    return np.array(costs)


def varmax(changes: Floats, free: Bools) -> object:
    model = VARMAX(100 * changes, order=(len(free), 0), trend="n", enforce_stationarity=False)
    zeros = {f"L{lag + 1}.y{variable + 1}.y{equation + 1}": 0 for lag, equation, variable in np.argwhere(~free)}
    return model.fit_constrained(zeros, disp=False, maxiter=500)


def estimators() -> Iterator[Row]:
    schedules = united_states.all_women(DATA / "mirror/heuser.dat") if DATA else united_states.interpolated_schedules()
    surface, options = united_states.white_stand_in(schedules), gamma.GammaOptions()
    ages, shares = gamma.curve_shares(surface, options)
    curves = gamma.fit_curves(surface, options)
    if np.any(curves.wsse > scipy_loop(ages + 0.5, shares) * (1 + 1e-9)):
        sys.exit("scipy found a better WSSE, so the times cannot be compared.")
    loop = seconds(lambda: scipy_loop(ages + 0.5, shares), 5)
    yield faster(
        "Gamma fits of 64 years / scipy's loop",
        seconds(lambda: gamma.fit_curves(surface, options), 20),
        loop,
        20,
    )
    for model in ("gamma", "pooled"):
        ours = seconds(partial(fertcast.forecast, surface.to_frame(), model), 20)
        yield faster(f"`fertcast.forecast`, `{model}` / that loop", ours, loop, 15)

    logs = gamma.log_parameters(surface, curves)
    adjusted = remove_interventions(
        logs, surface.years, gamma.SERIES, options.intervention_orders, FitOptions()
    ).adjusted
    free = gamma.var_pattern(options.var_orders, options.cross_lags)
    baseline = seconds(lambda: varmax(np.diff(adjusted, axis=0), free), 3)
    yield faster(
        "Restricted VAR(3) / VARMAX",
        seconds(lambda: gamma.fit_parameter_var(adjusted, options), 20),
        baseline,
        50,
    )
    if DATA:
        study = load_study(Options(), DATA / "mirror/1982NSFGData.dat.gz", DATA / "mirror/med_inc_data.csv")
        spells = seconds(lambda: fit_spells(study), 3)
        yield "The twelve NSFG spells", f"{spells:.3g} s", "", "at most 2 s", spells <= 2


def timed(command: list[str], folder: str, repeats: int = 1) -> float:
    return seconds(lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True), repeats)


@cache
def imports() -> float:
    return timed([sys.executable, "-c", "import pandas, scipy.optimize, matplotlib.pyplot"], tempfile.gettempdir(), 7)


def clean_run(*arguments: str, repeats: int = 1) -> float:
    times = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            example_rates().to_csv(Path(folder, "example.csv"), index=False)
            times.append(timed([*RUN, *arguments], folder))
    return min(times)


def workflow() -> Iterator[Row]:
    country = clean_run(str(DATA / "hfd/USAasfrRR-2025.txt") if DATA else "example.csv", repeats=3)
    yield within("One country, with all models, backtest and page / the imports", country, imports(), 4)
    with tempfile.TemporaryDirectory() as default, tempfile.TemporaryDirectory() as other:
        clean = min(timed(RUN, default), clean_run())
        yield within("Clean default run / the imports", clean, imports(), 13)
        Path(other, "Snakefile").write_text('rule one:\n    output: "one"\n    shell: "touch one"\n')
        idle = timed([sys.executable, "-m", "snakemake", "--cores", "2"], other, 8)
        yield within("Rerun with nothing to do / a one-rule Snakefile", timed(RUN, default, 7), idle, 1.5)
    if DATA:
        hfd = clean_run(str(DATA / "hfd/asfrRR.txt.zip"))
        yield within("39 HFD populations / the clean default run", hfd, clean, 2)
        world = clean_run("--config", "countries=all", "until=2100", f"mirror={DATA / 'mirror'}")
        yield within("`countries=all` to 2100, with backtest and page / the imports", world, imports(), 60)


def simulate_regions(count: int, folder: Path) -> None:
    """The example's 40 years at random levels, about 5,000 women an age, and the nation that they add up to."""
    rng, example = np.random.default_rng(0), example_rates()
    years, ages = example["year"].unique(), example["age"].unique()
    counted = pd.MultiIndex.from_product([np.append(years[0] - 1, years), range(56)], names=["year", "age"])
    (all_births, all_women), all_females = np.zeros((2, len(years), len(ages))), np.zeros((len(years) + 1, 56), int)

    def append(name: str, rates: Floats, females: Ints) -> None:
        for file, table in (
            (folder / "regions.csv", example.assign(population=name, rate=rates.ravel().round(6))),
            (folder / "females.csv", counted.to_frame(index=False).assign(population=name, females=females.ravel())),
        ):
            table.to_csv(file, mode="a", header=not file.exists(), index=False)

    for region in range(count):
        females = rng.poisson(5000 * rng.uniform(0.5, 1.5), (len(years) + 1, 56))
        women = (females[1:, ages] + females[:-1, ages]) / 2
        births = rng.poisson(women * rng.uniform(0.8, 1.3) * example["rate"].to_numpy().reshape(women.shape))
        append(f"Region {region}", births / women, females)
        all_births, all_women, all_females = all_births + births, all_women + women, all_females + females
    append("Nation", all_births / all_women, all_females)


def regions(count: int) -> tuple[float, float]:
    """Seconds, and the page's MB."""
    with tempfile.TemporaryDirectory() as folder:
        simulate_regions(count, Path(folder))
        taken = timed([*RUN, "regions.csv", "--config", "total=Nation", "females=females.csv"], folder)
        return taken, Path(folder, "results/index.html").stat().st_size / 1e6


def scale() -> Iterator[Row]:
    (few, _), (many, page) = regions(300), regions(3000)
    yield within("3,000 simulated regions, with `total` and births / the imports", many, imports(), 150)
    yield within("The same / 300 regions", many, few, 11)
    yield "Their page", f"{page:.1f} MB", "", "at most 15 MB", page <= 15
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)
    yield "The largest job's memory", f"{peak:.2f} GiB", "", "at most 1 GiB", peak <= 1


def main(chosen: list[str]) -> None:
    warnings.simplefilter("ignore")
    parts = {part.__name__: part for part in (estimators, workflow, scale)}
    if set(chosen) - set(parts):
        sys.exit(__doc__)
    data = "the calibrated stand-in" if DATA else "the reconstructed stand-in; set FERTCAST_DATA for all lines"
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}. U.S. rates: {data}.\n")
    print("| what / baseline | measured | ratio | target | met |\n|---|---|---|---|---|")
    for name in chosen or parts:
        for *cells, met in parts[name]():
            print("|", " | ".join([*cells, "yes" if met else "**no**"]), "|", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
