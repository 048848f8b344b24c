"""Variants and scenarios, which forecasts.csv lists as models: `pooled-low`, or `pooled-Recovery`."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import cycle

from fertcast.report.colours import BLUE, SCENARIO_COLOURS

VARIANT_LABELS = {"low": "Low variant", "high": "High variant"}


@dataclass(frozen=True)
class Alternative:
    """A variant or a scenario of the model `base`. `label` is its name for readers."""

    base: str
    label: str
    is_variant: bool
    colour: str


def alternatives_among(models: Collection[str]) -> dict[str, Alternative]:
    """The models whose name is that of another model with a suffix. A scenario has one colour for all models."""
    alternatives = {}
    scenario_colours: dict[str, str] = {}
    unused_colours = cycle(SCENARIO_COLOURS)
    for model in models:
        bases = [base for base in models if model.startswith(f"{base}-")]
        if not bases:
            continue
        base = min(bases, key=len)
        suffix = model.removeprefix(f"{base}-")
        if suffix in VARIANT_LABELS:
            alternatives[model] = Alternative(base, VARIANT_LABELS[suffix], True, BLUE)
            continue
        if suffix not in scenario_colours:
            scenario_colours[suffix] = next(unused_colours)
        alternatives[model] = Alternative(base, suffix, False, scenario_colours[suffix])
    return alternatives
