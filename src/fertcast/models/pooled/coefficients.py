"""What training learns for one cut-off year, and its files: one for each of the model's two parts."""

import json
from collections.abc import Iterable
from dataclasses import MISSING, Field, dataclass, fields
from functools import lru_cache
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np

from fertcast.arrays import Floats
from fertcast.errors import InputError
from fertcast.locations import RESOURCES
from fertcast.models.pooled import reshaping, transition
from fertcast.models.pooled.curves import AGE_KNOTS
from fertcast.models.pooled.errors import COMPONENTS
from fertcast.models.pooled.features import FEATURES, HORIZONS
from fertcast.models.pooled.recent import AGES
from fertcast.models.pooled.spread import SPREAD_TERMS

SHIPPED = RESOURCES / "pooled"
FORMAT = 1
# Convention: the files keep this many significant digits.
DIGITS = 5
# Convention: older examples have too little weight to count as experience of a TFR or a mean age.
RANGE_YEARS = 40
_REMEDY = "name a folder that the rule train_pooled made, or leave pooled.coefficients empty"


@dataclass(frozen=True)
class LowFertility:
    """Learned from the HFD's years through `cutoff`. The ranges are those of the last RANGE_YEARS years.

    `error_roots[horizon]` is the square root of the scatter matrix of the errors' age components. The
    TFR's σ is `tfr_factor` times what that implies, and all populations have `shared_share` of σ² in common.
    Files of version 0.1 lack those two, and get round figures that are assumed.
    """

    prefix: ClassVar = ""
    features: ClassVar = FEATURES
    shapes: ClassVar = {
        "effects": (HORIZONS, len(FEATURES), len(AGE_KNOTS)),
        "error_roots": (HORIZONS, COMPONENTS, COMPONENTS),
        "tfr_range": (2,),
        "mean_age_range": (2,),
    }

    cutoff: int
    effects: Floats
    error_roots: Floats
    tfr_range: Floats
    mean_age_range: Floats
    tfr_factor: float = 1.1
    shared_share: float = 0.3


@dataclass(frozen=True)
class World:
    """Learned from the UN's estimates through `cutoff`.

    `settled` is the log TFR at which countries have settled. `paces` and `momentum` are μ and γ of transition.py.
    `settled_shape` is the settled countries' schedule, and `shape_effects` is β of reshaping.py.
    `spread` has the coefficients of the TFR's ln σ. `error_root` gives the age components' errors for each unit of σ.
    The usual trend and roughness at the level knots stand in for what sparse data cannot tell.
    """

    prefix: ClassVar = "world-"
    features: ClassVar = transition.SIGNS + reshaping.TRENDS + reshaping.POSTPONEMENT
    shapes: ClassVar = {
        "paces": (transition.PACE_KNOTS,),
        "momentum": (len(transition.FADING), len(transition.SIGNS) * len(transition.LEVEL_KNOTS)),
        "settled_shape": (len(AGES),),
        "shape_effects": (reshaping.CURVES, len(AGE_KNOTS)),
        "spread": (2, SPREAD_TERMS),
        "error_root": (COMPONENTS, COMPONENTS),
        "usual_trend": (len(transition.LEVEL_KNOTS), len(AGES)),
        "usual_roughness": (len(transition.LEVEL_KNOTS),),
        "tfr_range": (2,),
        "mean_age_range": (2,),
    }

    cutoff: int
    settled: float
    paces: Floats
    momentum: Floats
    settled_shape: Floats
    shape_effects: Floats
    spread: Floats
    shared_share: float
    error_root: Floats
    usual_trend: Floats
    usual_roughness: Floats
    tfr_range: Floats
    mean_age_range: Floats


Part = TypeVar("Part", LowFertility, World)


def _learned_fields(part: type[LowFertility | World]) -> list[Field]:
    return [field for field in fields(part) if field.name != "cutoff"]


def write_coefficients(sets: Iterable[LowFertility | World], folder: Path) -> None:
    """One JSON file for each part and cut-off, so that a forecast reads only its own."""
    folder.mkdir(parents=True, exist_ok=True)
    for learned in sets:
        content = {"format": FORMAT, "cutoff": learned.cutoff, "features": learned.features}
        for field in _learned_fields(type(learned)):
            rounded = [float(f"{value:.{DIGITS}g}") for value in np.ravel(getattr(learned, field.name))]
            content[field.name] = np.reshape(rounded, learned.shapes.get(field.name, ())).tolist()
        lines = (f'"{key}":{json.dumps(value, separators=(",", ":"))}' for key, value in content.items())
        text = "{\n" + ",\n".join(lines) + "\n}\n"
        (folder / f"{learned.prefix}{learned.cutoff}.json").write_text(text, encoding="utf-8", newline="\n")


def cutoffs(folder: Path, part: type[Part]) -> list[int]:
    """The cut-off years of a part's files. A folder must hold the low-fertility part, and may hold the world's."""
    years = sorted(int(path.stem[-4:]) for path in folder.glob(f"{part.prefix}[0-9][0-9][0-9][0-9].json"))
    if not years and part is LowFertility:
        raise InputError(f"{folder} holds no coefficients of pooled (files such as 2010.json); {_REMEDY}")
    return years


def read_coefficients(folder: Path, part: type[Part], origin: int) -> Part | None:
    """The coefficients of the latest cut-off that is not after the origin, if there is one."""
    # Listing the folder takes longer than the fit itself, so the likely names are tried first.
    likely = (year for year in range(origin, origin - 5, -1) if (folder / f"{part.prefix}{year}.json").exists())
    cutoff = next(likely, None) or max((year for year in cutoffs(folder, part) if year <= origin), default=None)
    if cutoff is None:
        return None
    path = folder / f"{part.prefix}{cutoff}.json"
    try:
        learned = _parse(path.read_bytes(), part)  # type: ignore[arg-type]  # a class is hashable
        if learned.cutoff != cutoff:
            raise ValueError(f"its cut-off is {learned.cutoff}")
    except (OSError, ValueError, KeyError, TypeError) as error:
        reason = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path} cannot be read as coefficients of pooled ({reason}); {_REMEDY}") from error
    return learned


# Keyed by content, so that a retrained folder is never mistaken for the old one.
@lru_cache(maxsize=256)
def _parse(text: bytes, part: type[Part]) -> Part:
    content = json.loads(text)
    if content["format"] != FORMAT:
        raise ValueError(f"it has format {content['format']}, and this version reads format {FORMAT}")
    if tuple(content["features"]) != part.features:
        raise ValueError("it has other features")
    arrays: dict[str, Any] = {}
    for field in _learned_fields(part):
        if field.name in content or field.default is MISSING:
            values = np.array(content[field.name], dtype=float)
            if values.shape != part.shapes.get(field.name, ()) or not np.isfinite(values).all():
                raise ValueError(f"{field.name} is damaged")
            values.flags.writeable = False
            arrays[field.name] = values if values.ndim else float(values)
    return part(content["cutoff"], **arrays)
