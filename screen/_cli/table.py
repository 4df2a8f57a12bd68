"""Lay a table out for a terminal: units in the header, numbers never cut, and no line beyond the edge."""

import math
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile, zip_longest
from typing import Any, NamedTuple

import polars as pl
from rich.cells import cell_len, chop_cells
from rich.console import Console
from rich.text import Text

from screen._cli.messages import printable
from screen._substances.columns import SYMBOLS, UNITS
from screen._substances.hazards import LEVELS
from screen._substances.verdicts import VERDICTS

_DECIMALS = {"°": 1, "°C": 1, "mN/m": 1, "mJ/m²": 1, "MPa^0.5": 2, "cm³/mol": 1, "%": 1}
_GAP = 2
_LEAST_TEXT = 10
_WHOLE_WORD = 24  # a longer word may be broken
_SHORT_WORD = 16  # the same, where that keeps the table in one piece
_KEYS = ("rank", "step", "name", "solid", "liquid")
# Numbers that may come as text, such as "none" or "<0.01".
_RIGHT_ALIGNED = ("liquid_flash_point", "liquid_evaporation_rate")
# Colour only stresses a word. Unknown gets as much as high, and low gets none: it may still burn.
_HAZARD_STYLES = {"severe": "bold red", "high": "yellow", "unknown": "yellow"}
_VERDICT_STYLES = {"dissolves": "cyan", "dissolves hot": "cyan", "attacks": "magenta", "resists": "green"}

Headings = Mapping[str, Sequence[str]]


class _Column(NamedTuple):
    name: str
    heading: list[str]
    cells: list[str]
    is_number: bool
    styles: Mapping[str, str]

    @property
    def full_width(self) -> int:
        return max(map(cell_len, [*self.heading, *self.cells]))

    def least_width(self, longest_word: int) -> int:
        if self.is_number or self.styles:
            return self.full_width
        word = max((cell_len(word) for cell in self.cells for word in cell.split()), default=0)
        return min(self.full_width, max(_LEAST_TEXT, min(word, longest_word), *map(cell_len, self.heading)))


def print_table(
    frame: pl.DataFrame, units: Mapping[str, str], footer: str, title: str = "", headings: Headings | None = None
) -> None:
    """The first line of the title is bold. `headings` replace those made from the columns' names."""
    console = Console(highlight=False)
    for place, line in enumerate(title.split("\n") if title else ()):
        console.print(_wrapped(line, console.width), style="" if place else "bold")
    columns = _columns(frame, units, headings or {})
    blocks = _blocks(columns, console.width)
    drawn = [Text("\n").join(_lines(block, console.width)) for block in blocks]
    # On a very narrow terminal, a line that wraps is better than a number cut short.
    console.width = max(console.width, *(_span(block, _SHORT_WORD) for block in blocks))
    console.print(Text("\n\n").join(drawn), soft_wrap=True)
    if footer:
        console.print(Text("\n").join(_wrapped(line, console.width) for line in footer.split("\n")), style="dim")


def fits(frame: pl.DataFrame, units: Mapping[str, str], headings: Headings, name_room: int) -> bool:
    """Whether the table stays in one piece, with no text folded that is at most `name_room` long."""
    columns = _columns(frame, units, headings)
    widths = [max(column.least_width(_SHORT_WORD), min(column.full_width, name_room)) for column in columns]
    return sum(widths) + _GAP * (len(widths) - 1) <= Console().width


def _wrapped(line: str, width: int) -> Text:
    """A line that is too long breaks first between its clauses."""
    clauses = [line] if cell_len(line) <= width else re.split(r"(?<=[.;]) (?=[A-Z]|typical)", line)
    folded = (textwrap.fill(printable(part), width, break_long_words=False, break_on_hyphens=False) for part in clauses)
    return Text("\n".join(folded))


def _columns(frame: pl.DataFrame, units: Mapping[str, str], headings: Headings) -> list[_Column]:
    return [
        _column(column, units.get(column.name) or UNITS.get(column.name, ""), headings.get(column.name))
        for column in frame
    ]


def _span(columns: Sequence[_Column], longest_word: int) -> int:
    return sum(column.least_width(longest_word) + _GAP for column in columns) - _GAP


def _blocks(columns: list[_Column], room: int) -> list[list[_Column]]:
    """A table that is too wide continues below, and repeats the columns that tell its rows apart."""
    keys = list(takewhile(lambda column: column.name in _KEYS, columns)) or columns[:1]
    spare = room - _span(keys, _WHOLE_WORD)
    if _span(columns, _SHORT_WORD) <= room or spare < _LEAST_TEXT + _GAP:
        return [columns]
    blocks, used = [list(keys)], 0
    for column in columns[len(keys) :]:
        width = column.least_width(_WHOLE_WORD) + _GAP
        if used and used + width > spare:
            blocks.append(list(keys))
            used = 0
        blocks[-1].append(column)
        used += width
    return blocks


