from dataclasses import replace

import numpy as np
import pytest

from fertcast.errors import InputError
from fertcast.papers.us_data import united_states
from fertcast.papers.us_data.true_white import read_true_white

RECONSTRUCTED = united_states.white_stand_in(united_states.interpolated_schedules())


def test_the_stand_in_has_the_printed_level_and_mean_age():
    miller = united_states.miller_series()
    np.testing.assert_allclose(RECONSTRUCTED.tfr, [*miller["tfr"], 1.723, 1.730, 1.701, 1.710])
    np.testing.assert_allclose(RECONSTRUCTED.mean_age[[*range(60), 63]], [*miller["mean_age"], 26.51])


def test_calibration_only_tilts_each_schedule(shared_data):
    everyone = united_states.all_women(shared_data / "mirror/heuser.dat")
    assert (everyone.years[0], everyone.origin) == (1917, 1986)
    white = united_states.white_stand_in(everyone)
    log_ratios = np.log(white.rates[:, :30] / everyone.between(1921, 1984).rates[:, :30])
    np.testing.assert_allclose(np.diff(log_ratios, 2), 0, atol=1e-10)


def test_true_rates_are_used_as_given_and_continued_only_where_they_end(tmp_path):
    given = replace(RECONSTRUCTED, rates=RECONSTRUCTED.rates * 1.01)
    for last, noted in ((1984, False), (1980, True)):
        given.between(last=last).to_frame().to_csv(tmp_path / "white.csv", index=False)
        surface, notes = read_true_white(tmp_path / "white.csv")
        np.testing.assert_allclose(surface.between(last=last).rates, given.between(last=last).rates)
        assert surface.origin == 1984 and bool(notes) == noted
    assert surface.tfr[-1] == pytest.approx(1.710)
    given.between(1950).to_frame().to_csv(tmp_path / "white.csv", index=False)
    with pytest.raises(InputError, match="need at least 1921-1980"):
        read_true_white(tmp_path / "white.csv")
