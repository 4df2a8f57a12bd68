"""Limits on what is read, far above real use, so that a damaged file is refused before it fills the memory."""

from screen._substances.reading import Reading

MIB = 1 << 20

MAX_FILE_BYTES = 512 * MIB  # of text, JSON, XML or a workbook; Parquet and Arrow have no limit
MAX_LINE_BYTES = 4 * MIB
MAX_COLUMNS = 5_000
MAX_CELL_CHARACTERS = 32_767  # Excel's own
MAX_ROWS = 10_000_000
MAX_CELLS = 50_000_000
MAX_SHEET_CELLS = 25_000_000
MAX_UNPACKED_BYTES = 1024 * MIB

CELL_TOO_LONG = (
    f"holds a cell beyond the limit of {MAX_CELL_CHARACTERS:,} characters. Shorten it, or close its quotation mark."
)
USE_PARQUET = "Split it, or save it as Parquet, which has no size limit."


def check_shape(rows: int, columns: int, reading: Reading) -> None:
    check_columns(columns, reading)
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise reading.error(
            f"{rows:,} rows of {columns:,} columns are beyond the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. "
            + USE_PARQUET
        )


def check_columns(columns: int, reading: Reading) -> None:
    if columns > MAX_COLUMNS:
        raise reading.error(
            f"{columns:,} columns are beyond the limit of {MAX_COLUMNS:,}. "
            "Give each substance a row, and remove the columns that are not needed."
        )
