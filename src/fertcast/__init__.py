"""Forecast age-specific fertility rates.

The names in `__all__` are the public interface. Every submodule is internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fertcast.errors import DataWarning, InputError

if TYPE_CHECKING:
    from fertcast.api.backtests import backtest
    from fertcast.api.countries import read_countries
    from fertcast.api.forecasts import forecast, sample_paths
    from fertcast.api.plots import plot, summarise
    from fertcast.api.reading import read_rates

__version__ = "0.3.0"
__all__ = [
    "DataWarning",
    "InputError",
    "backtest",
    "forecast",
    "plot",
    "read_countries",
    "read_rates",
    "sample_paths",
    "summarise",
]
_MODULES = {
    "backtest": "backtests",
    "forecast": "forecasts",
    "plot": "plots",
    "read_countries": "countries",
    "read_rates": "reading",
    "sample_paths": "forecasts",
    "summarise": "plots",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the workflow can read its settings without importing pandas.
    if name in _MODULES:
        return getattr(import_module(f"fertcast.api.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'fertcast' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
