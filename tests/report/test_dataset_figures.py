from itertools import combinations

import matplotlib as mpl
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg

from fertcast.files.tables import read_table
from fertcast.report.plots import labels
from fertcast.report.plots.forecasts import dataset_figures
from fertcast.report.plots.panels import MOST_ROWS, evenly_ranked
from fertcast.report.plots.style import save_figures
from reported import awkward_rates, digest_of, earlier_release
from simulated import simulated_rates

# Matplotlib warns of a missing glyph, and of a layout that does not fit.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CASES = {
    "one": lambda: {
        "rates": simulated_rates(["전국"]),
        "previous": earlier_release(simulated_rates(["전국"])),
    },
    "awkward": lambda: {"rates": awkward_rates(), "previous": earlier_release(awkward_rates())},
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
    assert list(figures) == ["forecast", "backtest-horizon", "backtest-population", "revision"]
    for name, figure in figures.items():
        FigureCanvasAgg(figure).draw()
        boxes = [part.get_tightbbox() for part in (*figure.axes, *figure.legends, *figure.texts)]
        boxes = [box for box in boxes if box is not None]
        assert all(figure.bbox.padded(1).count_contains(box.corners()) == 4 for box in boxes), name
        assert not any(a.padded(-1).overlaps(b.padded(-1)) for a, b in combinations(boxes, 2)), name


def test_the_forecast_figure_draws_the_headline_model(tmp_path):
    figure = dataset_figures(digest_of(tmp_path, simulated_rates(), models=["freeze", "trend"]))["forecast"]
    tfr = read_table(tmp_path / "forecasts.csv").query("model == 'freeze' and measure == 'tfr'")
    np.testing.assert_allclose(figure.axes[0].lines[1].get_xydata(), tfr[["year", "point"]], atol=5e-4)


def test_every_format_is_the_same_each_time(tmp_path):
    digest = digest_of(tmp_path, simulated_rates())
    paths, contents = [tmp_path / f"backtest-population.{suffix}" for suffix in ("png", "pdf", "svg")], []
    for _ in range(2):
        save_figures(dataset_figures(digest), paths)
        contents.append([path.read_bytes() for path in paths])
    assert contents[0] == contents[1]


def test_many_populations_are_thinned_from_first_to_last():
    shown, note = evenly_ranked(range(3000))
    assert (len(set(shown)), shown[0], shown[-1]) == (MOST_ROWS, 0, 2999)
    assert "50 of 3,000" in note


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
