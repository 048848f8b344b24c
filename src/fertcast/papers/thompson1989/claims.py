"""The statements of the paper's text that can be checked. Where it gives no figure, the claim states our reading."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from fertcast.models import gamma
from fertcast.papers.thompson1989.curves import LETTERS, curves_of
from fertcast.papers.thompson1989.estimation import (
    OUTLYING_RESIDUAL,
    adjusted_logs,
    at_origin,
    standardised_residuals,
    stepwise_table,
)
from fertcast.papers.thompson1989.printed import WAR_EFFECTS
from fertcast.papers.thompson1989.results import Results
from fertcast.papers.thompson1989.tables import bias_gains
from fertcast.stats.var import fit_var

# The 5% point with 9 degrees of freedom, as under the paper's Table 1.
CRITICAL_CHI_SQUARE = 16.9
# The paper calls its |t| of 4.9 strong and its 2.4 marginal. We put the line between them at a round number.
STRONG_T = 3

# The claim, whether it holds, and the figures behind that.
Claim = tuple[str, bool, str]


def _listed(values: pd.Series | np.ndarray, digits: int) -> str:
    return ", ".join(f"{value:.{digits}f}" for value in values)


def about_curves(results: Results, options: gamma.GammaOptions) -> Iterator[Claim]:
    recent = results.surface.between(results.early_origin)
    shares = 100 * recent.rates[:, (recent.ages >= 18) & (recent.ages <= 32)].sum(axis=1) / recent.tfr
    holds = bool(((shares.round() >= 80) & (shares.round() <= 85)).all())
    yield "ages 18-32 have 80-85% of recent fertility", holds, f"In 1980-84: {_listed(shares, 1)}% of the TFR."

    fits = [gamma.fit_curves(recent.between(1982, 1982), replace(options, weight=weight)) for weight in range(2, 7)]
    for name in ("alpha", "beta"):
        values = np.array([getattr(fit, name)[0] for fit in fits])
        digits = np.round(values / 10 ** (np.floor(np.log10(values.max())) - 2))
        claim = f"weights of 2 to 6 move {name} of 1982 by at most one in its third digit"
        yield claim, bool(np.ptp(digits) <= 1), f"It runs from {values.min():.4g} to {values.max():.4g}."

    curves, surface = results.curves.set_index("year").loc[[1927, 1977]], results.surface
    shares = (surface.rates / surface.tfr[:, None])[curves.index - surface.years[0]]
    unweighted = ((shares - curves_of(curves).at(surface.ages + 0.5)) ** 2).sum(axis=1)
    early, late = curves["wsse"]
    evidence = (
        f"The paper's weighted sum of squared errors (2.3) is {early:.5f} in 1927 and {late:.5f} in 1977. "
        f"Without weights, it is {unweighted[0]:.5f} and {unweighted[1]:.5f}."
    )
    yield "Figure 4's curve lies closer to the shares of 1977 than of 1927", late < early, evidence


def _chosen_orders(stepwise: pd.DataFrame) -> tuple[int, list[int]]:
    """The order with the lowest AIC, and the orders at which the χ² test is significant."""
    orders = stepwise["order"]
    return int(orders.iloc[stepwise["aic"].argmin()]), orders[stepwise["chi_square"] > CRITICAL_CHI_SQUARE].tolist()


def about_identification(results: Results) -> Iterator[Claim]:
    changes = np.diff(adjusted_logs(results.adjusted, results.origin), axis=0)
    best, significant = _chosen_orders(results.stepwise)
    best_uncentred, significant_uncentred = _chosen_orders(stepwise_table(changes, WAR_EFFECTS))
    centring = "Centring the changes is our choice, for the paper does not mention it. Without centring,"
    yield "AIC picks order 1", best == 1, f"It picks {best}. {centring} it picks {best_uncentred}."
    evidence = f"It is significant at the orders {significant}. {centring} the orders are {significant_uncentred}."
    yield "the chi-square test is significant at order 1 alone", significant == [1], evidence

    later = np.abs(fit_var(changes - changes.mean(axis=0), np.ones((3, 3, 3), dtype=bool)).t_statistics[1:])
    third_lag, later[1, 0, 0] = later[1, 0, 0], 0
    evidence = f"On centred changes, its |t| is {third_lag:.2f}."
    yield "the TFR's third lag is significant in the full AR(3)", third_lag > 2, evidence
    evidence = f"On centred changes, the largest |t| is {later.max():.2f}."
    yield "no other second or third lag is significant in the full AR(3)", later.max() <= 2, evidence


def about_estimates(results: Results, options: gamma.GammaOptions) -> Iterator[Claim]:
    transfer = at_origin(results.estimates, results.origin).query("model == 'transfer'").set_index("term")
    mean_spread, tfr_spread, tfr_mean = transfer.loc[["S: on M", "S: on T", "M: on T"], "t"].abs()
    runner_up = max(tfr_spread, tfr_mean)
    evidence = (
        f"|t| is {mean_spread:.2f} for mean age and spread, {tfr_spread:.3f} for TFR and spread, and {tfr_mean:.2f} "
        f"for TFR and mean age. The threshold of {STRONG_T} is our choice, and the verdict turns on it: "
        f"the claim holds only for a threshold from {runner_up:.3f} to {mean_spread:.2f}."
    )
    claim = f"only mean age and spread are strongly related within a year (|t| above {STRONG_T})"
    yield claim, mean_spread > STRONG_T >= runner_up, evidence

    var = gamma.fit_parameter_var(adjusted_logs(results.adjusted, results.origin), options)
    sizes = standardised_residuals(var, results.origin).set_index("year")[LETTERS].abs()
    largest = ", ".join(f"{sizes[letter].max():.2f} for {letter} ({sizes[letter].idxmax()})" for letter in LETTERS)
    evidence = (
        f"The largest residuals, in standard deviations, are {largest}. "
        f"The paper gives no threshold, and ours is {OUTLYING_RESIDUAL}."
    )
    with_outliers = [letter for letter in LETTERS if sizes[letter].max() > OUTLYING_RESIDUAL]
    yield "the residuals of T and M have outliers, and those of S have none", with_outliers == ["T", "M"], evidence


def about_forecasts(results: Results) -> Iterator[Claim]:
    curves = results.curves.set_index("year")
    for measure, name in (("mean_age", "mean age"), ("sd_age", "spread")):
        short = (curves[measure] - results.parameter(results.early_origin, measure)["point"]).dropna()
        holds = bool((np.diff(short, prepend=0) > 0).all())
        yield f"the {name} forecast from 1980 falls ever shorter in 1981-84", holds, f"By {_listed(short, 2)} years."
        future = results.parameter(results.origin, measure)["point"]
        rise = future.iloc[-1] - curves[measure].iloc[-1]
        yield f"the {name} forecast from 1984 rises", rise > 0, f"By {rise:.2f} years."


def about_biases(results: Results) -> Iterator[Claim]:
    walks = results.walks
    persistent, weak = (walks["level_acf1"] > 0.5).sum(), (walks["change_acf1"].abs() < 0.5).sum()
    claim = "every age's bias needs differencing (autocorrelation above 0.5)"
    yield claim, persistent == len(walks), f"At {persistent} of {len(walks)} ages."
    claim = "at most ages the bias's changes are not strongly autocorrelated (below 0.5)"
    yield claim, weak > len(walks) / 2, f"At {weak} of {len(walks)} ages."

    gains = bias_gains(results).set_index("year")
    near, far = (gains.loc[year].to_dict() for year in (1982, 1984))
    errors = "The mean error per 1,000 women goes from {error_of_curve:.2f} to {error_adjusted:.2f}."
    ages = "At {ages_improved:.0f} of {ages:.0f} ages."
    yield (
        "bias adjustment cuts the error of 1982 by a third or more",
        near["percent_gain"] >= 100 / 3,
        errors.format(**near),
    )
    yield (
        "bias adjustment improves 1982 at four ages in five or more",
        near["ages_improved"] >= 0.8 * near["ages"],
        ages.format(**near),
    )
    yield "bias adjustment still improves 1984", far["percent_gain"] > 0, errors.format(**far)
    yield (
        "bias adjustment gains less in 1984 than in 1982",
        far["percent_gain"] < near["percent_gain"],
        f"{far['percent_gain']:.0f}% against {near['percent_gain']:.0f}%.",
    )


def about_census(table_3: pd.DataFrame) -> Iterator[Claim]:
    """The Bureau's printed series against our model's."""
    widest = (table_3["tfr_census_published"].astype(float) - table_3["tfr_model"]).abs().max()
    yield "the Census Bureau's TFR stays within 0.1 of the model's", widest <= 0.1, f"The gap reaches {widest:.3f}."
    last = table_3.iloc[-1]
    later, wider = (float(last[f"{name}_census_published"]) - last[f"{name}_model"] for name in ("mean_age", "sd_age"))
    evidence = f"Mean age {later:+.2f} and spread {wider:+.2f} years."
    yield "the Census Bureau's ultimate pattern is later and narrower than the model's", later > 0 > wider, evidence
