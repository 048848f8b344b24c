"""How much is read. The limits are far above real files, and bound time and memory."""

from fertcast.errors import InputError

FILE_BYTES = 500_000_000
UNPACKED_BYTES = 500_000_000
LINE_BYTES = 2_000_000
ROWS = 10_000_000
CELLS = 100_000_000
SHEET_CELLS = 20_000_000
MEMBERS = 1_000


class TooLarge(InputError):
    """The input is beyond a limit."""


def require(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise TooLarge(f"it is too large: the limit is {limit:,} {what}; download or keep fewer populations or columns")
