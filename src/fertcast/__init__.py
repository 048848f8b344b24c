"""Forecast age-specific fertility rates.

The names in `__all__` are the public interface. Every submodule is internal and may change.
"""

from typing import TYPE_CHECKING, Any

from fertcast.errors import DataWarning, InputError

if TYPE_CHECKING:
    from fertcast.api import backtest, forecast, read_rates

__all__ = ["DataWarning", "InputError", "backtest", "forecast", "read_rates"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the workflow can read its settings without importing pandas.
    if name in __all__:
        from fertcast import api

        return getattr(api, name)
    raise AttributeError(f"module 'fertcast' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
