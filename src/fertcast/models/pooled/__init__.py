"""`pooled`: how fertility moves, learned from the Human Fertility Database (HFD) and the UN's estimates.

The model has two parts. The low-fertility part (features.py, errors.py) is learned from the HFD by training.py.
The world's part (transition.py, reshaping.py) is learned from the UN's estimates by world_training.py.
A forecast goes through window.py, recent.py, forecaster.py, outlook.py and paths.py, in that order.
second_future.py widens the paths at a very low TFR and after a long plateau.

Both parts work on root rates, which are the square roots of the rates at ages 15-44. Chance variation has the same
size at every age on that scale.

The comment on each constant says how it was chosen, with one of these words:

    Tuned        It is one of the settings that were chosen with hindsight, by the backtests of every second country
                 (see docs/accuracy.md). The other countries were kept for testing. There is no record of the
                 other values that were tried.
    Assumed      No backtest can measure it, so it is a judgement.
    Guard        It is a round figure that only keeps extreme input from giving absurd results.
    Convention   It is a round figure that sets a unit, the amount of work, or when a note is given.
"""

from fertcast.models.interface import Model
from fertcast.models.pooled.forecaster import Options, fit
from fertcast.models.pooled.paths import project

MODEL = Model(min_years=1, fit=fit, project=project, options=Options)
