"""What tables of measurements need beyond the common reader: their own number columns, and substances by name."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import polars as pl

from screen._reading.headers.spellings import letters, plain
from screen._reading.values.cells import as_text
from screen._reading.values.measured import Measured, is_spreading, measured_angles, measured_numbers
from screen._reading.values.numbers import is_missing
from screen._runtime.errors import InputError, encodable, notice, quoted, some, suggestion
from screen._substances.built_in import PREFIX, builtin
from screen._substances.library import TEXT_TYPES, Library, shown_row
from screen._substances.name_index import NameIndex
from screen._substances.name_keys import name_keys
from screen._substances.names import find_rows

_JUDGED_NAMES = 50
_DITTO = ['"', "''", "”", "〃", "ditto"]
_ROLE_HEADERS = {
    "solid": re.compile(
        "(solid|sample|polymer|resin|surface|substrate|material|coating|film|specimen)s?(name|id)?|measurementname"
    ),
    "liquid": re.compile("(test|probe|drop)?(liquid|solvent|fluid|probe)s?(name|used)?"),
}


def headers(library: Library) -> dict[str, str]:
    """Each column's header as the source wrote it."""
    written = {column: source for reading in library._readings for source, column, _ in reading.columns}
    return {column: written.get(column, column) for column in library.table.columns}


def cell_error(library: Library, row: int, column: str, problem: str) -> InputError:
    name = library.table["name"][row]
    where = f"row {shown_row(library, row)}{'' if name == f'#{row}' else f' ({quoted(name)})'}"
    return InputError(f"{library._label}: {where}, column {quoted(headers(library)[column])} {problem}")


def without_columns(library: Library, ignored: str | Iterable[str] | None) -> Library:
    """The library as if the source lacked the columns with these headers."""
    written = headers(library)
    table = library.table
    for header in [ignored] if isinstance(ignored, str) else map(str, ignored or ()):
        columns = [column for column, text in written.items() if text == header] or [
            column for column, text in written.items() if letters(plain(text)) == letters(plain(header))
        ]
        if not columns:
            raise InputError(
                f"{library._label} has no column {quoted(header)} to ignore.{suggestion(header, written.values())} "
                f"Choose from: {some([quoted(written[column]) for column in own_columns(library)], shown=20)}."
            )
        table = table.drop(set(columns) - {"name"}, strict=False)
        if "name" in columns:
            table = table.with_columns(name=_positions(table.height))
    unreadable = {
        column: error for column, error in library._unreadable.items() if column in table or column not in written
    }
    return Library(table, library._label, unreadable, library._readings)


def own_columns(library: Library) -> list[str]:
    """Each column of the source once: `name` may be a copy of another, or hold nothing but positions."""
    written = headers(library)
    is_idle = list(written.values()).count(written["name"]) > 1 or not labels(library, "name").count()
    return [column for column in written if column != "name" or not is_idle]


def is_mapped(library: Library, column: str) -> bool:
    return any(reading.mapping.get(column) for reading in library._readings)


def role_column(library: Library, role: str) -> str | None:
    """The column whose header says that it names the solids, or the liquids."""
    table, written = library.table, headers(library)
    if role in table and table.schema[role] != pl.Boolean:
        return role
    fitting = [
        column for column in own_columns(library) if _ROLE_HEADERS[role].fullmatch(letters(plain(written[column])))
    ]
    # Samples may be numbered, but other numbers under a header such as "film" are the measurements on it.
    named = [
        column
        for column in fitting
        if holds_names(table[column]) or plain(written[column]).startswith(("sample", "specimen"))
    ]
    named = [column for column in named if table[column].count()]
    return min(named, key=lambda column: not holds_names(table[column]), default=None)


def liquid_column(library: Library, liquids: "Directory", columns: Iterable[str]) -> str | None:
    """Whatever its header, the column with the most names of known liquids, if those are half of its names."""
    counts = {}
    for column in columns:
        if holds_names(library.table[column]):
            names = labels(library, column).drop_nulls().unique(maintain_order=True).head(_JUDGED_NAMES)
            # Instruments add remarks, as in "water (Air)".
            known = len(liquids.known(names.str.replace(r"\s+\(.*\)$", "")))
            counts[column] = known if 2 * known >= len(names) else 0
    return max((column for column in counts if counts[column]), key=counts.__getitem__, default=None)


def holds_names(cells: pl.Series) -> bool:
    return cells.dtype in TEXT_TYPES


def holds_numbers(cells: pl.Series) -> bool:
    if cells.dtype.is_numeric() or not holds_names(cells):
        return cells.dtype.is_numeric()
    text = as_text(cells)
    return (
        2 * text.str.contains(r"^\s*[<>≤≥~]?\s*[-−]?[0-9][^a-zA-Z]*(deg\w*|rad\w*)?$").sum() > (~is_missing(text)).sum()
    )


