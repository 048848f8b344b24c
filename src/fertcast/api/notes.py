"""How notes reach a caller in Python."""

import warnings
from collections.abc import Sequence

import pandas as pd

from fertcast.errors import DataWarning
from fertcast.notes import Note

MOST_WARNINGS = 10


def with_notes(table: pd.DataFrame, notes: Sequence[Note]) -> pd.DataFrame:
    """List the notes in `.attrs["notes"]`, and warn of the first ones."""
    said = list(map(str, notes))
    more = [f"… and {len(said) - MOST_WARNINGS} more in .attrs['notes']."] if len(said) > MOST_WARNINGS else []
    if said:
        warnings.warn("\n".join(said[:MOST_WARNINGS] + more), DataWarning, stacklevel=3)
    table.attrs["notes"] = said
    return table
