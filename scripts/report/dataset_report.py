"""A dataset's figures, and its share of the page."""

from pathlib import Path

from fertcast.files.tables import write_json
from fertcast.report.digest.dataset import digest_dataset
from fertcast.report.plots.forecasts import dataset_figures
from fertcast.report.plots.style import save_figures


def main(figures: list[Path], digest: Path, name: str, models: list[str], **tables: Path) -> None:
    gathered = digest_dataset(name, models, **tables)
    write_json(gathered.for_page(), digest, indent=None)
    save_figures(dataset_figures(gathered), figures)
