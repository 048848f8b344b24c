"""What training learns for one cut-off year, and its file."""

import json
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.locations import RESOURCES
from fertcast.models.pooled.errors import COMPONENTS
from fertcast.models.pooled.features import FEATURES, HORIZONS
from fertcast.models.pooled.recent import AGES

SHIPPED = RESOURCES / "pooled"
FORMAT = 1
DIGITS = 5
# Older examples have too little weight to count as experience of a TFR or a mean age.
RANGE_YEARS = 40
KNOTS = np.linspace(AGES[0], AGES[-1], 6)
# [age, knot]: a coefficient is a broken line through its values at the knots.
AGE_BASIS = np.column_stack([np.interp(AGES, KNOTS, knot) for knot in np.eye(len(KNOTS))])
_SHAPES = {
    "effects": (HORIZONS, len(FEATURES), len(KNOTS)),
    "error_roots": (HORIZONS, COMPONENTS, COMPONENTS),
    "tfr_range": (2,),
    "mean_age_range": (2,),
}
_REMEDY = "name a folder that the rule train_pooled of this version made, or leave pooled.coefficients empty"


@dataclass(frozen=True)
class Coefficients:
    """Learned from the years through `cutoff`.

    `effects` is [horizon, feature, knot]. `error_roots[horizon]` is the square root of the scatter
    matrix of the errors' age components. The ranges are those of the last RANGE_YEARS years' examples.
    """

    cutoff: int
    effects: Floats
    error_roots: Floats
    tfr_range: Floats
    mean_age_range: Floats


def predicted_change(effects: Floats, features: Floats) -> Floats:
    """Σ over features of β(horizon, age) × feature, for `effects[..., feature, knot]`."""
    return (features * (AGE_BASIS @ np.swapaxes(effects, -1, -2))).sum(axis=-1)


def write_coefficients(sets: list[Coefficients], folder: Path) -> None:
    """One JSON file for each cut-off, so that a forecast reads only its own."""
    folder.mkdir(parents=True, exist_ok=True)
    for learned in sets:
        content = {"format": FORMAT, "cutoff": learned.cutoff, "features": FEATURES}
        for name in _SHAPES:
            values = getattr(learned, name)
            rounded = [float(f"{value:.{DIGITS}g}") for value in values.ravel()]
            content[name] = np.reshape(rounded, values.shape).tolist()
        lines = (f'"{key}":{json.dumps(value, separators=(",", ":"))}' for key, value in content.items())
        text = "{\n" + ",\n".join(lines) + "\n}\n"
        (folder / f"{learned.cutoff}.json").write_text(text, encoding="utf-8", newline="\n")


def cutoffs(folder: Path) -> list[int]:
    years = sorted(int(path.stem) for path in folder.glob("[0-9][0-9][0-9][0-9].json"))
    if not years:
        raise InputError(f"{folder} holds no coefficients of pooled (files such as 2010.json); {_REMEDY}")
    return years


def read_coefficients(folder: Path, cutoff: int) -> Coefficients:
    path = folder / f"{cutoff}.json"
    try:
        learned = _parse(path.read_bytes())
        if learned.cutoff != cutoff:
            raise ValueError(f"its cut-off is {learned.cutoff}")
    except (OSError, ValueError, KeyError, TypeError) as error:
        reason = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path} cannot be read as coefficients of pooled ({reason}); {_REMEDY}") from error
    return learned


# Keyed by content, so that a retrained folder is never mistaken for the old one.
@lru_cache(maxsize=128)
def _parse(text: bytes) -> Coefficients:
    content = json.loads(text)
    if content["format"] != FORMAT:
        raise ValueError(f"it has format {content['format']}, and this version reads format {FORMAT}")
    if tuple(content["features"]) != FEATURES:
        raise ValueError("it has other features")
    arrays = {name: np.array(content[name], dtype=float) for name in _SHAPES}
    for name, values in arrays.items():
        if values.shape != _SHAPES[name] or not np.isfinite(values).all():
            raise ValueError(f"{name} is damaged")
        values.flags.writeable = False
    return Coefficients(content["cutoff"], **arrays)
