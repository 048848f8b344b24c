import re

import numpy as np
import pandas as pd
import pytest

from fertcast.evaluation.ranking import rank_models
from fertcast.files.tables import read_table
from fertcast.report.digest import dataset, streams
from fertcast.report.digest.dataset import digest_dataset
from fertcast.report.digest.months import months_of
from fertcast.report.digest.page_share import page_share
from fertcast.report.digest.series import shown_levels
from reported import (
    AWKWARD_NAMES,
    TOO_SHORT,
    awkward_rates,
    digest_of,
    earlier_release,
    planner_results,
    projections,
    regional_options,
    unpacked,
    write_results,
)
from simulated import simulated_rates


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    rates = awkward_rates()
    dropped = simulated_rates(["!first", "Gone", "힣"])
    previous = pd.concat([earlier_release(rates[rates.population != "NA"]), dropped])
    return write_results(tmp_path_factory.mktemp("awkward"), rates, previous=previous, compare=projections("=1+1"))


@pytest.fixture(scope="module")
def share(tables):
    return page_share(digest_dataset(**tables))


def population(share, name="Simland"):
    """Its outline and its detail, as the page gets them."""
    place = share["populations"].index(name)
    return unpacked(share["outlines"][0])[place], unpacked(share["details"][place])


def by_place(series):
    return dict(enumerate(series["point"], series["first"]))


def test_every_label_survives(share):
    assert share["populations"] == sorted([*AWKWARD_NAMES, TOO_SHORT])
    assert share["refused"] == 1 and not population(share, TOO_SHORT)[0]["forecasts"]


def test_the_size_of_the_chunks_changes_nothing(tables, share, monkeypatch):
    monkeypatch.setattr(streams, "CHUNK_ROWS", 997)
    monkeypatch.setattr(streams, "CHUNK_BYTES", 49_999)
    assert page_share(digest_dataset(**tables)) == share


def test_a_table_out_of_order_is_not_misread(tmp_path):
    (tmp_path / "rates.csv").write_text("population,year\nB,2000\nA,2000\n")
    with pytest.raises(ValueError, match="not in order"):
        list(streams.populations(streams.column_chunks(tmp_path / "rates.csv")))


def test_observed_measures_follow_from_the_rates(tables, share):
    rates = read_table(tables["rates"]).query("population == '=1+1'")
    outline, detail = population(share, "=1+1")
    tfr = rates.groupby("year").rate.sum()
    mean_age = (rates.rate * (rates.age + 0.5)).groupby(rates.year).sum() / tfr
    cohorts = rates.groupby(rates.year - rates.age).rate.sum(min_count=35).dropna()
    for shown, true, unit in (
        (outline["observed"]["tfr"], tfr, 1e-3),
        (detail["observed"]["mean_age"], mean_age, 1e-2),
        (detail["observed"]["cohort_tfr"], cohorts, 1e-3),
        (detail["rate"]["2019"], 1000 * rates[rates.year == 2019].set_index("age").rate, 1e-2),
    ):
        assert shown["first"] == true.index[0]
        np.testing.assert_allclose(shown["point"], true, atol=0.501 * unit, rtol=0)


def test_forecasts_are_those_of_the_table(tables, share):
    rows = read_table(tables["forecasts"]).query("population == '007' and model == 'trend'")
    outline, detail = population(share, "007")
    columns = ["point", "lo80", "hi80", "lo95", "hi95"]
    for shown, true, unit in (
        (outline["forecasts"]["trend"]["tfr"], rows.query("measure == 'tfr'")[columns], 1e-3),
        (detail["forecasts"]["trend"]["cohort_tfr"], rows.query("measure == 'cohort_tfr'")[columns], 1e-3),
        (
            detail["forecasts"]["trend"]["rate"]["2024"],
            1000 * rows.query("measure == 'rate' and year == 2024")[columns],
            1e-2,
        ),
    ):
        np.testing.assert_allclose([shown["point"], *shown["limits"]], true.T, atol=0.501 * unit, rtol=0)


def test_the_headline_has_the_last_figure_and_its_interval(tables, share):
    last = (
        read_table(tables["forecasts"]).query("population == 'NA' and model == 'freeze' and measure == 'tfr'").iloc[-1]
    )
    now = read_table(tables["rates"]).query("population == 'NA' and year == 2019").rate.sum()
    assert "".join(*population(share, "NA")[0]["headlines"]["freeze"]) == (
        f"The total fertility rate is forecast to be {last.point:.2f} births per woman in 2034 "
        f"(80% interval {last.lo80:.2f} to {last.hi80:.2f}), against {now:.2f} in 2019."
    )


