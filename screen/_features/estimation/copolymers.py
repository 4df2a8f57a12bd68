"""Copolymers whose units or fractions stand in columns of their own, joined into one text a row: A.B|0.75|0.25|mol."""

import re
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from screen._runtime.errors import counted, notice, quoted

_WORD = re.compile(r"[A-Z]{2,}(?![a-z])|[A-Z]?[a-z]+|[A-Z]|\d+|%")
_PLACES = {mark: place for marks in ("123456", "abcd") for place, mark in enumerate(marks)}
_SHARE_WORDS = {"fraction", "fractions", "frac", "ratio", "ratios", "composition", "comp", "content"}
_PERCENT_WORDS = {"%", "percent", "percentage", "pct"}
_BASES = {"wt": {"wt", "weight", "mass", "w"}, "vol": {"vol", "volume"}, "mol": {"mol", "mole", "molar", "x", "f", "c"}}
_IDLE_WORDS = {"copoly", "copolymer", "monomer", "monomers", "comonomer", "mono", "unit", "units", "list", "of", "in"}
_NUMBER = re.compile(r"-?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?", re.IGNORECASE)
_SEVERAL_UNITS = re.compile(r"\*.*\*.*[.,;].*\*.*\*|\{[^;]*,")


@dataclass
class CopolymerColumns:
    units: list[str]  # just `smiles`, unless each unit has a column
    shares: dict[int, str] = field(default_factory=dict)  # by the place of their unit
    listed_shares: str | None = None  # all in one cell
    basis: str = "mol"
    in_percent: bool = False
    _parts_alone: int = 0  # rows with one unit, which their fraction says is not the whole

    def structures(self, table: pl.DataFrame) -> pl.Series:
        units = [table[name].cast(pl.String) for name in self.units]
        columns = [self.listed_shares] if self.listed_shares else list(self.shares.values())
        if len(units) == 1 and not columns:
            return units[0]
        shares = zip(*(table[name].to_list() for name in columns), strict=True) if columns else [()] * table.height
        return pl.Series(map(self._text, zip(*units, strict=True), shares), dtype=pl.String)

    def announce(self) -> None:
        if self._parts_alone:
            column = quoted(self.listed_shares or next(iter(self.shares.values())))
            notice(
                f"Estimated as homopolymers, whatever {column} says: {counted(self._parts_alone, 'row')} with one "
                "repeat unit. A copolymer needs all its units in one row, as in 75% A + 25% B."
            )

    def _text(self, units: tuple[str | None, ...], cells: tuple[Any, ...]) -> str | None:
        places = [place for place, unit in enumerate(units) if unit and unit.strip()]
        text = ".".join(str(units[place]).strip() for place in places)
        if "%" in re.sub(r"%\d", "", text) or "|" in text:  # it has fractions of its own
            return text
        if self.listed_shares:
            shares = _listed(cells[0])
        else:
            given = {place: _listed(cell, single=True) for place, cell in zip(self.shares, cells, strict=True)}
            # Within one cell, a dot or a comma stands between two units.
            wanted = places if len(places) > 1 else range(len(re.findall("[.,]", text)) + 1)
            in_percent = self.in_percent or "%" in str(cells)
            shares = _completed([next(iter(given.get(place, ())), None) for place in wanted], in_percent)
        if len(places) < 2 and not _SEVERAL_UNITS.search(text):
            is_part = any(share not in (0, 1, 100) for share in shares)
            self._parts_alone += is_part and ("*" in text or "{" in text)
            return text or None
        return "|".join([text, *map(repr, shares), self.basis]) if shares else text


def copolymer_columns(sample: pl.DataFrame) -> CopolymerColumns:
    """What the headers and first rows of a library say."""
    units: dict[int, str] = {}
    by_basis: dict[str, CopolymerColumns] = {}
    for column in sample:
        words = [word.lower() for word in _WORD.findall(column.name)]
        marks = [word for word in words[1:] if word in _PLACES]
        place = _PLACES[marks[-1]] if marks else 1 if "comonomer" in words else None
        stem = set(words[:1]) | set(words[1:]) - set(marks)
        if place is not None and _holds_repeat_units(column):
            units.setdefault(place, column.name)
        elif _names_shares(stem, place):
            basis = next((basis for basis, signs in _BASES.items() if stem & signs), "mol")
            found = by_basis.setdefault(basis, CopolymerColumns([], basis=basis))
            found.in_percent |= bool(stem & _PERCENT_WORDS)
            if place is not None:
                found.shares.setdefault(place, column.name)
            found.listed_shares = None if found.shares else found.listed_shares or column.name
    columns = next((by_basis[basis] for basis in ("mol", "wt", "vol") if basis in by_basis), CopolymerColumns([]))
    if "smiles" in sample:
        # Without fractions, a second structure may be anything: the other polymer of a blend, say.
        units = {0: "smiles"} | (units if by_basis and 0 not in units else {})
    columns.units = [units[place] for place in sorted(units)]
    return columns


def _holds_repeat_units(column: pl.Series) -> bool:
    return column.dtype in (pl.String, pl.Categorical) and bool(
        column.cast(pl.String).str.contains(r"\*.*\*|\{.*\}").any()
    )


def _names_shares(words: set[str], place: int | None) -> bool:
    if place is not None and words in ({"x"}, {"f"}, {"c"}, {"w"}):
        return True
    signs = _SHARE_WORDS | _PERCENT_WORDS
    return bool(words & signs) and words <= signs.union(_IDLE_WORDS, *_BASES.values())


def _listed(cell: Any, single: bool = False) -> list[float]:
    """0.75;0.25, [0.75, 0.25] or 75/25. A ratio such as 3:1 need not add up to anything."""
    text = "" if cell is None else str(cell)
    if single or re.search("[;:/|]", text):
        text = text.replace(",", ".")
    shares = [float(number) for number in _NUMBER.findall(text)]
    if ":" in text and (total := sum(shares)) > 0:
        return [share / total for share in shares]
    return shares


def _completed(shares: list[float | None], in_percent: bool) -> list[float]:
    """One unit may go without a fraction, and is then the rest."""
    known = [share for share in shares if share is not None]
    if not known or len(shares) - len(known) != 1:
        return known
    rest = (100 if in_percent or sum(known) > 1.02 else 1) - sum(known)
    return [max(rest, 0.0) if share is None else share for share in shares]
