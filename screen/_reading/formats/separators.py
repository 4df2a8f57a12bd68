"""Tell what separates the cells of a text file."""

import csv
import re
from collections import Counter
from itertools import islice

from screen._reading.formats.layout import HEAD_ROWS, header_score, header_weight, tidy_row
from screen._reading.values.cells import CAS_PATTERN
from screen._reading.values.numbers import is_number
from screen._substances.reading import Reading

# The comma comes last, since names and decimals hold commas too.
SEPARATOR_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}
NO_SEPARATOR = "\x1f"

_LOCANTS = re.compile(r"(?<![\w.])(?:\d{1,2}|N)'?(?:,(?:\d{1,2}|N)'?){1,20}-(?=[A-Za-z(\[])")


def find_separator(lines: list[str], reading: Reading) -> str:
    """The separator under which a header appears, or else under which the rows are even."""
    present = [separator for separator in SEPARATOR_NAMES if any(separator in line for line in lines)]
    if present and header_score(_split(lines[:1], present[-1])[0], reading) >= 3:
        return present[-1]
    ranks = {separator: _rank(lines, separator, reading) for separator in present}
    best = max(ranks, key=ranks.__getitem__, default=NO_SEPARATOR)
    return best if any(ranks.get(best, ())) else NO_SEPARATOR


def spaces_to_tabs(text: bytes, lines: list[str], reading: Reading) -> bytes | None:
    """For columns lined up with spaces, as programs print them. None if the text is no such table."""
    header = next((line for line in lines[:20] if header_score(line.split(), reading) >= 3), None)
    if header is None:
        return None
    gap = rb" {2,}" if len(re.split(" {2,}", header.strip())) >= 3 else rb" +"
    rows = [re.split(gap, line.strip()) for line in text.split(b"\n")]
    width = len(re.split(gap, header.strip().encode()))
    for place in range(lines.index(header), len(rows)):
        # With spaces, nothing shows which cell of a short row is the empty one.
        if any(rows[place]) and len(rows[place]) != width:
            raise reading.error(
                f"its columns are set apart by spaces, and row {place + 1} has {len(rows[place])} where the header has "
                f"{width}. Separate them with tabs or commas."
            )
    return b"\n".join(map(b"\t".join, rows))


def _split(lines: list[str], separator: str) -> list[list[str]]:
    try:
        rows = list(islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), HEAD_ROWS))
    except csv.Error:
        rows = [line.split(separator) for line in lines[:HEAD_ROWS]]
    return [tidy_row(row[:100]) for row in rows]


def _rank(lines: list[str], separator: str, reading: Reading) -> tuple[int, bool]:
    if separator == ",":
        lines = [_LOCANTS.sub("", line) for line in lines]
    rows = [row for row in _split(lines, separator) if any(row)]
    split_rows = [row for row in rows if len(row) > 1]
    if not split_rows:
        return 0, False
    score = max(header_weight(row, reading) for row in split_rows)
    if header_score(split_rows[0], reading):
        # Captions do not make the table below them uneven.
        rows = rows[rows.index(split_rows[0]) :] if len(split_rows) > 2 else rows
    even_rows = Counter(map(len, split_rows)).most_common(1)[0][1]
    with_values = sum(any(is_number(cell) or re.match(CAS_PATTERN, cell) for cell in row[1:]) for row in split_rows)
    # A list of names such as "ethanol, 2-butoxy" must stay whole.
    is_table = even_rows == len(rows) > 1 or 2 * with_values >= len(rows)
    return score if score > 1 or is_table or len(rows[0]) > 1 else 0, is_table