def test_verdicts_are_those_of_the_scores(tables, share):
    scores = read_table(tables["scores"])
    verdicts = rank_models(scores)
    for name in ["", *AWKWARD_NAMES]:
        shown, verdict = population(share, name)[0]["backtest"] if name else share["backtest"], verdicts[name]
        assert (shown["best"], shown["sentence"], shown["held"]) == (verdict.best, verdict.sentence, verdict.held)
    row = scores.query("scope == 'overall' and model == 'trend' and measure == 'rate'").iloc[0]
    expected = [1000 * row.mae, row.mae_ratio, row.coverage80, row.coverage95]
    assert share["backtest"]["models"]["trend"]["rate"] == pytest.approx(expected, abs=0.0051)


def test_others_projections_keep_their_own_years_and_limits(share):
    yearly, sparse = population(share, "=1+1")[0]["others"]["tfr"]
    assert (yearly["first"], yearly["levels"], [limit[0] for limit in yearly["limits"]]) == (2018, ["80"], [1.25, 1.75])
    assert [year for year, value in by_place(sparse).items() if value] == [2020, 2025, 2030, 2035, 2040]
    assert sparse["limits"] == [] and population(share, "007")[0]["others"] == {}


def test_a_revision_is_counted(share):
    account = population(share, "007")[0]["revision"]["account"]
    assert account.startswith("1 rate was revised (2015); 70 rates were added (2018-2019). The largest revision, at ")
    before, after = re.search(r"age 30 in 2015, is from (\S+) to (\S+) per", account).groups()
    assert float(after) - float(before) == pytest.approx(10, abs=1e-3)
    assert "only in the current release" in population(share, "NA")[0]["revision"]["account"]
    assert share["removed"] == ["!first", "Gone", "힣"]


def test_a_missing_cell_is_never_a_zero(tmp_path):
    rates = simulated_rates()
    lost = rates.year.between(1965, 1980) & (rates.age == 28) | (rates.year == 2010) & (rates.age == 25)
    outline, detail = population(page_share(digest_of(tmp_path, rates[~lost & (rates.year != 2000)], origins=[])))
    tfr = by_place(outline["observed"]["tfr"])
    assert tfr[2000] is None
    assert all(tfr[year] is None or year in outline["filled"] for year in range(1965, 1981))
    assert 2010 in outline["filled"] and 2011 not in outline["filled"]
    assert tfr[2010] == pytest.approx(rates[rates.year == 2010].rate.sum(), abs=0.01)
    of_age_25 = np.cumsum(detail["grid"]["steps"][25 - 15])
    assert of_age_25[2010 - 1960] == -1
    assert of_age_25[2011 - 1960] == round(10_000 * rates.query("year == 2011 and age == 25").rate.item())


def test_an_earlier_origin_keeps_the_later_observations(tmp_path):
    outline, detail = population(page_share(digest_of(tmp_path, simulated_rates(), origin=2000, origins=[])))
    assert (list(detail["rate"]), outline["forecasts"]["trend"]["tfr"]["first"]) == (["2000"], 2001)
    assert len(outline["observed"]["tfr"]["point"]) == 60


def test_projected_years_are_kept_apart_from_observed_ones(tmp_path):
    reading = {"last_observed": {"Simland": 2010}}
    outline, detail = population(
        page_share(digest_of(tmp_path, simulated_rates(), origin=2012, origins=[], reading=reading))
    )
    assert (max(by_place(outline["observed"]["tfr"])), min(by_place(outline["projected"]["tfr"]))) == (2010, 2011)
    assert max(by_place(detail["observed"]["cohort_tfr"])) == 2010 - 49
    assert "against a projected" in outline["headlines"]["trend"][0][2]


def test_the_total_comes_first_and_keeps_its_detail_among_many(tmp_path, monkeypatch):
    monkeypatch.setattr(dataset, "MOST_DETAILED", 1)
    share = page_share(digest_of(tmp_path, **regional_options()))
    assert (share["populations"], len(share["details"])) == (["Whole", "<b>West</b>", "East"], 2)
    assert share["preview"]["headline"][0][0].startswith("Under the assumption")
    assert share["preview"]["cautions"][0]["tone"] == "assumption"
    assert all("births" in outline["forecasts"]["trend"] for outline in unpacked(share["outlines"][0]))


def test_levels_rise_and_are_at_most_three():
    assert shown_levels(["point", "lo95", "hi95", "lo9.5", "hi9.5"]) == ["9.5", "95"]
    assert shown_levels([f"{side}{level}" for level in (99, 50, 67, 80, 90) for side in ("lo", "hi")]) == [
        "50",
        "80",
        "99",
    ]