def labels(library: Library, column: str) -> pl.Series:
    """A column as text, null where blank. A ditto mark stands for the cell above."""
    text = as_text(library.table[column]).str.strip_chars().replace("", None)
    if (is_ditto := text.is_in(_DITTO).fill_null(False)).any():
        text = text.set(is_ditto, None).forward_fill().zip_with(is_ditto, text)
    return text.set((text == _positions(len(text))).fill_null(False), None) if column == "name" else text


def _positions(count: int) -> pl.Series:
    return "#" + pl.int_range(count, eager=True).cast(pl.String)


def heads_blocks(names: pl.Series) -> float:
    """The share of the names that have a blank below them, as when each is written once for its block of rows."""
    return int((names.is_not_null() & names.is_null().shift(-1)).sum()) / max(names.count(), 1)


def names_in(library: Library, column: str, needed: pl.Series) -> pl.Series:
    """A name for each `needed` row. One that is written once, at the head of its rows, holds for them all."""
    names = labels(library, column)
    if not (names.is_null() & needed).any():
        return names
    # One blank among many names is an oversight, and could belong to any of them.
    if heads_blocks(names) >= 0.5:
        names = names.forward_fill()
    for row in (names.is_null() & needed).arg_true().head(1):
        raise cell_error(library, row, column, "is empty beside a measurement. Give every row its name.")
    notice(f"{library._label}: an empty cell of {quoted(headers(library)[column])} takes the name above it.")
    return names


def first_spellings(names: pl.Series) -> pl.Series:
    """'PMMA' and 'pmma' are one solid."""
    return pl.DataFrame({"name": names, "key": name_keys(names)}).select(pl.col("name").first().over("key")).to_series()


def numbers(library: Library, column: str, allowed: pl.Expr, expected: str, unit: str = "") -> pl.Series:
    """A column as floats, null where blank. `allowed` tests `pl.first()`, and `unit` matches what may follow."""
    return _checked(library, column, measured_numbers(library.table[column], unit), allowed, expected).values


def angles(library: Library, column: str) -> pl.Series:
    return angles_with_spreads(library, column).values


def angles_with_spreads(library: Library, column: str, unit: str | None = None) -> Measured:
    """In degrees. A `unit` outranks that of the header."""
    measured = measured_angles(library.table[column], unit or headers(library)[column])
    if spreading := [shown_row(library, row) for row in is_spreading(library.table[column]).arg_true()]:
        where = f"column {quoted(headers(library)[column])}, row {some(spreading)}"
        notice(f"{library._label}: an angle too low to measure counts as 0°, a liquid that spreads ({where}).")
    return _checked(
        library, column, measured, pl.first().is_between(0, 180), "one angle from 0 to 180° (0 if it spreads)"
    )


def _checked(library: Library, column: str, measured: Measured, allowed: pl.Expr, expected: str) -> Measured:
    bad = [*measured.unreadable, *measured.values.to_frame().select(pl.arg_where(~allowed)).to_series()]
    if bad:
        problem = f"holds {quoted(library.table[column][min(bad)])}. Write {expected}, or leave it empty."
        raise cell_error(library, min(bad), column, problem)
    return measured


def _index(library: Library) -> NameIndex:
    is_built_in = library._label.startswith(PREFIX) and not library._readings
    return _built_in_index(library._label) if is_built_in else NameIndex(library.table)


@cache
def _built_in_index(label: str) -> NameIndex:
    return NameIndex(builtin(label).table)


class Directory:
    """Finds one substance by name, CAS number or alias, in the first of some libraries that has it."""

    def __init__(self, *libraries: Library) -> None:
        self.libraries = libraries
        self.indexes = list(map(_index, libraries))
        self._homes: dict[str, Library | None] = {}

    @property
    def names(self) -> list[str]:
        return [name for index in self.indexes for name in index.entries["text"].head(5000)]

    def home(self, name: str) -> Library | None:
        self.known([name])
        return self._homes[name]

    def known(self, names: Iterable[str]) -> list[str]:
        """Those of the names that have a home. Many at once are found as quickly as one."""
        asked = list(names)
        new = [name for name in dict.fromkeys(asked) if name not in self._homes]
        self._homes |= dict.fromkeys(new)
        for library, index in zip(self.libraries, self.indexes, strict=True):
            if new := [name for name in new if self._homes[name] is None]:
                found = index.fits(pl.Series([encodable(name) for name in new]))
                self._homes |= {new[place]: library for place in found["place"]}
        return [name for name in asked if self._homes[name] is not None]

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
