from itertools import combinations

import matplotlib as mpl
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg

from fertcast.files.tables import read_table
from fertcast.report.digest.dataset import digest_dataset
from fertcast.report.plots import forecasts, labels
from fertcast.report.plots.backtests import by_population
from fertcast.report.plots.datasets import dataset_figures
from fertcast.report.plots.end_labels import moved_apart
from fertcast.report.plots.forecasts import forecast_figure
from fertcast.report.plots.panels import MOST_ROWS, evenly_ranked
from fertcast.report.plots.revisions import revision_figure
from fertcast.report.plots.style import legend_above, new_figure, save_figures
from reported import awkward_rates, digest_of, earlier_release, planner_results, projections, regional_options
from simulated import simulated_rates

# Matplotlib warns of a missing glyph, and of a layout that does not fit.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CASES = {
    "one": lambda: {
        "rates": simulated_rates(["전국"]),
        "previous": earlier_release(simulated_rates(["전국"])),
    },
    "awkward": lambda: {
        "rates": awkward_rates(),
        "previous": earlier_release(awkward_rates()),
        "compare": projections("NA"),
    },
    "many": lambda: {
        "rates": simulated_rates([f"A long name, {'W' * n}" for n in range(14)], years=(2000, 2019)),
        "origins": [2015],
    },
    "regions": regional_options,
    "bare": lambda: {
        "rates": simulated_rates(years=(2005, 2019)),
        "previous": simulated_rates(["Other"]),
        "levels": [],
        "horizon": 1,
        "origins": [],
    },
}


