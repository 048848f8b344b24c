"""What a forecast of pooled borrows, assumes or has never been tested on."""

from collections.abc import Iterator

import numpy as np

from fertcast.models.pooled.coefficients import RANGE_YEARS, LowFertility, World
from fertcast.models.pooled.recent import AGES, WINDOW, Recent
from fertcast.models.pooled.second_future import plateau_years
from fertcast.models.pooled.window import Window
from fertcast.notes import Kind, Note
from fertcast.rates.history import spans
from fertcast.rates.surface import Surface

# Convention: coefficients are called old when the origin is more than this many years after their cut-off.
STALE_YEARS = 5
# Convention: the training data have few TFRs below this.
RARE_TFR = 1.1
# Convention: earlier cut-offs know the baby boom but not its end, and their backtests are worse.
FIRST_RELIABLE_CUTOFF = 1975
# Convention: with fewer women than this at each age, the filtered start differs visibly from the last rates.
FEW_WOMEN = 1000
# Convention: a second future gets a note once it has this weight in the paths.
NOTABLE_DOUBT = 0.5


def on_data(surface: Surface, past: Window, world: World | None) -> Iterator[Note]:
    """Notes on absent ages, small numbers and missing years."""
    if surface.ages[0] > AGES[0] or surface.ages[-1] < AGES[-1]:
        absent = spans(np.setdiff1d(AGES, surface.ages))
        yield Note.info(Kind.MODEL, f"There are no rates at ages {absent}; pooled assumes that they taper to zero.")
    if past.chance * FEW_WOMEN > 1:
        women_to_two_digits = float(f"{1 / past.chance:.2g}")
        yield Note.info(
            Kind.MODEL,
            f"The rates vary by chance like those of about {women_to_two_digits:.0f} women at "
            "each age, so pooled starts from smoothed rates, and its intervals include that variation.",
        )
    if len(past.observed) == 1:
        trend = "borrows the trend from other countries at this level of fertility" if world else "sees no trend"
        yield Note.info(
            Kind.MODEL, f"The only recent year is {surface.origin}, so pooled {trend}, and its intervals are wider."
        )
    elif past.unseen or past.observed[0] > surface.origin - WINDOW + 1:
        borrowed = ", borrowing from other countries what they cannot tell" if world else ""
        wider = ", and its intervals are wider" if past.pace_unknown else ""
        yield Note.info(
            Kind.MODEL,
            f"pooled reads {WINDOW} years, and there are rates only for {spans(past.observed)}. It fills in the "
            f"others from these{borrowed}{wider}.",
        )


def _outside_training(measure: str, value: float, ranges: list[np.ndarray], cutoff: int) -> Note | None:
    lowest, highest = np.min(ranges), np.max(ranges)
    if round(lowest, 2) <= round(value, 2) <= round(highest, 2):
        return None
    return Note.warning(
        Kind.MODEL,
        f"The {measure} of {value:.2f} at ages {spans(AGES)} is outside the range that pooled was "
        f"trained on ({lowest:.2f}-{highest:.2f} in the {RANGE_YEARS} years to {cutoff}), so the "
        "forecast and its intervals are untested here; check the backtest.",
    )


def on_training(recent: Recent, origin: int, low: LowFertility, world: World | None) -> Iterator[Note]:
    """Notes on where the coefficients have little or no experience."""
    parts: list[LowFertility | World] = [low, world] if world else [low]
    if note := _outside_training("TFR", recent.tfr[-1], [part.tfr_range for part in parts], low.cutoff):
        yield note
    elif recent.tfr[-1] < RARE_TFR:
        yield Note.warning(
            Kind.MODEL,
            f"The model was trained on few TFRs below {RARE_TFR}, and most of those recovered. "
            "It did not foresee South Korea's further fall after 2015; check the backtest.",
        )
    if note := _outside_training("mean age", recent.mean_age[-1], [part.mean_age_range for part in parts], low.cutoff):
        yield note
    if not world:
        yield Note.warning(
            Kind.MODEL,
            "These coefficients have no part for the world, so pooled knows nothing of the fertility transition, "
            "and after 15 years its trends merely fade; the rule train_pooled makes a folder with both parts.",
        )
    if low.cutoff < FIRST_RELIABLE_CUTOFF:
        yield Note.warning(
            Kind.MODEL,
            f"The coefficients of {low.cutoff} rest on few years and on the baby boom. From origins before "
            f"{FIRST_RELIABLE_CUTOFF}, pooled is less accurate and its intervals are too narrow.",
        )
    if origin > low.cutoff + STALE_YEARS:
        yield Note.info(
            Kind.MODEL,
            f"The coefficients were learned from the years up to {low.cutoff}; "
            "the rule train_pooled renews them from a newer HFD file.",
        )


def on_doubtful_recovery() -> Note:
    return Note.info(
        Kind.MODEL,
        "The TFR is very low, and the mean age at childbearing is high or hardly rising. Such TFRs have often "
        "fallen further, so the intervals reach much further down than up.",
    )


def on_plateau(surface: Surface) -> Note:
    return Note.info(
        Kind.MODEL,
        f"The TFR has changed little for {plateau_years(surface)} years. The point forecast follows other countries "
        "at this level all the same, and the intervals allow for a longer plateau.",
    )


def before_training(origin: int, first_cutoff: int) -> Note:
    return Note.warning(
        Kind.MODEL,
        f"The first coefficients of pooled are learned from the years up to {first_cutoff}, which the origin "
        f"{origin} may not use. So the last rates are held, and the intervals come from this "
        "population's own yearly changes, or from an assumed size where it has too few.",
    )
