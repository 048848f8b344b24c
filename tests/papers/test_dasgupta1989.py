from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml

from fertcast.files.tables import read_table, write_table
from fertcast.papers.dasgupta1989.comparison import paper_subject, paper_tables
from fertcast.papers.dasgupta1989.figures import draw_figures
from fertcast.papers.dasgupta1989.projection import period_and_cohort, refit, replay
from fertcast.papers.dasgupta1989.scorecard import paper_scorecard
from fertcast.papers.scorecard import paper_file, printed_table
from fertcast.papers.us_data.united_states import AGES, all_women, printed_schedules
from fertcast.rates.surface import Surface, age_moments
from fertcast.stats.age_regressions import multiple_correlations

ABOUT = yaml.safe_load(paper_file("dasgupta1989", "about.yaml").read_text(encoding="utf-8"))


def printed(name):
    table = printed_table("dasgupta1989", name).replace("", np.nan).astype(float)
    return table.set_index(table.columns[0])


def reproduce(rates):
    subject = paper_subject(rates)
    main = refit(subject.surface)
    tables = paper_tables(main, subject.data)
    return main, tables, paper_scorecard(main, subject.data, tables)


def largest_gap(table, columns):
    return max(np.abs(table[name] - pd.to_numeric(table[f"{name}_published"])).max() for name in columns)


@pytest.fixture(scope="module")
def rates(shared_data):
    return all_women(shared_data / "mirror" / "heuser.dat")


@pytest.fixture(scope="module")
def refitted(rates):
    return reproduce(rates)


@pytest.fixture(scope="module")
def reconstructed():
    return reproduce(None)


def excess_over_tfr(name):
    table = printed(name)
    return (table.drop(columns="tfr").sum(axis=1) - table["tfr"] * 10_000).round()


def test_each_observed_row_but_1985_sums_to_its_printed_tfr():
    excess = excess_over_tfr("table-3-observed.csv")
    assert len(excess) == 17 and excess[excess != 0].to_dict() == {1985: 6}


def test_each_projected_row_sums_to_its_printed_tfr_within_rounding():
    excess = excess_over_tfr("table-3-projected.csv")
    # Three standard deviations of the sum of 36 rounding errors.
    assert len(excess) == 22 and excess.abs().max() <= 3 * np.sqrt(36 / 12)


def test_each_printed_row_but_1985_gives_its_printed_mean_age():
    rows = pd.concat([printed("table-3-observed.csv"), printed("table-3-projected.csv")])
    mean_age = age_moments(rows.drop(columns="tfr").fillna(0).to_numpy(), AGES)[0]
    gaps = (printed("table-3-measures.csv")["mean_age"] - mean_age).abs()
    assert gaps.index[gaps > 0.01].tolist() == [1985]


def test_table_2s_printed_correlations_fit_together():
    table = printed("table-2.csv")
    simple = np.tile(np.eye(4), (36, 1, 1))
    for i, j in zip(*np.triu_indices(4, k=1), strict=True):
        simple[:, i, j] = simple[:, j, i] = table[f"r{i + 1}{j + 1}"]
    assert np.sign(table[["r12_34", "r13_24", "r14_23"]].to_numpy() * table[["b2", "b3", "b4"]]).min().min() >= 0
    assert np.median(np.abs(multiple_correlations(simple).round(3) - table["r1_234"])) <= 0.001 + 1e-9


def test_the_printed_rates_equal_heusers_also_where_restored(rates):
    years, schedules = printed_schedules()
    assert np.array_equal(rates.rates[years[years <= 1980] - 1917], schedules[years <= 1980])


def test_a_cohort_is_a_diagonal():
    surface = Surface("", np.arange(2000, 2004), np.arange(20, 23), np.arange(12.0).reshape(4, 3))
    measures = period_and_cohort(surface)
    assert measures["cohort_tfr"].fillna(-1).tolist() == [-1, -1, 0 + 4 + 8, 3 + 7 + 11]
    assert measures.loc[2002, "cohort_mean_age"] == pytest.approx((4 * 21.5 + 8 * 22.5) / 12)


