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
    wage_errors: Path,
    reading: Path,
    tables: list[Path],
    scorecard: Path,
) -> None:
    study = read_json(reading)
    computed = paper_tables(read_table(estimates), read_table(by_age), read_table(annual), study["covariates"])
    computed["wage-errors"] = read_table(wage_errors)
    computed["findings"] = findings(computed, read_table(parities), read_table(refits))
    computed["robustness"] = robustness_summary(read_table(refits))
    write_table(score(computed, study["data"]), scorecard, digits=6)
    for path in tables:
        table = computed[path.stem].assign(data=study["data"])
        if study["data"] == "simulated":
            # Made-up women can neither bear the paper out nor contradict it.
            table[table.columns.intersection(["same_sign", "holds"])] = "not compared"
        write_table(table, path, digits=6)
