"""Find the table in a grid of cells: below its titles, with a header of one or two rows, or with none."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import polars as pl

from screen._reading.headers.hansen_family import unlabelled_family
from screen._reading.headers.spellings import letters, meaning_of, plain
from screen._reading.raw_table import unique_names
from screen._reading.values.cells import CAS_PATTERN, holds_cas_numbers, holds_text
from screen._reading.values.numbers import MISSING, is_number
from screen._substances.columns import HANSEN, UNITS
from screen._substances.reading import Reading
from screen._substances.units import find_unit

HEAD_ROWS = 200  # the header is looked for in this many rows
_HEAD_COLUMNS = 100
_TITLE_ROWS = 20  # a better header may follow a good one by this many rows

Row = Sequence[str]


@dataclass
class Layout:
    headers: list[str]  # blank where there is none
    body_start: int
    header_row: int | None = None
    roles: dict[int, str] = field(default_factory=dict)  # what the columns hold, where there is no header
    skipped_data: list[int] = field(default_factory=list)  # rows above the table that may be more than a title

    @property
    def has_hansen_columns(self) -> bool:
        meanings = {meaning.column for header in self.headers if (meaning := meaning_of(header))}
        return meanings.union(self.roles.values()).issuperset(HANSEN)


def tidy_row(cells: Sequence[str | None]) -> list[str]:
    return [" ".join(re.sub("[\0\u200b\ufeff]", "", cell).split()) if cell else "" for cell in cells]


def header_score(row: Row, reading: Reading) -> int:
    """How many different columns the row names."""
    mapped = {letters(plain(header)) for header in reading.mapping.values() if header}
    words = [cell for cell in row[:_HEAD_COLUMNS] if cell and not cell[0].isdigit()]
    named = {meaning.column for cell in words if (meaning := meaning_of(cell))}
    if mapped:
        named |= {cell for cell in words if letters(plain(cell[:200])) in mapped}
    # A substance may well be called "polymer".
    return 0 if len(named) == 1 and _numbers_in(row) >= len(HANSEN) else len(named)


def find_layout(rows: Sequence[Row], reading: Reading) -> Layout:
    """`rows` are the first rows of the grid, tidied."""
    filled = [sum(map(bool, row)) for row in rows]
    if not any(filled):
        return Layout([], len(rows))
    header_row = _named_header(rows, filled, reading)
    if header_row is None:
        usual = sorted(filter(None, filled))[sum(map(bool, filled)) // 2]
        first = next(
            place for place, count in enumerate(filled) if 2 * count > usual or (count and _numbers_in(rows[place]))
        )
        if not _is_header(rows[first], rows[first + 1 :]):
            return _without_header(rows, first)
        header_row = first
    layout = Layout(list(rows[header_row]), header_row + 1, header_row)
    _join_row_above(layout, rows)
    _join_row_below(layout, rows)
    layout.skipped_data = [place for place in range(header_row) if _numbers_in(rows[place]) >= 2]
    return layout


def _numbers_in(row: Row) -> int:
    return sum(is_number(cell) for cell in row[:_HEAD_COLUMNS] if cell)


def _is_substance(row: Row) -> bool:
    """Numbers with a name; without one they may be the centre of a sphere, noted above the table."""
    return len(HANSEN) <= _numbers_in(row) < sum(map(bool, row))


def _named_header(rows: Sequence[Row], filled: Sequence[int], reading: Reading) -> int | None:
    """The row that names the most columns; of equals, the fullest and then the first."""
    best, best_rank = None, (0, 0)
    for place, row in enumerate(rows):
        rank = header_score(row, reading), filled[place]
        if rank > best_rank and (rank[0] > 1 or (rank[0] == 1 and _one_word_is_a_header(rows, filled, place))):
            best, best_rank = place, rank
        elif best is not None and best_rank[0] > 1 and (place > best + _TITLE_ROWS or _is_substance(row)):
            break
    return best


def _one_word_is_a_header(rows: Sequence[Row], filled: Sequence[int], place: int) -> bool:
    """Not when it stands alone above rows of numbers, as a title does, or among other rows like its own."""
    if filled[place] > 1:
        return filled[place] > max(filled[:place], default=0)
    if any(_numbers_in(below) > 1 for below in rows[place + 1 : place + 4]):
        return False
    above = [row for row in rows[:place] if any(row) and not re.search(r"^#|: ", row[0])]
    return len(above) <= 1 or not filled[place - 1]


def _is_header(row: Row, below: Sequence[Row]) -> bool:
    """For a first row in which no word is known."""
    if _numbers_in(row) or any(re.match(CAS_PATTERN, cell) for cell in row) or max(map(len, [row, *below])) == 1:
        return False
    words = [cell for cell in row if cell.lower() not in MISSING]
    if len(words) < 2:
        return bool(words) and not row[0] and any(cells and cells[0] for cells in below)
    if any(_numbers_in(cells) for cells in below[:20]):
        return True
    from screen._reading.values.look_up import is_known

    return not is_known(words[0])


def _without_header(rows: Sequence[Row], first: int) -> Layout:
    """Name, δD, δP, δH and perhaps a score; or a name and perhaps a score."""
    body = [row for row in rows[first:] if any(row)]
    width = max(map(len, body))
    names = unique_names([""] * min(width, _HEAD_COLUMNS))
    table = pl.DataFrame(
        {name: [row[place] or None if place < len(row) else None for row in body] for place, name in enumerate(names)},
        schema=dict.fromkeys(names, pl.String),
    )
    used = [name for name in names if table[name].count()]
    is_word = {name: holds_text(table[name].drop_nulls()) for name in used}
    after_name = used[next((place + 1 for place, name in enumerate(used[:2]) if is_word[name]), 0) :]
    numbers = [name for name in after_name if not holds_cas_numbers(table[name].drop_nulls())]
    # Only the usual order is trusted: the first three numbers.
    family = unlabelled_family(table, numbers[:3]) or {}
    roles = {names.index(source): column for column, source in family.items()}
    rest = numbers[len(family) :]
    if len(rest) == 1 < len(used) and (
        is_word[rest[0]] or table[rest[0]].drop_nulls().is_in([*"0123456", *MISSING]).all()
    ):
        roles[names.index(rest[0])] = "score"
    return Layout([""] * width, first, None, roles, [place for place in range(first) if any(rows[place])])


def _join_row_above(layout: Layout, rows: Sequence[Row]) -> None:
    """A header merged over two rows has its text in the upper one, and a group's header may give its unit."""
    above = rows[layout.body_start - 2] if layout.body_start > 1 else []
    if sum(map(bool, above)) < 2:
        return
    for place, (cell, header) in enumerate(zip(above, layout.headers, strict=False)):
        if not header and meaning_of(cell):
            layout.headers[place] = cell
        elif header and (meaning := meaning_of(header)) and meaning.column in UNITS and not meaning.unit:
            unit = re.search(r"[(\[].*[)\]]\S*", cell[:200])
            if unit and find_unit(unit[0], meaning.column):
                layout.headers[place] = f"{header} {unit[0]}"


