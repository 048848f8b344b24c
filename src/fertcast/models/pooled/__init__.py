"""`pooled`: how schedules move, learned from all populations of the Human Fertility Database."""

from fertcast.models.interface import Model
from fertcast.models.pooled.forecaster import Options, fit
from fertcast.models.pooled.paths import project
from fertcast.models.pooled.recent import WINDOW

MODEL = Model(min_years=WINDOW, fit=fit, project=project, options=Options)
