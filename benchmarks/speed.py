"""`make bench`: each speed target as a ratio of two times measured in this run.

Name parts to run only those, as in `make bench ARGS="country world"`. The lines on real data need FERTCAST_DATA.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import platform
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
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
from fertcast.papers.us_data.stand_in import load_all_women, white_stand_in
from fertcast.rates.example import example_rates

DATA = Path(os.environ["FERTCAST_DATA"]).resolve() if os.environ.get("FERTCAST_DATA") else None
RUN = [sys.executable, "-m", "fertcast", "run", "--cores", "2"]
# What was measured, the measurement, its ratio to the baseline, the target, and whether that was met.
Row = tuple[str, str, str, str, bool]
GROUP_COUNT = 100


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
    """The estimators, against scipy and statsmodels."""
    surface = white_stand_in(load_all_women(DATA / "mirror/heuser.dat" if DATA else None))
    options = gamma.GammaOptions()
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


@dataclass(frozen=True)
class Cost:
    """The wall time of a command, and the peak memory of its largest process."""

    seconds: float
    gibibytes: float


def cost_of(command: list[str], folder: str) -> Cost:
    with tempfile.TemporaryFile("a+") as output:
        start = time.perf_counter()
        with subprocess.Popen(command, cwd=folder, stdout=output, stderr=output) as process:
            _, status, usage = os.wait4(process.pid, 0)
        taken = time.perf_counter() - start
        if status:
            output.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{output.read()}")
    # macOS counts bytes, and Linux kibibytes.
    return Cost(taken, usage.ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20))


def best_seconds(command: list[str], folder: str, repeats: int) -> float:
    return min(cost_of(command, folder).seconds for _ in range(repeats))


def memory(what: str, *costs: Cost) -> Row:
    peak = max(cost.gibibytes for cost in costs)
    return what, f"{peak:.2f} GiB", "", "at most 1 GiB", peak <= 1


@cache
def imports() -> float:
    command = [sys.executable, "-c", "import pandas, scipy.optimize, matplotlib.pyplot"]
    return best_seconds(command, tempfile.gettempdir(), 7)


def clean_run(*arguments: str) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        example_rates().to_csv(Path(folder, "example.csv"), index=False)
        return cost_of([*RUN, *arguments], folder)


@cache
def clean_default_run() -> float:
    return min(clean_run().seconds for _ in range(2))


def country() -> Iterator[Row]:
    """One country's file."""
    taken = min(clean_run(str(DATA / "hfd/USAasfrRR-2025.txt") if DATA else "example.csv").seconds for _ in range(3))
    yield within("One country, with all models, backtest and page / the imports", taken, imports(), 4.5)


def default() -> Iterator[Row]:
    """The default run, which reproduces the papers."""
    yield within("Clean default run / the imports", clean_default_run(), imports(), 10)


def rerun() -> Iterator[Row]:
    """The default run when it has nothing to do."""
    with tempfile.TemporaryDirectory() as finished, tempfile.TemporaryDirectory() as other:
        cost_of(RUN, finished)
        Path(other, "Snakefile").write_text('rule one:\n    output: "one"\n    shell: "touch one"\n')
        idle = best_seconds([sys.executable, "-m", "snakemake", "--cores", "2"], other, 8)
        yield within("Rerun with nothing to do / a one-rule Snakefile", best_seconds(RUN, finished, 7), idle, 1.5)


def hfd() -> Iterator[Row]:
    """The HFD's file of all countries."""
    if DATA:
        taken = clean_run(str(DATA / "hfd/asfrRR.txt.zip")).seconds
        yield within("39 HFD populations / the clean default run", taken, clean_default_run(), 2)


def countries() -> Iterator[Row]:
    """Each of the UN's countries to 2100."""
    if DATA:
        cost = clean_run("--config", "countries=all", "until=2100", f"mirror={DATA / 'mirror'}")
        yield within("`countries=all` to 2100, with backtest and page / the imports", cost.seconds, imports(), 60)


def world() -> Iterator[Row]:
    """The sum of the UN's countries to 2100, with births and people."""
    if not DATA:
        return
    with tempfile.TemporaryDirectory() as folder:
        cost = cost_of([*RUN, "--config", "countries=[World]", "until=2100", f"mirror={DATA / 'mirror'}"], folder)
        require_forecasts(Path(folder, "results/datasets/un"), "World", {"births", "people"})
    yield within("`countries=[World]` to 2100, with births and people / the imports", cost.seconds, imports(), 80)
    yield memory("Its largest job's memory", cost)