@pytest.fixture(autouse=True)
def only_matplotlibs_fonts(monkeypatch):
    own = [font for font in font_manager.fontManager.ttflist if font.fname.startswith(mpl.get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    with mpl.rc_context():
        yield


@pytest.mark.parametrize("case", CASES)
def test_nothing_overlaps_or_is_clipped(tmp_path, case):
    figures = dataset_figures(digest_of(tmp_path, **CASES[case]()))
    optional = {"many": [], "regions": ["regions"]}.get(case, ["revision"])
    assert list(figures) == ["forecast", "backtest-horizon", "backtest-population", *optional]
    for name, figure in figures.items():
        assert_tidy(figure, name)


def assert_tidy(figure, name):
    FigureCanvasAgg(figure).draw()
    boxes = [part.get_tightbbox() for part in (*figure.axes, *figure.legends, *figure.texts)]
    boxes = [box for box in boxes if box is not None]
    assert all(figure.bbox.padded(1).count_contains(box.corners()) == 4 for box in boxes), name
    assert not any(a.padded(-1).overlaps(b.padded(-1)) for a, b in combinations(boxes, 2)), name
    assert not any("`" in text.get_text() for text in figure.texts), name


def test_scenarios_are_labelled_at_their_ends_and_groups_are_not_ranked(tmp_path):
    figures = dataset_figures(digest_dataset(**planner_results(tmp_path)))
    assert_tidy(figures["forecast"], "forecast")
    titles = [axes.get_title("left") for axes in figures["forecast"].axes]
    assert titles[:4] == ["Births", "Total fertility rate", "Population", "People aged 0-5"]
    births = figures["forecast"].axes[0]
    lines = lines_of(births)
    assert lines["Observed"][-1, 0] == 2019
    np.testing.assert_allclose(lines["Recovery"][:, 1], 1.2 * lines["Forecast"][:, 1])
    assert [text.get_text() for text in births.texts] == ["Forecast", "Recovery", "Boom, at last"]
    assert not births.texts[1].get_window_extent().overlaps(births.texts[2].get_window_extent())
    for name in ("regions", "revision"):
        ranked = figures[name].axes[1]
        assert {label.get_text() for label in ranked.get_yticklabels()} == {"East", "West"}
        assert "births" in ranked.get_title("left").lower()


@given(st.lists(st.floats(0, 10), min_size=1, max_size=8).map(sorted))
def test_labels_keep_their_distance_and_move_only_if_crowded(heights):
    moved = moved_apart(np.array(heights), 1)
    assert (np.diff(moved) > 1 - 1e-9).all()
    if (np.diff(heights) >= 1).all():
        np.testing.assert_allclose(moved, heights, atol=1e-9)


def test_the_forecast_figure_draws_the_headline_model(tmp_path):
    figure = forecast_figure(digest_of(tmp_path, simulated_rates(), models=["freeze", "trend"], origins=[]))
    tfr = read_table(tmp_path / "forecasts.csv").query("model == 'freeze' and measure == 'tfr'")
    np.testing.assert_allclose(figure.axes[0].lines[1].get_xydata(), tfr[["year", "point"]], atol=1e-9)


def lines_of(axes):
    return {line.get_label(): line.get_xydata() for line in axes.lines}


def test_others_projections_and_estimates_are_named(tmp_path):
    options = {"compare": projections("Simland", "UN"), "reading": {"data": "estimates"}, "origins": []}
    figure = forecast_figure(digest_of(tmp_path, simulated_rates(), **options))
    lines = lines_of(figure.axes[0])
    assert {"UN estimates", "Forecast", "UN", "Sparse", "UN: 80% limits"} == set(lines)
    assert lines["UN"].tolist() == [[year, 1.5] for year in range(2018, 2035)]
    assert "ESTIMATES" in figure.get_supxlabel()


def test_regions_are_drawn_against_their_total_with_the_assumption_and_the_warning(tmp_path):
    figures = dataset_figures(digest_of(tmp_path, **regional_options()))
    last = read_table(tmp_path / "forecasts.csv").query("model == 'trend' and year == 2034 and age.isna()")
    last = last.pivot(index="population", columns="measure", values="point")
    _, births, tfr = figures["regions"].axes
    names = [label.get_text() for label in births.get_yticklabels()]
    assert names == list(last.drop("Whole").sort_values("births", ascending=False).index)
    for axes, measure in ((tfr, "tfr"), (births, "births")):
        np.testing.assert_allclose(lines_of(axes)["Forecast under an assumption"][:, 0], last.loc[names, measure])
    assert tfr.lines[-1].get_xdata()[0] == pytest.approx(last.tfr["Whole"])
    said = {name: " ".join(text.get_text() for text in figure.texts) for name, figure in figures.items()}
    assert "Assumption: " in said["forecast"] and "Low variant: Assumption" in said["forecast"]
    assert "East: Without precedent: too high." in said["regions"] and "too high" not in said["forecast"]
    assert said["regions"].count("the rates move to") == 1 and "Whole: Assumption: from 2026" in said["regions"]


@pytest.mark.parametrize("names", [["A"], ["A", "B"]])
def test_the_revision_figure_states_the_assumption(tmp_path, names):
    rates = simulated_rates(names, years=(2000, 2019))
    digest = digest_of(tmp_path, rates, previous=earlier_release(rates), origins=[], hold_from_age=40)
    assert any("ages 40 and over stay" in text.get_text() for text in revision_figure(digest).texts)


def test_many_populations_stand_in_rank_with_their_limits_and_others_last_values(tmp_path, monkeypatch):
    monkeypatch.setattr(forecasts, "MOST_FANS", 1)
    compare = projections("B", "UN").assign(tfr=lambda table: table.year / 1000)
    axes = forecast_figure(digest_of(tmp_path, simulated_rates("ABC"), compare=compare, origins=[])).axes[0]
    last = read_table(tmp_path / "forecasts.csv").query("model == 'trend' and measure == 'tfr' and year == 2034")
    last = last.sort_values("point", ascending=False)
    assert [label.get_text() for label in axes.get_yticklabels()] == list(last.population)
    for bars, level in zip(axes.collections, (80, 95), strict=False):
        np.testing.assert_allclose(np.array(bars.get_segments())[:, :, 0], last[[f"lo{level}", f"hi{level}"]])
    np.testing.assert_allclose(lines_of(axes)["UN"][:, 0], np.where(last.population == "B", 2.034, np.nan))


def test_a_layout_that_is_measured_once_is_matplotlibs_own():
    places = []
    for options in ({}, {"subplot_kw": {}}):
        figure, pair = new_figure("Title", "Source", columns=2, **options)
        for axes, top in zip(pair, (2.6, 123456), strict=True):
            axes.plot([0, top], label="Line")
            axes.set(xlabel="Across", ylabel="Up")
            legend_above(axes)
        figure.get_layout_engine().execute(figure)
        places.append([axes.get_position().bounds for axes in pair])
    np.testing.assert_allclose(*places, atol=0.005)


def test_every_format_is_the_same_each_time(tmp_path):
    digest = digest_of(tmp_path, simulated_rates())
    paths, contents = [tmp_path / f"backtest-population.{suffix}" for suffix in ("png", "pdf", "svg")], []
    for _ in range(2):
        save_figures({"backtest-population": by_population(digest)}, paths)
        contents.append([path.read_bytes() for path in paths])
    assert contents[0] == contents[1]


def test_many_populations_are_thinned_from_first_to_last():
    shown, note = evenly_ranked(range(3000))
    assert (len(set(shown)), shown[0], shown[-1]) == (MOST_ROWS, 0, 2999)
    assert f"{MOST_ROWS} of 3,000" in note


@pytest.mark.parametrize(
    ("label", "shown"),
    [
        ("전국", "Jeongug"),
        ("서울 2024", "Seoul 2024"),
        ("Québec", "Québec"),
        ("Москва", "Москва"),
        ("a\nb", "a b"),
    ],
)
def test_only_letters_without_a_font_are_romanised(label, shown):
    labels.use_fonts_for([label])
    assert labels.legible(label) == shown


def test_an_installed_font_is_used_before_romanising(tmp_path):
    font, names = FontBuilder(1000), [".notdef", "square"]
    font.setupGlyphOrder(names)
    font.setupCharacterMap({ord("전"): "square"})
    font.setupGlyf({name: TTGlyphPen(None).glyph() for name in names})
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "One Syllable", "styleName": "Regular"})
    font.setupOS2(usWeightClass=400)
    font.setupPost()
    font.save(tmp_path / "font.ttf")
    font_manager.fontManager.addfont(tmp_path / "font.ttf")
    labels.use_fonts_for(["전 국"])
    assert labels.legible("전 국") == "전 Gug"


def test_only_an_ending_that_all_labels_share_is_dropped():
    assert labels.without_shared_ending(["Quebec, by residence", "Yukon, by residence"]) == ["Quebec", "Yukon"]
    for names in (["Kent, Delaware", "Kent, Texas"], ["Kent, Texas"], ["Texas", "Kent, Texas"]):
        assert labels.without_shared_ending(names) == names
