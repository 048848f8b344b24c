from dataclasses import replace

import numpy as np
import pytest

from fertcast.errors import InputError
from fertcast.papers.us_data import united_states
from fertcast.papers.us_data.true_white import read_true_white
from fertcast.papers.us_data.white_ratios import white_ratios

RECONSTRUCTED = united_states.white_stand_in(united_states.interpolated_schedules())


def test_the_stand_in_has_the_printed_level_and_mean_age():
    miller = united_states.miller_series()
    np.testing.assert_allclose(RECONSTRUCTED.tfr, [*miller["tfr"], 1.723, 1.730, 1.701, 1.710])
    np.testing.assert_allclose(RECONSTRUCTED.mean_age[[*range(60), 63]], [*miller["mean_age"], 26.51])


def test_the_ratios_pass_through_the_published_ones_and_are_held_beyond_them():
    ratios = white_ratios(np.array([1921, 1950, 1965, 1985]), np.array([14, 22, 42, 49]))
    np.testing.assert_allclose(ratios[1], [0.4 / 1.0, 190.4 / 196.6, 14.5 / 15.1, 14.5 / 15.1])
    np.testing.assert_allclose(ratios[0], ratios[1])
    assert ratios[2, 1] == pytest.approx(np.sqrt(252.8 / 258.1 * 163.4 / 167.8))
    assert ratios[3, 1] == pytest.approx(109.5 * 104.1 / 111.1 / 108.3)


def test_the_ratios_alone_give_the_printed_mean_ages_and_the_stand_in_the_printed_spread(shared_data):
    everyone = united_states.all_women(shared_data / "mirror/heuser.dat")
    assert (everyone.years[0], everyone.origin) == (1917, 1986)
    shaped, white = united_states.white_shapes(everyone).between(1921, 1984), united_states.white_stand_in(everyone)
    rows = np.array([1930, 1950, 1960, 1970, 1980, 1984]) - 1921
    np.testing.assert_allclose(shaped.mean_age[rows], white.mean_age[rows], atol=0.025)
    assert white.sd_age[-1] == pytest.approx(5.52, abs=0.05)
    np.testing.assert_allclose(np.diff(np.log(white.rates[:, :30] / shaped.rates[:, :30]), 2), 0, atol=1e-10)


def test_true_rates_are_used_as_given_and_continued_only_where_they_end(tmp_path):
    given = replace(RECONSTRUCTED, rates=RECONSTRUCTED.rates * 1.01)
    for last, noted in ((1984, False), (1980, True)):
        given.between(last=last).to_frame().to_csv(tmp_path / "white.csv", index=False)
        surface, notes = read_true_white(tmp_path / "white.csv")
        np.testing.assert_allclose(surface.between(last=last).rates, given.between(last=last).rates)
        assert surface.origin == 1984 and bool(notes) == noted
    assert surface.tfr[-1] == pytest.approx(1.710)
    assert surface.sd_age[-1] == pytest.approx(given.sd_age[-1], abs=0.02)
    given.between(1950).to_frame().to_csv(tmp_path / "white.csv", index=False)
    with pytest.raises(InputError, match="need at least 1921-1980"):
        read_true_white(tmp_path / "white.csv")
