"""Write groups.csv: the groups that the user listed, and those that the counts showed."""

from pathlib import Path

import pandas as pd

from fertcast.files.tables import write_table
from fertcast.forecasting.output.storage import StoredDataset


def main(layout_file: Path, groups: Path) -> None:
    listed = StoredDataset(layout_file).layout.geography.listed_members
    rows = [(group, member) for group, members in sorted(listed.items()) for member in members]
    write_table(pd.DataFrame(rows, columns=["group", "member"]), groups)