def test_a_series_that_the_first_model_refuses_is_shown_with_the_next(tmp_path):
    rates = pd.concat([simulated_rates(["Long"]), simulated_rates(["Short"], years=(2008, 2019))])
    digest = digest_of(tmp_path, rates, models=["gamma", "freeze"], origins=[])
    assert [one.model for one in digest.populations] == digest.models == ["gamma", "freeze"]


@pytest.fixture(scope="module")
def planner(tmp_path_factory):
    return planner_results(tmp_path_factory.mktemp("planner"))


def test_births_come_first_after_the_observed_ones(planner):
    outline, detail = population(page_share(digest_dataset(**planner)), "East")
    last = read_table(planner["forecasts"]).query("population == 'East' and measure == 'births' and year == 2034")
    last = last.iloc[0]
    born = 1000 * read_table(planner["rates"]).query("population == 'East' and year == 2019").rate.sum()
    assert "".join(outline["headlines"]["trend"][0]) == (
        f"The forecast is {last.point:,.0f} births in 2034 (80% interval {last.lo80:,.0f} to {last.hi80:,.0f}), "
        f"against {born:,.0f} in 2019."
    )
    assert by_place(outline["observed"]["births"])[2019] == round(born)
    assert by_place(detail["observed"]["people"])[2019] == round(90 * born)
    assert by_place(detail["forecasts"]["trend"]["people_0-5"])[2034] == round(6 * last.point)


def test_groups_follow_the_total_and_are_not_counted_among_the_regions(planner):
    share = page_share(digest_dataset(**planner))
    assert share["populations"] == ["Whole", "Coast", "East", "Gone", "West"]
    assert share["census"] == "3 regions, 1 group and their total"
    assert population(share, "Coast")[0]["group"] == "This is a group: the sum of East and West."
    assert list(share["measures"])[:5] == ["births", "tfr", "people", "people_0-5", "people_65+"]


def test_a_group_that_holds_all_others_is_shown_as_their_total(planner, tmp_path):
    (tmp_path / "groups.csv").write_text("group,member\nCoast,East\nCoast,West\nWhole,Coast\nWhole,Gone\n")
    assert digest_dataset(**planner | {"total": None, "groups": tmp_path / "groups.csv"}).total == "Whole"
    side_by_side = digest_dataset(**planner | {"total": None})
    assert side_by_side.total is None and page_share(side_by_side)["first"] == ["Coast", "Whole"]


def test_the_months_are_set_against_the_months_of_earlier_years(planner):
    outline, detail = population(page_share(digest_dataset(**planner)), "East")
    used, left_out = (
        {year: by_place(series) for year, series in detail["months"][part].items()} for part in ("used", "left_out")
    )
    assert list(used) == ["2016", "2017", "2018", "2019", "2020"] and used["2019"][12] == 112
    assert (used["2020"], left_out) == ({1: 111, 2: 112, 3: 113}, {"2020": {4: 114}})
    first = by_place(outline["forecasts"]["trend"]["births"])[2020]
    assert f"births from {first - 50:,} to {first:,} in 2020" in outline["news"]["trend"][0]


def test_quarters_are_not_drawn_as_months():
    rows = [(2019, 12, 1, 30, True), (2020, 1, 3, 80, True), (2020, 4, 3, 90, True)]
    table = pd.DataFrame(rows, columns=["year", "month", "months", "births", "used"])
    months = months_of({name: column.to_numpy() for name, column in table.items()})
    assert months.period_names[:2] == ["Jan-Mar", "Apr-Jun"] and list(months.used) == [2020]
    assert (months.used[2020].first, list(months.used[2020].point)) == (1, [80, 90])


def test_anothers_births_and_people_keep_their_own_years_and_limits(planner, tmp_path):
    (tmp_path / "compare.csv").write_text(
        "population,source,year,tfr,lo80,hi80,births,people,people_lo80,people_hi80\n"
        "East,UN,2020,,,,10,,,\nEast,UN,2021,,,,11,900,800,1000\n"
    )
    others = population(page_share(digest_dataset(**planner, compare=tmp_path / "compare.csv")), "East")[0]["others"]
    assert others == {
        "births": [{"source": "UN", "first": 2020, "point": [10, 11], "limits": [], "levels": []}],
        "people": [{"source": "UN", "first": 2021, "point": [900], "limits": [[800], [1000]], "levels": ["80"]}],
    }
