"""Mixtures as a bench sheet writes them, put as the recipes that the reader works out."""

import re

import polars as pl

from screen._reading.headers.spellings import letters, plain
from screen._reading.measurements import headers, labels, numbers, own_columns
from screen._runtime.errors import InputError, quoted
from screen._substances.library import Library

_PARTS = r"(?P<parts>[0-9]+(?:\.[0-9]+)?(?:\s*[:/]\s*[0-9]+(?:\.[0-9]+)?)+)"
_BASIS = r"(?:[\s,]*\(?(?P<basis>[vwm](?:[/:][vwm])+|(?:vol|wt)\.?\s?%?|by (?:volume|weight))\)?)?"
_RATIOS = [
    re.compile(rf"(?i)(?P<names>.+?)[\s,=]*[\s(\[]{_PARTS}[)\]]?{_BASIS}[)\]]?"),
    re.compile(rf"(?i){_PARTS}{_BASIS}\s+(?P<names>.+)"),
]
_BY_WEIGHT = re.compile(r"(?i)\bw[/:]w|\bm[/:]m|wt|weight|mass")
_SECOND_SOLVENT = re.compile("(co|second)solvent|(solvent|liquid|component)[2b]")
_FIRST_SOLVENT = re.compile("(solvent|liquid|component)[1a]")
_SHARE = re.compile("%|percent|ratio")


def as_recipe(name: str) -> str:
    """'acetone/toluene 3:2' is '60% acetone + 40% toluene'. Any other name stays as it is."""
    for found in filter(None, (pattern.fullmatch(name) for pattern in _RATIOS)):
        names = re.split(r"\s*[/:+]\s*", found["names"].strip())
        parts = [float(part) for part in re.split("[:/]", found["parts"])]
        basis = (found["basis"] or "").lower()
        if len(names) == len(parts) and sum(parts) > 0 and not {"v", "w"} <= set(re.split("[/:]", basis)):
            return _recipe(names, parts, bool(_BY_WEIGHT.search(basis)))
    return name


def _recipe(names: list[str], parts: list[float], by_weight: bool) -> str:
    used = [(name, 100 * part / sum(parts)) for name, part in zip(names, parts, strict=True) if part]
    sign = " wt%" if by_weight else "%"
    return used[0][0] if len(used) == 1 else " + ".join(f"{round(share, 2):g}{sign} {name}" for name, share in used)


def solvent_pair(library: Library) -> tuple[str | None, str | None]:
    """The columns of a sheet with one for each solvent of a mixture."""
    spellings = {column: letters(plain(headers(library)[column])) for column in own_columns(library)}
    first, second = (
        next((column for column, header in spellings.items() if pattern.fullmatch(header)), None)
        for pattern in (_FIRST_SOLVENT, _SECOND_SOLVENT)
    )
    return first, second


def with_second_solvent(
    library: Library, names: pl.Series, second: str, free: list[str]
) -> tuple[pl.Series, list[str]]:
    """The recipe of each row, from a ratio such as 60:40 or the percentage of one solvent; and the columns of those."""
    written, others = headers(library), labels(library, second).replace(["-", "–", "none", "None"], None)
    if not others.count():
        return names, []
    shares = [column for column in free if _SHARE.search(plain(written[column]))]
    for column in shares:
        header, by_weight = plain(written[column]), bool(_BY_WEIGHT.search(written[column]))
        ratios = labels(library, column)
        is_of_first = re.search(r"(?<![a-z0-9])(solvent\W*)?[1a](?![a-z0-9])", header)
        if is_of_first or re.search(r"(?<![a-z0-9])(solvent\W*)?[2b](?![a-z0-9])|co\W?solvent", header):
            percent = numbers(library, column, pl.first().is_between(0, 100), "a percentage", "%")
            if (percent <= 1).all():
                continue
            percent = percent if is_of_first else 100 - percent
            ratios = percent.cast(pl.String) + ":" + (100 - percent).cast(pl.String)
        if ratios.filter(others.is_not_null()).str.contains(f"^{_PARTS}$").fill_null(False).all():
            recipes = [
                name if other is None else as_recipe(f"{name}/{other} {ratio}{' w/w' * by_weight}")
                for name, other, ratio in zip(names, others, ratios, strict=True)
            ]
            return pl.Series(recipes, dtype=pl.String), shares
    raise InputError(
        f"{library._label}: {quoted(written[second])} names a second solvent, but no column gives each mixture's "
        "shares. Add one headed 'Ratio' (60:40) or 'Solvent 2 (%)', or write '60% acetone + 40% toluene' in one cell."
    )
