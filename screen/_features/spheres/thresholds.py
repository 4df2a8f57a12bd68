"""Scores that are figures, such as a swelling or a solubility, and the threshold that makes a solvent good."""

import operator
import re
from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from screen._features.spheres.words import goodness, spelled
from screen._reading.measurements import cell_error
from screen._reading.values.cells import as_text
from screen._reading.values.measured import measured_numbers
from screen._runtime.errors import InputError, quoted
from screen._substances.library import Library

_SIGNS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
_THRESHOLD = re.compile(r"([<>]=?)\s*([-+]?(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+)(?:e[-+]?[0-9]+)?)\s*%?")
_BOUND = r"^\s*([<>≤≥])=?\s*"
_UNIT = r"[0-9)]\s*([%\p{L}][%\p{L}/ ]*)$"


class Threshold(NamedTuple):
    sign: str
    value: float

    @property
    def high_is_good(self) -> bool:
        return self.sign.startswith(">")

    def passes(self, figures: pl.Series) -> pl.Series:
        return _SIGNS[self.sign](figures, self.value)

    def __str__(self) -> str:
        return f"{self.sign} {self.value:g}"


def threshold_in(good: object) -> Threshold | None:
    text = good[0] if isinstance(good, list | tuple) and len(good) == 1 else good
    if not isinstance(text, str) or not re.match(_BOUND, text):
        return None
    found = _THRESHOLD.fullmatch(text.strip().lower().replace("≥", ">=").replace("≤", "<="))
    if found is None:
        raise InputError(f"Cannot read the threshold {quoted(text)}. Write a sign and one number, as in --good '>50'.")
    return Threshold(found[1], float(found[2].replace(",", ".")))


def read_figures(library: Library, columns: Sequence[str]) -> pl.DataFrame:
    """One column after another: the `figure`, the `bound` of a cell such as <0.1, and whether a word `says_good`."""
    return pl.concat(_figures(library, column) for column in columns)


def _figures(library: Library, column: str) -> pl.DataFrame:
    text = as_text(library.table[column])
    words = pl.Series(map(spelled, text), dtype=pl.String)
    # Among figures, a dash is a blank.
    known = {word: good for word, good in goodness(set(words.drop_nulls())).items() if word.strip("-–−")}
    says_good = words.replace_strict(known, default=None, return_dtype=pl.Boolean)
    bare = text.str.replace(_BOUND, "").set(words.is_null() | says_good.is_not_null(), None)
    # Cells may repeat their unit, but there is no converting one into another.
    unit = bare.str.extract(_UNIT).drop_nulls().head(1).to_list()
    values, _, unreadable = measured_numbers(bare, "|".join(map(pl.escape_regex, unit)))
    for row in unreadable.head(1):
        problem = f"holds {quoted(text[row])}. Give one figure, in the unit of the others, or leave the cell empty."
        raise cell_error(library, row, column, problem)
    bound = text.str.extract(_BOUND).replace({"≤": "<", "≥": ">"})
    return pl.DataFrame({"figure": values, "bound": bound, "says_good": says_good})


def judged(library: Library, columns: Sequence[str], figures: pl.DataFrame, threshold: Threshold) -> pl.Series:
    """Whether each test is good. A cell such as <5 must lie wholly on one side."""
    figure, bound = figures["figure"], figures["bound"]
    straddles = ((bound == "<") & (figure > threshold.value)) | ((bound == ">") & (figure < threshold.value))
    for place in straddles.arg_true().head(1):
        column, row = columns[place // len(library)], place % len(library)
        problem = (
            f"holds {quoted(library.table[column][row])}, which may or may not be {threshold}. Move the threshold."
        )
        raise cell_error(library, row, column, problem)
    by_bound = (bound == ">") == threshold.high_is_good
    return by_bound.fill_null(threshold.passes(figure)).fill_null(figures["says_good"])
