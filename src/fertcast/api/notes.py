"""How notes reach a caller in Python."""

import warnings
from collections.abc import Sequence

import pandas as pd

from fertcast.errors import DataWarning
from fertcast.notes import Level, Note

MOST_WARNINGS = 10


def with_notes(table: pd.DataFrame, notes: Sequence[Note], stacklevel: int = 3) -> pd.DataFrame:
    """List the notes in `.attrs["notes"]`, and warn of the first ones. `plot` reads `.attrs["note_records"]`."""
    texts = list(map(str, notes))
    if texts:
        # Warnings come first, so that mere information cannot crowd them out.
        shown = [str(note) for note in sorted(notes, key=lambda note: note.level != Level.WARNING)][:MOST_WARNINGS]
        more = [f"… and {len(texts) - len(shown)} more in .attrs['notes']."] if len(texts) > len(shown) else []
        warnings.warn("\n".join(shown + more), DataWarning, stacklevel=stacklevel)
    table.attrs["notes"] = texts
    table.attrs["note_records"] = [vars(note) | {"kind": str(note.kind), "level": str(note.level)} for note in notes]
    return table