def require_forecasts(results: Path, population: str, measures: set[str]) -> None:
    """A run that left out part of the work must not pass for a quick one."""
    forecasts = pd.read_csv(results / "forecasts.csv", usecols=["population", "measure"], dtype="category")
    if missing := measures - set(forecasts.loc[forecasts["population"] == population, "measure"]):
        sys.exit(f"The run gave {population} no {' or '.join(sorted(missing))}, so its time does not count.")


def simulate_regions(count: int, folder: Path) -> None:
    """Write regions with the example's 40 years at random levels and about 5,000 women an age, and their nation.

    previous.csv lacks the last year, and groups.csv divides the regions into groups of equal size.
    """
    rng, example = np.random.default_rng(0), example_rates()
    years, ages = example["year"].unique(), example["age"].unique()
    counted = pd.MultiIndex.from_product([np.append(years[0] - 1, years), range(56)], names=["year", "age"])
    (all_births, all_women), all_females = np.zeros((2, len(years), len(ages))), np.zeros((len(years) + 1, 56), int)

    def append(name: str, rates: Floats, females: Ints) -> None:
        release = example.assign(population=name, rate=rates.ravel().round(6))
        for file, table in (
            (folder / "regions.csv", release),
            (folder / "previous.csv", release[release["year"] < years[-1]]),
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
    members = [(f"Group {region * GROUP_COUNT // count}", f"Region {region}") for region in range(count)]
    pd.DataFrame(members, columns=["group", "member"]).to_csv(folder / "groups.csv", index=False)


def run_regions(count: int, folder: str) -> tuple[list[str], Cost]:
    """The command that forecasts so many simulated regions, and what a clean run of it costs."""
    simulate_regions(count, Path(folder))
    command = [*RUN, "regions.csv", "--config", "total=Nation", "females=females.csv", "groups=groups.csv"]
    cost = cost_of(command, folder)
    require_forecasts(Path(folder, "results/datasets/regions"), "Group 0", {"births"})
    return command, cost


def regions() -> Iterator[Row]:
    """3,000 simulated regions in 100 groups, with births, and then their revision."""
    with tempfile.TemporaryDirectory() as folder:
        command, many = run_regions(3000, folder)
        what = "3,000 simulated regions in 100 groups, with `total` and births / the imports"
        yield within(what, many.seconds, imports(), 120)
        yield within("The same, against the further goal", many.seconds, imports(), 60)
        page = Path(folder, "results/index.html").stat().st_size / 1e6
        yield "Their page", f"{page:.1f} MB", "", "at most 15 MB", page <= 15
        revision = cost_of([*command, "previous=previous.csv"], folder)
    yield within("That run and then its revision / the imports", many.seconds + revision.seconds, imports(), 120)
    yield memory("The largest job's memory, with the revision", many, revision)
    with tempfile.TemporaryDirectory() as folder:
        yield within("3,000 regions / 300 regions", many.seconds, run_regions(300, folder)[1].seconds, 11)


PARTS = {part.__name__: part for part in (estimators, country, default, rerun, hfd, countries, world, regions)}
SETS_OF_PARTS = {"workflow": ["country", "default", "rerun", "hfd", "countries"], "scale": ["world", "regions"]}


def chosen_parts() -> list[str]:
    meanings = {name: part.__doc__ for name, part in PARTS.items()}
    meanings |= {name: f"The parts {', '.join(parts)}." for name, parts in SETS_OF_PARTS.items()}
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:12}{meaning}" for name, meaning in meanings.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    names = parser.parse_args().parts
    if unknown := set(names) - set(meanings):
        parser.error(f"there is no part {min(unknown)}. Choose from {', '.join(meanings)}.")
    return [part for name in names for part in SETS_OF_PARTS.get(name, [name])] or list(PARTS)


def main() -> None:
    warnings.simplefilter("ignore")
    parts = chosen_parts()
    data = "the calibrated stand-in" if DATA else "the reconstructed stand-in; set FERTCAST_DATA for all lines"
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}. U.S. rates: {data}.\n")
    print("| what / baseline | measured | ratio | target | met |\n|---|---|---|---|---|")
    for name in parts:
        for *cells, met in PARTS[name]():
            print("|", " | ".join([*cells, "yes" if met else "**no**"]), "|", flush=True)


if __name__ == "__main__":
    main()
