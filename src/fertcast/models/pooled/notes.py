"""What a forecast of pooled borrows, assumes or has never been tested on."""

from collections.abc import Iterator

import numpy as np

from fertcast.models.pooled.coefficients import RANGE_YEARS, LowFertility, World
from fertcast.models.pooled.recent import AGES, WINDOW, Recent
from fertcast.models.pooled.window import Window
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

STALE_YEARS = 5
RARE_TFR = 1.1
# Earlier cut-offs know the baby boom and not its end.
FIRST_RELIABLE_CUTOFF = 1975
# Women at each age. Below this, the filtered start differs visibly from the last rates.
FEW_WOMEN = 1000


def on_data(surface: Surface, past: Window, world: World | None) -> Iterator[str]:
    if absent := spans(np.setdiff1d(AGES, surface.ages)):
        yield f"There are no rates at ages {absent}; pooled assumes that they taper to zero."
    if past.chance * FEW_WOMEN > 1:
        yield (
            f"The rates vary by chance like those of about {float(f'{1 / past.chance:.2g}'):.0f} women at "
            "each age, so pooled starts from smoothed rates, and its intervals include that variation."
        )
    if len(past.observed) == 1:
        trend = "borrows the trend from other countries at this level of fertility" if world else "sees no trend"
        yield f"The only recent year is {surface.origin}, so pooled {trend}, and its intervals are wider."
    elif past.unseen or past.observed[0] > surface.origin - WINDOW + 1:
        borrowed = ", borrowing from other countries what they cannot tell" if world else ""
        wider = ", and its intervals are wider" if past.ignorance else ""
        yield (
            f"pooled reads {WINDOW} years, and there are rates only for {spans(past.observed)}. It fills in the "
            f"others from these{borrowed}{wider}."
        )


def on_training(recent: Recent, origin: int, low: LowFertility, world: World | None) -> Iterator[str]:
    parts: list[LowFertility | World] = [low, world] if world else [low]
    for name, value, ranges in (
        ("TFR", recent.tfr[-1], [part.tfr_range for part in parts]),
        ("mean age", recent.mean_age[-1], [part.mean_age_range for part in parts]),
    ):
        least, most = np.min(ranges), np.max(ranges)
        if not round(least, 2) <= round(value, 2) <= round(most, 2):
            yield (
                f"The {name} of {value:.2f} at ages {spans(AGES)} is outside the range that pooled was "
                f"trained on ({least:.2f}-{most:.2f} in the {RANGE_YEARS} years to {low.cutoff}), so the "
                "forecast and its intervals are untested here; check the backtest."
            )
        elif name == "TFR" and value < RARE_TFR:
            yield (
                f"The model was trained on few TFRs below {RARE_TFR}, and most of those recovered. "
                "It did not foresee South Korea's further fall after 2015; check the backtest."
            )
    if not world:
        yield (
            "These coefficients have no part for the world, so pooled knows nothing of the fertility transition, "
            "and after 15 years its trends merely fade; the rule train_pooled makes a folder with both parts."
        )
    if low.cutoff < FIRST_RELIABLE_CUTOFF:
        yield (
            f"The coefficients of {low.cutoff} rest on few years and on the baby boom. From origins before "
            f"{FIRST_RELIABLE_CUTOFF}, pooled is less accurate and its intervals are too narrow."
        )
    if origin > low.cutoff + STALE_YEARS:
        yield (
            f"The coefficients were learned from the years up to {low.cutoff}; "
            "the rule train_pooled renews them from a newer HFD file."
        )


def before_training(origin: int, first_cutoff: int) -> str:
    return (
        f"The first coefficients of pooled are learned from the years up to {first_cutoff}, which the origin "
        f"{origin} may not use. So the last rates are held, and the intervals come from this "
        "population's own yearly changes, or from an assumed size where it has too few."
    )
