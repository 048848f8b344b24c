"""Names for the array types in signatures, and the guard against dividing by zero."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]

# Keeps a quotient or a logarithm finite where a sum of rates or counts is zero. It is far below any real one.
TINY = 1e-12
