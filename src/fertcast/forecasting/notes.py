"""What a stage has to say about a population: something filled, skipped, refused or doubted."""

from collections.abc import Sequence
from dataclasses import dataclass

REFUSED = "No forecast: "
# Starts the reason of a region that fails only because its total does.
WITHOUT_TOTAL = "its total "


@dataclass(frozen=True)
class Note:
    """`model` is empty for a note on the data, and `population` too for one on the whole dataset."""

    population: str
    model: str
    message: str

    @classmethod
    def refused(cls, population: str, model: str, reason: object) -> "Note":
        return cls(population, model, f"{REFUSED}{reason}.")

    @property
    def reason(self) -> str | None:
        """Why there is no forecast, if that is what the note says."""
        return self.message.removeprefix(REFUSED) if self.message.startswith(REFUSED) else None

    def __str__(self) -> str:
        about = ", ".join(filter(None, (self.population, self.model)))
        return f"{about}: {self.message}" if about else self.message


def refusal(notes: Sequence[Note], most: int = 5) -> str:
    """Why nothing could be forecast."""
    refused = sorted(
        (note for note in notes if note.reason), key=lambda note: str(note.reason).startswith(WITHOUT_TOTAL)
    )
    reasons = list(dict.fromkeys(f"  {note.population}: {note.reason}" for note in refused))
    more = [f"  … and {len(reasons) - most} more."] if len(reasons) > most else []
    return "\n".join(["nothing could be forecast.", *reasons[:most], *more])
