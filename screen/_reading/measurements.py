"""What tables of measurements need beyond the common reader: their own number columns, and substances by name."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from screen._reading.values.cells import as_text
from screen._reading.values.numbers import choose_mark, marks_in, read_numbers
from screen._runtime.errors import InputError, quoted
from screen._substances.library import Library, shown_row
from screen._substances.names import find_rows, name_index, name_keys

_DEGREES = r"(?:[°º˚]|deg(?:rees?)?)?"
# The unit, and the spread of a mean such as 82.1° ± 1.2°.
_AFTER_AN_ANGLE = rf"{_DEGREES}(?:\s*(?:±|\+/?-)\s*[0-9][0-9.,]*\s*{_DEGREES})?"


def headers(library: Library) -> dict[str, str]:
    """Each column's header as the source wrote it."""
    written = {column: source for reading in library._readings for source, column, _ in reading.columns}
    return {column: written.get(column, column) for column in library.table.columns}


def cell_error(library: Library, row: int, column: str, problem: str) -> InputError:
    name = library.table["name"][row]
    where = f"row {shown_row(library, row)}{'' if name == f'#{row}' else f' ({quoted(name)})'}"
    return InputError(f"{library._label}: {where}, column {quoted(headers(library)[column])} {problem}")


def numbers(library: Library, column: str, allowed: pl.Expr, expected: str, unit: str = "") -> pl.Series:
    """A column as floats, null where blank. `allowed` tests `pl.first()`, and `unit` matches what may follow."""
    cells = library.table[column]
    if cells.dtype.is_numeric():
        values, bad = cells.cast(pl.Float64).fill_nan(None), []
    else:
        text = as_text(cells).str.replace(rf"(?i)\s*(?:{unit})$", "")
        values, unreadable, _ = read_numbers(text, mark=choose_mark(marks_in([text]), set(), ""))
        bad = unreadable.to_list()
    bad += values.to_frame().select(pl.arg_where(~(allowed & pl.first().is_finite()))).to_series().to_list()
    if bad:
        problem = f"holds {quoted(cells[min(bad)])}. Write {expected}, or leave it empty."
        raise cell_error(library, min(bad), column, problem)
    return values


def angles(library: Library, column: str) -> pl.Series:
    return numbers(library, column, pl.first().is_between(0, 180), "one angle from 0 to 180°", _AFTER_AN_ANGLE)


class Directory:
    """Finds one substance by name, CAS number or alias, in the first of some libraries that has it."""

    def __init__(self, *libraries: Library) -> None:
        self.libraries = libraries
        self._indexes = [name_index(library.table) for library in libraries]

    @property
    def names(self) -> list[str]:
        return [name for index in self._indexes for name in index["text"].head(5000)]

    def home(self, name: str) -> Library | None:
        key = name_keys(pl.Series([name.encode(errors="replace").decode()]))[0]
        return next(
            (library for library, index in zip(self.libraries, self._indexes, strict=True) if key in index["key"]), None
        )

    def row(self, name: str, columns: Sequence[str]) -> tuple[Library, int]:
        """Rows that share the name must agree in these columns. A miss is an error that suggests near names."""
        library = self.home(name) or self.libraries[0]
        rows = find_rows(library, [name])
        compared: Any = [column for column in columns if column in library.table]
        if len(rows) > 1 and compared and library.table[rows].select(compared).n_unique() > 1:
            raise InputError(
                f"{library._label} has {len(rows)} rows for {quoted(name)}, with different values. "
                f"Keep one, or choose it by its position, such as '#{rows[0]}'."
            )
        return library, rows[0]