def _join_row_below(layout: Layout, rows: Sequence[Row]) -> None:
    """A row of units, the lower half of a header, or the rule of a Markdown table."""
    below = rows[layout.body_start] if layout.body_start < len(rows) else []
    if not any(below) or _numbers_in(below):
        return
    if all(re.fullmatch(r":-+:?|-+:|[-=]{3,}", cell) for cell in below if cell):
        layout.body_start += 1
        return
    pairs = list(zip(layout.headers, below, strict=False))
    units = [(meaning := meaning_of(header)) and find_unit(cell, meaning.column) for header, cell in pairs]
    halves = [meaning.column for _, cell in pairs if (meaning := meaning_of(cell))]
    is_lower_half = set(HANSEN).issubset(halves) and not layout.has_hansen_columns
    is_unitless = not below[0] and all(cell.strip("[]()") in ("", "-", "–") for cell in below)
    if not (any(units) or is_lower_half or is_unitless):
        return
    layout.body_start += 1
    for place, (header, cell) in enumerate(pairs):
        meaning = meaning_of(header)
        if cell and (not header or (is_lower_half and meaning_of(cell))):
            layout.headers[place] = cell
        elif meaning and meaning.column in UNITS and cell.strip("[]()").lower() not in MISSING:
            layout.headers[place] = f"{header} ({cell})"
