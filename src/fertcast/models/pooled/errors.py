"""The units in which forecast errors of different populations are alike."""

import numpy as np

from fertcast.arrays import Floats
from fertcast.models.pooled.recent import Recent, cosines

COMPONENTS = 8
ERROR_MODES = cosines(COMPONENTS)
DEGREES_OF_FREEDOM = 6


def error_unit(recent: Recent, centre: Floats) -> Floats:
    """The size of a typical error in root rates, up to a factor, for a forecast `centre[horizon, ..., age]`."""
    return (recent.last + centre) / 2 + 0.1
