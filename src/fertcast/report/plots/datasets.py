"""A dataset's figures by name."""

from matplotlib.figure import Figure

from fertcast.report.digest.dataset import Digest
from fertcast.report.plots.backtests import by_horizon, by_population
from fertcast.report.plots.forecasts import forecast_figure
from fertcast.report.plots.labels import use_fonts_for
from fertcast.report.plots.regions import regions_figure
from fertcast.report.plots.revisions import revision_figure


def dataset_figures(digest: Digest) -> dict[str, Figure]:
    use_fonts_for([digest.name, digest.reading["source"], *digest.sources, *(one.name for one in digest.populations)])
    return {
        "forecast": forecast_figure(digest),
        "backtest-horizon": by_horizon(digest),
        "backtest-population": by_population(digest),
        **({"regions": regions_figure(digest)} if digest.geography.total else {}),
        **({"revision": revision_figure(digest)} if digest.revised else {}),
    }
