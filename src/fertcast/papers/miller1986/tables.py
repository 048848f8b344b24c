"""Tables 1-3, the transfer function's parameters and the checks, for any two series."""

import numpy as np
import pandas as pd

from fertcast.models.log_series import stable_phi
from fertcast.papers.miller1986.checks import checks_table, residual_correlations
from fertcast.papers.miller1986.model import FIRST_RESIDUAL, VARIABLES, Bivariate, TransferFunction, fit_bivariate
from fertcast.stats.recursion import forecast_errors, forecast_levels

LAGS = 8


def _estimates(model: Bivariate) -> pd.DataFrame:
    fit, noise, rows = model.fit, model.fit.noise, {}
    for variable in range(2):
        for column, year in enumerate(model.marked):
            place = column, variable
            rows[f"beta{variable + 1}_{year}"] = fit.effects[place], fit.standard_errors[place]
    for i, j in np.ndindex(2, 2):
        error = noise.standard_errors[0, i, j] if noise.free[0, i, j] else np.nan
        rows[f"phi{i + 1}{j + 1}"] = noise.phi[0, i, j], error
    for i, j in ((0, 0), (1, 0), (1, 1)):
        rows[f"sigma{i + 1}{j + 1}"] = noise.sigma[i, j], np.nan
    return pd.DataFrame.from_dict(rows, orient="index", columns=["estimate", "se"]).rename_axis("parameter")


def response_table(transfer: TransferFunction) -> pd.DataFrame:
    """Table 2. A response that does not die away has no limit."""
    response, last = transfer.impulse_response(LAGS), 0 if transfer.settles else np.nan
    lags = [*map(str, range(LAGS)), "inf"]
    return pd.DataFrame({"lag": lags, "response": [*response, last], "cumulative": [*response.cumsum(), transfer.gain]})


def transfer_table(transfer: TransferFunction) -> pd.DataFrame:
    names = ["d", "eta", "gain", "noise_variance"]
    return pd.DataFrame({"name": names, "value": [getattr(transfer, name) for name in names]})


def _forecasts(model: Bivariate, horizon: int) -> pd.DataFrame:
    phi = stable_phi(model.fit.noise)[0]
    points = forecast_levels(model.fit.adjusted, phi, horizon)
    errors = forecast_errors(phi, model.fit.noise.sigma, horizon)
    table = pd.DataFrame({"year": model.series.index[-1] + np.arange(1, horizon + 1)})
    for variable, point, error in zip(VARIABLES, points.T, errors.T, strict=True):
        table[variable], table[f"{variable}_se"] = point, error
    return table


def series_table(model: Bivariate) -> pd.DataFrame:
    """Each year's values, the same without the marked years' effects, and the residuals."""
    table = model.series[VARIABLES].assign(marked=model.series.index.isin(model.marked))
    table[[f"{variable}_adjusted" for variable in VARIABLES]] = model.fit.adjusted
    residuals = np.pad(model.fit.noise.residuals, ((FIRST_RESIDUAL + 1, 0), (0, 0)), constant_values=np.nan)
    table[[f"{variable}_residual" for variable in VARIABLES]] = residuals
    return table.rename_axis("year").reset_index()


def computed_tables(model: Bivariate, horizon: int) -> dict[str, pd.DataFrame]:
    """Each table by its file's name."""
    free = fit_bivariate(model.series, model.marked, restricted=False)
    transfer = TransferFunction.of(model.fit.noise.phi[0], model.fit.noise.sigma)
    return {
        "table-1": _estimates(model).join(_estimates(free).add_suffix("_phi12_free")).reset_index(),
        "table-2": response_table(transfer),
        "table-3": _forecasts(model, horizon),
        "transfer-function": transfer_table(transfer),
        "checks": checks_table(model, free),
        "residual-correlations": residual_correlations(model),
    }
