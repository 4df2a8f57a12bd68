"""A table as its format delivers it, before its columns have a meaning."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import polars as pl

SAMPLE_ROWS = 1000


@dataclass
class RawTable:
    table: pl.DataFrame
    headers: dict[str, str] = field(default_factory=dict)  # where the written header is not the column's name
    from_text: bool = False  # the format has no column types, so they are inferred
    separator: str = ""  # of delimited text; it hints at the decimal mark
    first_row: int = 1
    row_numbers: pl.Series | None = None  # only when rows were left out
    read_column: Callable[[str], Iterable[pl.Series]] | None = None  # when `table` is just the head of a large file

    def header(self, column: str) -> str:
        return self.headers.get(column, column)

    @property
    def shown_rows(self) -> range | pl.Series:
        """The rows as the user counts them: as a spreadsheet shows them, or else from 1."""
        if self.row_numbers is None:
            return range(self.first_row, self.first_row + self.table.height)
        return self.row_numbers

    def row_number(self, position: int) -> int:
        return self.shown_rows[position]

    def sample(self, column: str) -> pl.Series:
        """The values on which a column's meaning is judged: the same for a whole read and for a stream."""
        head = self.table[column].head(SAMPLE_ROWS)
        return head.drop_nulls() if head.has_nulls() else head

    def pieces(self, column: str) -> Iterable[pl.Series]:
        """The whole column, in pieces that fit in memory."""
        return self.read_column(column) if self.read_column else [self.table[column]]


def unique_names(headers: Sequence[str]) -> list[str]:
    """Column names for headers that may be blank or repeated."""
    written = set(headers)
    names: dict[str, None] = {}
    for place, header in enumerate(headers, 1):
        name = header or f"column_{place}"
        # Polars would take the last two for patterns.
        if name in names or name == "*" or (name.startswith("^") and name.endswith("$")):
            name = f"{name}_{place}"
        while name in names or (name != header and name in written):
            name += "_"
        names[name] = None
    return list(names)
