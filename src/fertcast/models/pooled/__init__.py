"""`pooled`: how fertility moves, learned from the Human Fertility Database and the UN's estimates."""

from fertcast.models.interface import Model
from fertcast.models.pooled.forecaster import Options, fit
from fertcast.models.pooled.paths import project

MODEL = Model(min_years=1, fit=fit, project=project, options=Options)
