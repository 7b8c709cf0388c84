"""The sizes past which a file is refused. Each is checked before its memory is spent."""

from tending.model import TendingError

MAX_BYTES = 500_000_000  # Of a file, and of a workbook once it is unpacked.
MAX_PACKING = 200  # How many times its own size a workbook may unpack to. Real ones reach 20.
MAX_ROWS = 5_000_000  # Of a table; also the most jobs in a list, or that quantities add up to.
EXCEL_ROWS = 1_048_576  # Of a sheet.
MAX_COLUMNS = 16_384  # As many as Excel has.
MAX_SHEETS = 1_000
# A workbook of any size may have FREE_CELLS. Past that, it may have CELLS_PER_BYTE for each byte of
# the file: a small file can reach more only by repeating cells.
FREE_CELLS = 10_000_000
CELLS_PER_BYTE = 20
MAX_VALUES = 100_000_000  # Cells of a table or a workbook, or values in JSON.
MAX_CONTAINERS = 12_000_000  # Lists and objects in JSON. A schedule has two per job.
MAX_DEPTH = 32  # Of lists and objects within each other. A schedule needs five levels.


def check_limit(place: str, count: int, limit: int, noun: str) -> None:
    """Refuse more than `limit` of something."""
    if count > limit:
        raise TendingError(
            f"{place} is beyond the limit of {limit:,} {noun}. "
            "Split the file, or remove what is not needed."
        )


def check_lines(place: str, text: str) -> None:
    """Refuse a text with too many lines, whichever way they end."""
    check_limit(place, text.count("\n") + text.count("\r") - text.count("\r\n"), MAX_ROWS, "rows")
