"""The rows next to a header that belong to it: units, types, descriptions, and the other half of a split header."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, repeat

from screen._reading.headers.spellings import SURE, meaning_of
from screen._reading.values.numbers import MISSING, is_number
from screen._substances.columns import HANSEN, UNITS
from screen._substances.units import find_unit

HEAD_COLUMNS = 100  # a row is judged by this many cells

Row = Sequence[str]

_JUDGED_ROWS = 20
_TYPE = re.compile(
    r"(?i)[#<]?\s*(?:(?:data|d)[ _]?)?(?:types?|units?|num(?:eric(?:al)?|bers?)?|float\d*|[fi](?:32|64)|double|dbl|real"
    r"|decimal|int(?:eger)?\d*|continuous|discrete|categor(?:y|ical)|nominal|factor|fct|str(?:ing)?|text|chr|name|label|id"
    r"|char(?:acter)?|varchar(?:\(\d+\))?|object|bool(?:ean)?|date(?:time)?|meta)[>:]?"
)
_UNIT = re.compile(
    r"(?i)[(\[][^()\[\]]+[)\]]|[°º˚][cf]?|deg(?:rees?)?|rad(?:ians?)?|(?:wt|vol|mol)?[. -]{0,2}%"
    r"|[mµμ]?[lmg]|min|h|days?|[a-zµμ]{1,4} ?/ ?(?:100 ?)?[a-z]{1,3}[²³23]?"
)
_RULE = re.compile(r":-+:?|-+:|[-=]{3,}")  # of a Markdown table
_BRACKETED = re.compile(r"[(\[].*[)\]]\S*")


@dataclass
class Layout:
    headers: list[str]  # blank where there is none
    body_start: int
    header_row: int | None = None
    roles: dict[int, str] = field(default_factory=dict)  # what the columns hold, where there is no header
    skipped_data: list[int] = field(default_factory=list)  # rows above the table that may be more than a title
    title: str = ""  # the lone cell above the header

    @property
    def has_hansen_columns(self) -> bool:
        return _columns_named(self.headers).union(self.roles.values()).issuperset(HANSEN)


def number_places(row: Row) -> set[int]:
    return {place for place, cell in enumerate(row[:HEAD_COLUMNS]) if cell and is_number(cell)}


def is_types_or_units(row: Row) -> bool:
    """Whether the row says nothing but what kind of value each column holds."""
    cells = [cell for cell in row[:HEAD_COLUMNS] if not _is_blank(cell)]
    is_kind = all(_TYPE.fullmatch(cell[:40]) or _UNIT.fullmatch(cell[:40]) for cell in cells)
    return is_kind and not all(map(_is_blank, row[1:HEAD_COLUMNS])) and not number_places(row)


def with_neighbours(rows: Sequence[Row], header_row: int) -> Layout:
    layout = Layout(list(rows[header_row]), header_row + 1, header_row)
    if header_row:
        _join_row_above(layout, rows[header_row - 1])
    while layout.body_start < len(rows) and _join_row_below(layout, rows[layout.body_start :]):
        layout.body_start += 1
    return layout


def _is_blank(cell: str) -> bool:
    return cell.strip("[]()").lower() in MISSING


def _columns_named(cells: Iterable[str]) -> set[str]:
    return {meaning.column for cell in cells if (meaning := meaning_of(cell))}


def _join_row_above(layout: Layout, above: Row) -> None:
    """It may hold units, the text of a header merged over two rows, or the groups that tell repeated headers apart."""
    if is_types_or_units(above) or any(map(_is_unit_of, above, layout.headers)):
        _add_units(layout, above)
        return
    if sum(map(bool, above)) < 2:
        return
    repeats, is_library, group = Counter(layout.headers), layout.has_hansen_columns, ""
    for place, (cell, header) in enumerate(zip(chain(above, repeat("")), layout.headers, strict=False)):
        meaning, group = meaning_of(header), cell or group
        if not header:
            layout.headers[place] = cell if meaning_of(cell) else ""
        elif with_unit := _with_unit_of(group, header):
            layout.headers[place] = with_unit
        elif repeats[header] > 1 and group and not is_library and not (meaning and meaning.certainty == SURE):
            layout.headers[place] = f"{group} {header}"


def _join_row_below(layout: Layout, rows: Sequence[Row]) -> bool:
    """Take in the first of the rows if it holds no data."""
    row = rows[0]
    if _numbers_replicates(row, layout.headers):
        _add_lower_half(layout, row, holds_hansen=False)
        return True
    if not any(row) or number_places(row):
        return False
    if all(_RULE.fullmatch(cell) for cell in row if cell):
        return True
    is_unitless = not row[0] and all(cell.strip("[]()") in ("", "-", "–") for cell in row)
    holds_hansen = _columns_named(row).issuperset(HANSEN)
    if not holds_hansen and (is_unitless or is_types_or_units(row) or any(map(_is_unit_of, row, layout.headers))):
        _add_units(layout, row)
        return True
    numbered = number_columns(rows[1:])
    worded = {place for place, cell in enumerate(row) if not _is_blank(cell) and not re.match(r"[<>≤≥~ ]*\d", cell)}
    if not layout.has_hansen_columns and (holds_hansen or (not row[0] and len(numbered & worded) > 1)):
        _add_lower_half(layout, row, holds_hansen=holds_hansen)
        return True
    if not row[0] and worded and worded <= numbered and not holds_hansen:
        _add_units(layout, row)
        return True
    if not holds_hansen and len(numbered) >= len(HANSEN) and numbered <= worded and not _is_substance(row[0]):
        layout.skipped_data.append(layout.body_start)
        return True
    return False


def _numbers_replicates(row: Row, headers: Row) -> bool:
    """Such as 1, 2, 3 below a header that is merged over three columns."""
    count, expected = 0, []
    for header in headers[: len(row)]:
        count = 1 if header else count + 1
        expected.append(str(count))
    return "2" in row and not row[0] and all(cell in ("", number) for cell, number in zip(row, expected, strict=False))


def number_columns(rows: Sequence[Row]) -> set[int]:
    """The places at which most of the first rows have a number."""
    filled = [row for row in rows[:_JUDGED_ROWS] if any(row)]
    counts = Counter(place for row in filled for place in number_places(row))
    return {place for place, count in counts.items() if 2 * count > len(filled)}


def _is_substance(name: str) -> bool:
    from screen._reading.values.directory import is_known

    return is_known(name)


def _is_unit_of(cell: str, header: str) -> bool:
    meaning = meaning_of(header)
    return bool(meaning and find_unit(cell[:200], meaning.column))


def _with_unit_of(group: str, header: str) -> str | None:
    """The header with its group's unit, if it has none and that one suits it."""
    unit = _BRACKETED.search(group[:200])
    meaning = meaning_of(f"{header} {unit[0]}") if unit else None
    return f"{header} {unit[0]}" if unit and meaning and meaning.unit and not meaning.remark else None


def _add_units(layout: Layout, row: Row) -> None:
    # The carried columns of a library keep their plain names, by which a screen asks for them.
    is_library = layout.has_hansen_columns
    for place, (header, cell) in enumerate(zip(layout.headers, row, strict=False)):
        if _is_blank(cell) or _TYPE.fullmatch(cell):
            continue
        meaning = meaning_of(header)
        if not header:
            layout.headers[place] = cell
        elif meaning and meaning.column in UNITS:
            layout.headers[place] = f"{header} ({cell})"
        elif not meaning and not is_library and _UNIT.fullmatch(cell):
            layout.headers[place] = f"{header} ({cell.strip('[]()')})"


def _add_lower_half(layout: Layout, row: Row, *, holds_hansen: bool) -> None:
    """The upper half names a group of columns once, and may give their unit."""
    group = ""
    for place, (header, cell) in enumerate(zip(layout.headers, row, strict=False)):
        group = header or group
        if _is_blank(cell):
            continue
        if with_unit := _with_unit_of(group, cell):
            layout.headers[place] = with_unit
        elif holds_hansen:
            layout.headers[place] = cell if meaning_of(cell) or not header else header
        else:
            layout.headers[place] = f"{group} {cell}".strip()
