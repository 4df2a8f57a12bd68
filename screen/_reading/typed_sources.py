"""Sources that are typed, and not stored: δD,δP,δH, a built-in's name or CAS number, a recipe, or a structure."""

import os
import re
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

import polars as pl

from screen._reading.values.described import SMILES_PREFIX, is_described
from screen._runtime.errors import InputError, encodable, notice, quoted, some, suggestion
from screen._runtime.storage import is_url
from screen._substances.built_in import NAMES, PREFIX, builtin
from screen._substances.columns import in_canonical_order
from screen._substances.library import Library
from screen._substances.reading import Side

_NUMBER = r"\s*[+\-−]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+|nan|inf)(?:e[+-]?[0-9]+)?\s*"
_TYPED = re.compile(f"{_NUMBER}(?:,{_NUMBER})+", re.IGNORECASE)
_PATH = re.compile(r"^(?:[.~]*[/\\]|[A-Za-z]:[/\\])|[/\\]$|\.[A-Za-z][A-Za-z0-9]{1,7}$")
_STRUCTURE = re.compile(r"(?=.*[Cc].*[CcON])(?:Cl|Br|\[[^\]]+\]|[BCNOSPFIcnos0-9()=#*/\\@.])+")
_WHAT_A_SOURCE_IS = (
    f" A source is a file, a library such as {PREFIX}solvents, a name or CAS number, a recipe such as "
    "'60% acetone + 40% toluene', a structure such as smiles:CCO, or δD,δP,δH such as 18.6,10.5,7.5."
)


def is_typed_substance(source: Any) -> bool:
    return isinstance(source, str) and _TYPED.fullmatch(source) is not None and not os.path.exists(source)


def is_built_in(source: Any) -> bool:
    return isinstance(source, str) and source.lower().startswith(PREFIX)


def is_name(source: Any) -> bool:
    """Whether a source can only be meant as a substance's name, structure or recipe. A file of that name wins."""
    if not isinstance(source, str) or not source.strip() or is_built_in(source) or _TYPED.fullmatch(source):
        return False
    if os.path.lexists(os.path.expanduser(source.replace("\0", ""))):
        return False
    return is_described(source) or not (is_url(source) or _PATH.search(source))


def named_library(names: Sequence[str], side: Side) -> Library:
    """The built-in rows of these names, as their libraries hold them."""
    from screen._reading.values.directory import directory, first_solid, on_likely_side, rows_fitting, side_remarks

    texts = pl.Series([encodable(name) for name in names])
    fitting = rows_fitting(texts)
    chosen = on_likely_side(fitting, side)
    for place in (chosen.list.len() != 1).fill_null(True).arg_true().head(1):
        raise _no_single_match(texts[place], chosen.to_list()[place])
    rows = chosen.list.first()
    if remarks := side_remarks(texts, fitting, rows, side):
        notice(f"Read {some(remarks)}.")
    homes = dict.fromkeys("materials" if row >= first_solid() else "compounds" for row in rows)
    columns = dict.fromkeys(column for home in homes for column in builtin(home).table.columns)
    return Library(directory().table[rows][in_canonical_order(columns)], some(list(texts)))


def near_source(path: str) -> str:
    """Advice for a source that does not exist, beginning with a space."""
    return _near_file(path) or _WHAT_A_SOURCE_IS


def _near_file(path: str) -> str:
    folder, name = os.path.split(path)
    if not folder and name.lower() in NAMES:
        return f" Did you mean {PREFIX}{name.lower()}?"
    try:
        files = [] if is_url(path) else os.listdir(os.path.expanduser(folder) or ".")[:2000]
    except (OSError, ValueError):
        return ""
    if not folder and not _PATH.search(name):
        # A bare word is more often a substance than a file, so a likeness is not enough.
        files = [file for file in files if get_close_matches(name.lower(), [file.lower().partition(".")[0]], 1, 0.85)]
    return suggestion(name, files)


def _no_single_match(name: str, rows: list[int] | None) -> InputError:
    from screen._reading.values.directory import directory
    from screen._substances.no_match import why_no_match

    if rows:
        fitted = [
            f"{known}{f' ({cas})' if cas else ''}" for known, cas in directory().table[rows]["name", "cas"].rows()
        ]
        return InputError(
            f"{quoted(name)} fits different built-in substances: {some(fitted, shown=6)}. "
            "Choose one by its own name or its CAS number."
        )
    if name.lower() in NAMES:
        return InputError(f"{name}: there is no such file.{_near_file(name)}")
    advice = why_no_match(name, directory()) or _near_file(name) or _near_library(name)
    if not advice and _STRUCTURE.fullmatch(name):
        advice = f" If it is a structure, write {SMILES_PREFIX + name!r}."
    return InputError(f"{name}: there is no such file, and no such built-in substance.{advice or _WHAT_A_SOURCE_IS}")


def _near_library(name: str) -> str:
    """For `solvent`, or `built-in:solvents`."""
    word = name.lower().rpartition(":")[2]
    return next((f" Did you mean {PREFIX}{library}?" for library in NAMES if library in (word, f"{word}s")), "")
