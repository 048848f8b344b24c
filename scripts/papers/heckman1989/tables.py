"""Heckman and Walker's Tables 1-5, their findings and their scorecard."""

from pathlib import Path

from fertcast.files.tables import read_json, read_table, write_table
from fertcast.papers.heckman1989.findings import findings
from fertcast.papers.heckman1989.robustness import robustness_summary
from fertcast.papers.heckman1989.scorecard import score
from fertcast.papers.heckman1989.tables import paper_tables


def main(
    estimates: Path,
    parities: Path,
    annual: Path,
    by_age: Path,
    refits: Path,
    reading: Path,
    tables: list[Path],
    scorecard: Path,
) -> None:
    study = read_json(reading)
    made = paper_tables(read_table(estimates), read_table(by_age), read_table(annual), study["covariates"])
    write_table(score(made, study["data"], study["source"]), scorecard, digits=6)
    made["findings"] = findings(made, read_table(parities), read_table(refits))
    made["robustness"] = robustness_summary(read_table(refits))
    for path in tables:
        table = made[path.stem].assign(data=study["data"])
        if study["data"] == "simulated":
            # Made-up women can neither bear the paper out nor contradict it.
            table[table.columns.intersection(["same_sign", "holds"])] = None
        write_table(table, path, digits=6)