def test_the_refit_meets_the_printed_results(refitted):
    main, tables, card = refitted
    assert main.ultimate("tfr") == pytest.approx(2.0028, abs=0.001)
    assert round(main.ultimate("mean_age"), 2) == 26.27
    assert largest_gap(tables["table-1"], ["ultimate_tfr"]) < 0.01
    assert largest_gap(tables["table-2"], ["a", "b2", "b3", "b4"]) < 0.001
    assert largest_gap(tables["table-2"], ["r12", "r13", "r34", "r12_34", "r14_23", "r1_234"]) < 0.002
    assert largest_gap(tables["table-3"], ["tfr", "cohort_tfr"]) < 0.0011
    assert card.loc[card["verdict"] == "differs", "cell"].str.endswith("are stable").tolist() == [True, True]
    assert set(card["data"]) == {"original", "printed-parameters"}


def test_nothing_that_describes_the_observed_rates_is_counted_as_reproduced(refitted, reconstructed):
    for _, _, card in (refitted, reconstructed):
        observed = card[(card["item"] == "Table 3") & card["cell"].str.contains(r", (?:19[5-7]\d|198[0-6])$")]
        # 17 rows of 36 rates and 4 measures. Six rates are restored, and one measure is not printed.
        counts = {"input": 17 * 40 - 6 - 1 - 3, "erratum": 2, "needs-data": 1}
        assert observed["verdict"].value_counts().to_dict() == counts
        assert set(card.loc[card["cell"].str.contains("observed peak"), "verdict"]) == {"input"}


def test_changing_one_rate_moves_the_results(rates, refitted):
    changed = rates.rates.copy()
    changed[1972 - 1917, 25 - 14] *= 1.1
    assert abs(refit(replace(rates, rates=changed)).ultimate("tfr") - refitted[0].ultimate("tfr")) > 0.001


def test_low_and_high_are_the_extreme_windows_that_converge(refitted):
    _, tables, _ = refitted
    windows = tables["windows"].set_index("window")
    assert windows.index[windows["ultimate_tfr"].notna()].tolist() == [*range(34, 42), 49, 50]
    assert windows.loc[20, "warning"].startswith("Does not converge")
    last = tables["low-middle-high"].query("year == 2200").set_index("series")["tfr"]
    expected = [windows["ultimate_tfr"].min(), windows.loc[38, "ultimate_tfr"], windows["ultimate_tfr"].max()]
    assert last[["low", "middle", "high"]].tolist() == pytest.approx(expected, abs=0.001)


def test_the_printed_coefficients_give_nearly_the_printed_projection():
    main = replay()
    assert main.warning == ""
    assert main.measures.loc[1987, "tfr"] == pytest.approx(1.8984, abs=0.002)
    assert main.ultimate("tfr") == pytest.approx(2.02, abs=0.005)


def test_without_heusers_rates_the_regressions_are_fitted_to_reconstructed_ones(reconstructed):
    main, tables, card = reconstructed
    assert main.measures.loc[1987, "tfr"] == pytest.approx(1.8984, abs=0.002)
    assert tables["table-2"].notna().all(axis=None) and tables["table-1"]["ultimate_tfr"].count() == 7
    assert {label for name in ("table-1", "table-2", "table-3") for label in tables[name]["data"]} == {"reconstructed"}
    assert card.loc[card["verdict"] != "reproduced", "note"].str.len().min() > 0


def test_a_projection_that_drifts_away_after_200_years_has_no_ultimate_tfr(reconstructed):
    drifting = refit(reconstructed[0].surface, 1948, 1984)
    assert drifting.measures.loc[2184, "tfr"] < 2.5 < 7 < drifting.measures["tfr"].iloc[-1]
    assert np.isnan(drifting.ultimate("tfr")) and drifting.warning.startswith("Does not converge")


def test_the_scorecard_has_every_legible_number(reconstructed):
    card = reconstructed[2]
    table_3 = 39 * 40 - 6 - 19 - 1  # Less the illegible cells of age 47, and one missing cohort mean age.
    assert card["item"].value_counts().to_dict() == {
        "Table 1": 18,
        "Table 2": 504,
        "Table 3": table_3,
        "Text": 25,
        "Table 3, from printed coefficients": 44,
    }
    assert not card.duplicated(["item", "cell"]).any()


def test_the_listed_exhibits_are_made(reconstructed, tmp_path):
    main, tables, _ = reconstructed
    for name, table in tables.items():
        write_table(table, tmp_path / name)
    figures = draw_figures(
        paper_subject(None), main.measures.reset_index(), {name: read_table(tmp_path / name) for name in tables}
    )
    assert (list(tables), list(figures)) == (list(ABOUT["tables"]), list(ABOUT["figures"]))
    assert all(figure.get_supxlabel().startswith("STAND-IN") for figure in figures.values())
    assert "starts in 1930" in figures["figure-1"].get_supxlabel().replace("\n", " ")
