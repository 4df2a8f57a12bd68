"""Two tables of measurements beside each other, of which one would be lost or take the other's names."""

import re
from itertools import pairwise

from screen._reading.headers.spellings import meaning_of, plain
from screen._reading.raw_table import RawTable
from screen._reading.values.cells import as_text
from screen._runtime.errors import quoted
from screen._substances.reading import Reading


def refuse_tables_side_by_side(raw: RawTable, reading: Reading) -> None:
    """They show as a column of names and its neighbour, both headed again further right, with other names."""
    last_words = {column: re.findall(r"\w+", plain(raw.header(column)))[-1:] for column in raw.table.columns}
    firsts: dict[tuple[str, ...], str] = {}
    for column, neighbour in pairwise(raw.table.columns):
        meaning = meaning_of("".join(last_words[column]))
        if meaning and meaning.column in ("name", "liquid") and last_words[neighbour] not in ([], last_words[column]):
            first = firsts.setdefault((*last_words[column], *last_words[neighbour]), column)
            if not as_text(raw.table[first]).equals(as_text(raw.table[column])):
                raise reading.error(
                    f"a second table begins at the column {quoted(raw.header(column))}, beside the first. "
                    "Put it below the first, and name its solid in a column if that is another."
                )
