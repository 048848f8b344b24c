"""A dataset's figures, and its share of the page."""

from pathlib import Path

from fertcast.files.tables import write_json
from fertcast.report.digest.dataset import digest_dataset
from fertcast.report.digest.page_share import page_share
from fertcast.report.plots.datasets import dataset_figures
from fertcast.report.plots.style import save_figures


def main(figures: list[Path], digest: Path, name: str, models: list[str], total: str | None, **tables: Path) -> None:
    gathered = digest_dataset(name, models, total=total, **tables)
    write_json(page_share(gathered), digest, indent=None)
    save_figures(dataset_figures(gathered), figures)
