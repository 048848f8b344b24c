"""The steps of Miller, Bozik and Bell, and Das Gupta on rates other than their own."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.signal import lfilter

import fertcast
from fertcast.errors import InputError
from fertcast.models.components import ComponentsOptions
from fertcast.models.interface import FitOptions
from fertcast.papers.bozik1987 import analysis as bozik
from fertcast.papers.bozik1987.approximation import chosen_orders
from fertcast.papers.bozik1987.forecasting import fit_series
from fertcast.papers.bozik1987.study import Study
from fertcast.papers.dasgupta1989 import tables as dasgupta
from fertcast.papers.dasgupta1989.projection import low_middle_high, refit
from fertcast.papers.miller1986 import tables as miller
from fertcast.papers.miller1986.model import fit_bivariate
from fertcast.papers.scorecard import paper_file
from fertcast.papers.us_data.united_states import all_women
from running import run
from simulated import simulated_surface

SURFACE = simulated_surface(years=(1975, 2020), ages=(12, 55))
PAPERS = ("miller1986", "bozik1987", "dasgupta1989")


def listed(paper):
    return yaml.safe_load(paper_file(paper, "about.yaml").read_bytes())["analysis"]


def two_series(surface):
    return pd.DataFrame({"tfr": surface.tfr, "mean_age": surface.mean_age}, index=surface.years)


def scaled(surface, year, factor):
    rates = surface.rates.copy()
    rates[surface.years >= year if np.ndim(factor) else surface.years == year] *= factor
    return replace(surface, rates=rates)


def bozik_tables(surface, options=None):
    return bozik.analysis_tables(fit_series(Study.of(surface, options or FitOptions())), 5)


def test_each_paper_works_on_the_fewest_years_that_it_asks_for():
    shortest = {paper: SURFACE.between(2021 - listed(paper)["years_needed"]) for paper in PAPERS}
    made = {
        "miller1986": miller.computed_tables(fit_bivariate(two_series(shortest["miller1986"])), 5),
        "bozik1987": bozik_tables(shortest["bozik1987"]),
        "dasgupta1989": dasgupta.analysis_tables(refit(shortest["dasgupta1989"], 2001, 2020)),
    }
    for paper, tables in made.items():
        assert list(tables) == list(listed(paper)["tables"])
        assert not [column for table in tables.values() for column in table if "published" in column]
    assert list(made["miller1986"]["table-3"]["year"]) == list(range(2021, 2026))
    assert list(made["bozik1987"]["coverage"]["year"]) == list(range(2017, 2021))
    assert len(made["dasgupta1989"]["table-1"]) == 1


def test_miller_takes_out_a_marked_year_and_skips_those_without_a_residual():
    series = two_series(SURFACE)
    plain = fit_bivariate(series, [1976, 2000, 2030])
    series.loc[2000] += [0.5, -1]
    shocked = fit_bivariate(series, [1976, 2000, 2030])
    assert shocked.marked == [2000]
    assert (shocked.fit.effects - plain.fit.effects).ravel() == pytest.approx([0.5, -1], abs=1e-5)
    assert "no effects in 2001" in list(miller.computed_tables(shocked, 1)["checks"]["hypothesis"])


def test_data_that_the_models_cannot_take_are_refused():
    one_schedule = replace(SURFACE, rates=np.outer(SURFACE.tfr, SURFACE.rates[0]))
    with pytest.raises(InputError, match="mean_age does not"):
        fit_bivariate(two_series(one_schedule))
    with pytest.raises(InputError, match="Mark fewer years"):
        fit_bivariate(two_series(SURFACE), range(1980, 2020))
    with pytest.raises(InputError, match="mark fewer years"):
        Study.of(SURFACE, FitOptions(tuple(range(1980, 2020))))


def test_boziks_test_has_not_seen_the_years_held_out():
    before, after = bozik_tables(SURFACE), bozik_tables(scaled(SURFACE, 2017, np.linspace(0.5, 1.5, 44)))
    limits = ["point", "lo67", "hi67"]
    pd.testing.assert_frame_equal(before["held-out"][limits], after["held-out"][limits])
    assert after["coverage"]["rates_inside"].sum() < before["coverage"]["rates_inside"].sum()


def test_an_age_gets_a_second_lag_only_if_its_changes_have_one():
    study, shocks = (
        Study.of(simulated_surface(years=(1850, 2020)), FitOptions(())),
        np.random.default_rng(0).normal(size=171),
    )
    for column, polynomial in enumerate(([1, -0.7], [1, 0, -0.6])):
        study.parts.logs[:, column] = lfilter([0.01], polynomial, shocks).cumsum()
    assert chosen_orders(study)[:2] == [1, 2]


def test_boziks_tfr_is_that_of_the_model_components():
    tables = bozik_tables(SURFACE, FitOptions((1990,), own=ComponentsOptions(count=2)))
    made = fertcast.forecast(
        SURFACE.to_frame(), "components", None, 5, intervention_years=[1990], components={"count": 2}
    )
    expected = made.query("measure == 'tfr'")["point"]
    assert list(tables["forecasts"].query("measure == 'tfr'")["point"]) == pytest.approx(list(expected))


def test_das_guptas_steps_on_his_own_rates_give_his_results(shared_data):
    tables = dasgupta.analysis_tables(refit(all_women(shared_data / "mirror" / "heuser.dat").between(1940)))
    assert len(tables["table-1"]) == 9 and set(tables["table-3"]["warning"]) == {""}
    assert tables["table-3"].set_index("year").loc[2200, "tfr"] == pytest.approx(2.0028, abs=0.001)


def test_a_projection_that_runs_away_ends_where_it_strays_and_is_no_middle_series():
    rising = scaled(SURFACE, 0, 1.05 ** np.arange(46)[:, None] / SURFACE.tfr[:, None] / 5)
    main = refit(rising, 1983, 2020)
    projected = dasgupta.analysis_tables(main)["table-3"].query("source == 'projected'")
    assert list(projected["tfr"] > 1.5 * rising.tfr[-1]) == [False] * (len(projected) - 1) + [True]
    assert projected["warning"].str.startswith("Does not converge").all()
    settled = [replace(main, warning="", measures=main.measures.assign(tfr=tfr)) for tfr in (2.0, 1.0, 1.5)]
    assert [one.ultimate("tfr") for one in low_middle_high(main, [main, *settled]).values()] == [1, 1.5, 2]
    assert not low_middle_high(main, [main])


def test_the_workflow_makes_every_listed_file(tmp_path):
    SURFACE.between(1996).to_frame().to_csv(tmp_path / "mine.csv", index=False)
    files = [
        f"results/datasets/mine/{paper}/{name}.{suffix}"
        for paper in PAPERS
        for kind, suffix in (("tables", "csv"), ("figures", "png"))
        for name in listed(paper)[kind]
    ]
    run(tmp_path, *files, "--config", "rates=mine.csv", f"analyse=[{','.join(PAPERS)}]", "until=2030")
    assert all((tmp_path / file).stat().st_size for file in files)
    for table in ("miller1986/table-3", "bozik1987/forecasts"):
        assert pd.read_csv(tmp_path / f"results/datasets/mine/{table}.csv")["year"].max() == 2030
