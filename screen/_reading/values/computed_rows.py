"""Rows of means and spreads that bear no label that we know, told by their arithmetic."""

import math
import re
from collections.abc import Callable, Sequence
from statistics import fmean

import polars as pl

from screen._reading.values.cells import as_text

_LONGEST_SHEET = 5000  # a longer table is no hand-kept sheet
_MOST_REPLICATES = 30
_NUMBER = re.compile(r"[0-9]+(?:[.,]([0-9]+))?")

_Row = Sequence[str | None]
_Figures = dict[int, tuple[float, float]]  # by place: a number, and how far its rounding may have moved it


def computed_rows(table: pl.DataFrame) -> dict[int, str]:
    """By position, what each such row is.

    A drop may equal the mean of the others by chance. So the row must also lack the label that those have, or have
    their standard deviation below it.
    """
    if table.height > _LONGEST_SHEET:
        return {}
    rows = pl.DataFrame([as_text(column) for column in table]).rows()
    figures = list(map(_figures, rows))
    found: dict[int, str] = {}
    start = 0
    for row in range(2, len(rows)):
        is_unlabelled = _lacks_a_label(rows[row], rows[row - 2 : row])
        if row < start or not (is_unlabelled or _are_numbers_alone(rows[row - 2 : row + 2])):
            continue
        for first in range(row - 2, max(start, row - _MOST_REPLICATES) - 1, -1):
            above = figures[first:row]
            if not _sums_up(figures[row], above, fmean):
                continue
            has_spread = any(_sums_up(below, above, sd) for below in figures[row + 1 : row + 2] for sd in _DEVIATIONS)
            if has_spread or _lacks_a_label(rows[row], rows[first:row]):
                found |= {row: "the mean of the rows above"} | ({row + 1: "their SD"} if has_spread else {})
                start = row + 1 + has_spread
                break
    return found


def _figures(row: _Row) -> _Figures:
    return {
        place: (float(found[0].replace(",", ".")), 0.501 * 10.0 ** -min(len(found[1] or ""), 6))
        for place, cell in enumerate(row)
        if cell and (found := _NUMBER.fullmatch(cell))
    }


def _are_numbers_alone(rows: Sequence[_Row]) -> bool:
    return all(not cell or _NUMBER.fullmatch(cell) for row in rows for cell in row)


def _lacks_a_label(row: _Row, above: Sequence[_Row]) -> bool:
    """Before its numbers it has a blank where they all have something, or a word where they have a count."""
    for place, cell in enumerate(row):
        cells = [earlier[place] for earlier in above]
        if cell and _NUMBER.fullmatch(cell):
            return False
        if all(cells) and (not cell or _are_numbers_alone([cells])):
            return True
        if cell and cell != cells[-1]:
            return False
    return False


def _sums_up(row: _Figures, above: Sequence[_Figures], summary: Callable[[list[float]], float]) -> bool:
    if not all(row.keys() <= earlier.keys() for earlier in above):
        return False
    is_telling = False
    for place, (value, rounding) in row.items():
        values = [earlier[place][0] for earlier in above]
        if abs(summary(values) - value) > rounding:
            return False
        is_telling |= max(values) - min(values) > 2 * rounding
    return is_telling


def _squares(values: list[float]) -> float:
    mean = fmean(values)
    return sum((value - mean) ** 2 for value in values)


# Of a sample, and of a population.
_DEVIATIONS: list[Callable[[list[float]], float]] = [
    lambda values: math.sqrt(_squares(values) / (len(values) - 1)),
    lambda values: math.sqrt(_squares(values) / len(values)),
]