def _widths(columns: list[_Column], room: int) -> list[int]:
    """Spare room goes first to keeping words whole, and then to keeping cells on one line."""
    widths = [column.least_width(_SHORT_WORD) for column in columns]
    spare = room - _span(columns, _SHORT_WORD)
    for wanted in ([column.least_width(_WHOLE_WORD) for column in columns], [column.full_width for column in columns]):
        while spare > 0 and (cramped := [at for at, width in enumerate(widths) if width < wanted[at]]):
            widths[min(cramped, key=widths.__getitem__)] += 1
            spare -= 1
    return widths


def _lines(columns: list[_Column], room: int) -> Iterator[Text]:
    widths = _widths(columns, room)

    def line(parts: Sequence[str], style: str = "") -> Text:
        pieces: list[str | tuple[str, str]] = []
        for part, column, width in zip(parts, columns, widths, strict=True):
            padding = " " * (width - cell_len(part))
            cell = (part, colour) if (colour := column.styles.get(part.removesuffix("?"))) and not style else part
            pieces += [padding, cell, " " * _GAP] if column.is_number else [cell, padding + " " * _GAP]
        whole = Text.assemble(*pieces, style=style)
        whole.rstrip()
        return whole

    from_below = zip_longest(*(reversed(column.heading) for column in columns), fillvalue="")
    yield from (line(parts, "bold") for parts in reversed(list(from_below)))
    yield Text("─" * (sum(widths) + _GAP * (len(widths) - 1)))
    for row in zip(*(column.cells for column in columns), strict=True):
        yield from map(line, zip_longest(*map(_folded, row, widths), fillvalue=""))


def _folded(cell: str, width: int) -> list[str]:
    """Lines that end at a space or, as chemical names are long, at a hyphen."""
    if cell_len(cell) <= width:
        return [cell]
    lines = [""]
    for piece in re.findall(r"-*[^ -]*-* *", cell.strip()):
        if cell_len((lines[-1] + piece).rstrip()) <= width:
            lines[-1] += piece
        elif piece.strip():
            lines += chop_cells(piece, width)
    return [line.rstrip() for line in lines if line.strip()]


def _column(column: pl.Series, unit: str, heading: Sequence[str] | None) -> _Column:
    name, styles = column.name, _styles(column)
    if styles is _HAZARD_STYLES:
        column = column.fill_null("unknown")
    lines = [*(heading or _heading_lines(printable(name))), *([unit] if unit else [])]
    return _Column(name, lines, _cells(column, unit), column.dtype.is_numeric() or name in _RIGHT_ALIGNED, styles)


def _styles(column: pl.Series) -> Mapping[str, str]:
    """By the words in a column, since a grid of verdicts is headed by names and a user's `hazard` may be anything."""
    if column.dtype != pl.String:
        return {}
    words = set(column.drop_nulls().str.strip_suffix("?"))
    if column.name.endswith("hazard") and words <= {*LEVELS, "unknown"}:
        return _HAZARD_STYLES
    return _VERDICT_STYLES if words and words <= {*VERDICTS, ""} else {}


def _heading_lines(name: str) -> list[str]:
    """A long heading in two lines, split at the underscore nearest its middle."""
    quantity, _, solid = name.partition("_")
    if solid and quantity in ("red", "verdict"):
        return [SYMBOLS.get(quantity, quantity), solid]
    cuts = [at for at, letter in enumerate(name) if letter == "_"]
    if len(name) <= 10 or not cuts:
        return [SYMBOLS.get(name, name)]
    cut = min(cuts, key=lambda at: abs(2 * at - len(name)))
    return [SYMBOLS.get(half, half.replace("_", " ")) for half in (name[:cut], name[cut + 1 :])]


def _cells(column: pl.Series, unit: str) -> list[str]:
    is_ratio = column.name.removeprefix("attack_").partition("_")[0] in ("red", "chi", "margin")
    decimals = _DECIMALS.get(unit, 2 if is_ratio else None)
    if decimals is None and column.dtype.is_float():
        largest: Any = column.abs().max()
        decimals = max(0, 3 - math.floor(math.log10(largest))) if largest and math.isfinite(largest) else 0
        decimals = min(decimals, 3) if largest and largest >= 0.1 else decimals

    def spell(value: Any) -> str:
        if value is None:
            return "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, float):
            return (
                f"{value:z.{decimals}f}"
                if value == 0 or unit in _DECIMALS or abs(value) >= 10.0 ** -(decimals or 0)
                else f"{value:.1g}"
            )
        return printable(str(value))

    return [spell(value) for value in column]
