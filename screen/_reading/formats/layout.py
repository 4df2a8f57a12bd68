"""Find the table in a grid of cells: below its titles, with a header of one or two rows, or with none."""

import re
from collections.abc import Sequence

import polars as pl

from screen._reading.formats.header_rows import (
    HEAD_COLUMNS,
    Layout,
    Row,
    is_types_or_units,
    number_columns,
    number_places,
    with_neighbours,
)
from screen._reading.headers.hansen_family import unlabelled_family
from screen._reading.headers.spellings import letters, meaning_of, plain
from screen._reading.raw_table import unique_names
from screen._reading.values.cells import CAS_PATTERN, holds_cas_numbers, holds_text
from screen._reading.values.numbers import MISSING
from screen._substances.columns import HANSEN
from screen._substances.reading import Reading

HEAD_ROWS = 200  # the header is looked for in this many rows
_TITLE_ROWS = 20  # a better header may follow a good one by this many rows
_NUMBERED_SUBSTANCE = re.compile(r"(?i)(?!name|cas)[a-z]+ ?[0-9]+")  # "Polymer 1" is more often a row than a column
_MEASURED = re.compile(r"(?i)(?:test |contact )?(?:results?|angles?|theta|θ|solubility|swelling|rating|outcome)\b")


def tidy_row(cells: Sequence[str | None]) -> list[str]:
    return [" ".join(re.sub("[\0\u200b\ufeff]", "", cell).split()) if cell else "" for cell in cells]


def header_score(row: Row, reading: Reading) -> int:
    """How many different columns the row names."""
    mapped = {letters(plain(header)) for header in reading.mapping.values() if header}
    words = [cell for cell in row[:HEAD_COLUMNS] if cell and not cell[0].isdigit()]
    meanings = (meaning_of(cell) for cell in words if not _NUMBERED_SUBSTANCE.fullmatch(cell))
    named = {meaning.column for meaning in meanings if meaning}
    if mapped:
        named |= {cell for cell in words if letters(plain(cell[:200])) in mapped}
    # A substance may well be called "polymer".
    return 0 if len(named) == 1 and _numbers_in(row) >= len(HANSEN) and not _counts_replicates(row) else len(named)


def header_weight(row: Row, reading: Reading) -> int:
    """The score, with a word for what was measured, and without the entries of a caption such as `Density, 1.19`."""
    if not _counts_replicates(row) and 0 < _numbers_in(row) < len(HANSEN):
        entries = {place - 1 for place in number_places(row)} - {0}
        row = ["" if place in entries else cell for place, cell in enumerate(row)]
    score = header_score(row, reading)
    return score + (score > 0 and any(_MEASURED.match(cell) for cell in row[1:HEAD_COLUMNS]))


def _counts_replicates(row: Row) -> bool:
    """Such as `Sample, 1, 2, 3`, or `Sample, 1, 2, 1, 2` below two liquids."""
    numbers = [row[place] for place in sorted(number_places(row))]
    counts = [str(count) for count in range(1, len(set(numbers)) + 1)]
    return len(counts) > 1 and numbers == counts * (len(numbers) // len(counts))


def find_layout(rows: Sequence[Row], reading: Reading) -> Layout:
    """`rows` are the first rows of the grid, tidied."""
    filled = [sum(map(bool, row)) for row in rows]
    if not any(filled):
        return Layout([], len(rows))
    header_row = _named_header(rows, filled, reading)
    if header_row is None:
        first = _first_of_table(rows, filled)
        if not _is_header(rows[first], rows[first + 1 :]):
            return _without_header(rows, first)
        header_row = first
    layout = with_neighbours(rows, header_row)
    layout.title = next((max(row) for row in rows[:header_row][-1:] if sum(map(bool, row)) == 1), "")
    layout.skipped_data[:0] = [place for place in range(header_row) if _numbers_in(rows[place]) >= 2]
    return layout


def _first_of_table(rows: Sequence[Row], filled: Sequence[int]) -> int:
    """Where no word is known: the first row of the usual width, unless that turns out to be a caption."""
    usual = sorted(filter(None, filled))[sum(map(bool, filled)) // 2]
    places = [place for place, count in enumerate(filled) if count and not is_types_or_units(rows[place])] or [0]
    first = next((place for place in places if 2 * filled[place] > usual or _numbers_in(rows[place])), places[0])
    heads = [place for place in places if first <= place <= _TITLE_ROWS and _heads_numbers(rows, place)]
    if _is_header(rows[first], rows[first + 1 :]):
        heads = [place for place in heads if place > first and _is_new_table(rows, first, place)]
    return heads[0] if heads else first


def _is_new_table(rows: Sequence[Row], first: int, place: int) -> bool:
    """Whether the rows from `first` hold fewer numbers than those below `place`, as the entries of a caption do."""
    is_wider = len(number_columns(rows[place + 1 :])) > max(map(_numbers_in, rows[first:place]))
    return is_wider and (not any(rows[place - 1]) or not any(any(row[2:]) for row in rows[first:place]))


def _heads_numbers(rows: Sequence[Row], place: int) -> bool:
    """Whether the row has words over the numbers that follow, and no row above it is one of their kind."""
    below = next((row for row in rows[place + 1 : place + 4] if not is_types_or_units(row)), [])
    numbers = number_places(below)
    worded = {at for at, cell in enumerate(rows[place]) if cell.lower() not in MISSING}
    if not numbers or not numbers - {0} <= worded or _numbers_in(rows[place]):
        return False
    is_set_apart = place > 0 and not any(rows[place - 1]) and not any(map(_is_substance, rows[:place]))
    return is_set_apart or not any(_is_like(row, below) for row in rows[:place])


def _is_like(row: Row, other: Row) -> bool:
    return bool(number_places(row) & number_places(other)) and sum(map(bool, row)) == sum(map(bool, other))


def _numbers_in(row: Row) -> int:
    return len(number_places(row))


def _is_substance(row: Row) -> bool:
    """Numbers with a name; without one they may be the centre of a sphere, noted above the table."""
    return len(HANSEN) <= _numbers_in(row) < sum(map(bool, row))


def _named_header(rows: Sequence[Row], filled: Sequence[int], reading: Reading) -> int | None:
    """The row that names the most columns; of equals, the fullest, one right above numbers, and then the first."""
    best, best_rank = None, (0, 0, False)
    for place, row in enumerate(rows):
        score = header_weight(row, reading)
        rank = score, filled[place], score > 0 and _heads_numbers(rows, place)
        if rank > best_rank and (rank[0] > 1 or (rank[0] == 1 and _one_word_is_a_header(rows, filled, place))):
            best, best_rank = place, rank
        elif best is not None and best_rank[0] > 1 and (place > best + _TITLE_ROWS or _is_substance(row)):
            break
    return best


def _one_word_is_a_header(rows: Sequence[Row], filled: Sequence[int], place: int) -> bool:
    """Not when it stands alone above rows of numbers, as a title does, or among other rows like its own."""
    if filled[place] > 1:
        return filled[place] > max(filled[:place], default=0) or _heads_numbers(rows, place)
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
    from screen._reading.values.directory import is_known

    return not is_known(words[0])


def _without_header(rows: Sequence[Row], first: int) -> Layout:
    """Name, δD, δP, δH and perhaps a score; or a name and perhaps a score."""
    body = [row for row in rows[first:] if any(row)]
    width = max(map(len, body))
    names = unique_names([""] * min(width, HEAD_COLUMNS))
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
