"""The largest input that is read. Anything bigger is refused before it is loaded."""

from pipeassess.model.errors import InputError

MAX_ROWS = 5_000_000
MAX_BYTES = 2 * 1024**3
MAX_COLUMNS = 1000
MAX_SHEET_CELLS = 200_000_000


def check_limits(name: str, *, rows: int = 0, size: int = 0, columns: int = 0) -> None:
    # The header does not count as a row.
    if rows > MAX_ROWS + 1:
        raise InputError(f"{name} has more than the limit of 5 million rows. Split it by distance.")
    if size > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of 2 GB unpacked. Split it by distance.")
    if columns > MAX_COLUMNS:
        raise InputError(f"{name} has {columns:,} columns, more than the limit of 1,000 columns.")
