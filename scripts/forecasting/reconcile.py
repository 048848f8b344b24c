"""Find, over all batches, the factors that make the regions' births add up to their total's."""

from collections.abc import Iterator
from pathlib import Path

from fertcast.files.tables import read_json
from fertcast.forecasting.assumptions.by_population import check_populations
from fertcast.forecasting.fitting import Fitted
from fertcast.forecasting.output.storage import read_fits, stored_counts, write_balances, write_notes
from fertcast.forecasting.regions.reconciling import reconcile
from fertcast.forecasting.regions.scaling import Balance
from fertcast.forecasting.settings import Settings
from fertcast.forecasting.variants import Draws
from fertcast.notes import Note, in_order


def main(fits: list[Path], counts: Path, plan: Path, balances: Path, notes: Path, settings: Settings) -> None:
    check_populations(settings, read_json(plan)["populations"])
    fitted = Fitted.joined(list(map(read_fits, fits)))
    women = stored_counts(counts, fitted.populations, settings)
    remarks: list[Note] = []

    def found() -> Iterator[tuple[str, Balance]]:
        for draws in Draws.in_groups(fitted, settings, women, run_on=False):
            own, said = reconcile(draws)
            remarks.extend(said)
            yield from own.items()

    write_balances(found(), balances)
    write_notes(in_order(remarks), notes)
