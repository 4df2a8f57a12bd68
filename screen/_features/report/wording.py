"""Headings, units and names, as pages and figures spell them."""

import re
from collections import Counter

import polars as pl

from screen._engine.planning.columns import result_units
from screen._runtime.errors import CONTROL_CHARACTER
from screen._runtime.storage import without_secrets
from screen._substances.columns import HANSEN, SYMBOLS, UNITS

_HEADINGS = {
    **SYMBOLS,
    "gamma_dispersive": "Dispersive part",
    "gamma_polar": "Polar part",
    "liquid_boiling_point": "Boiling point",
    "liquid_flash_point": "Flash point",
    "contact_angle_low": "Low angle",
    "contact_angle_high": "High angle",
    "liquid_cas": "CAS",
    "attack_red": "Attack RED",
}
_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://\S+")
# Plotly reads tags and entities in any text, and in a notebook $…$ as TeX.
_PLOTLY_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "&#36;", "%": "&#37;"})


def heading(column: str) -> str:
    side, _, library_column = column.partition("_")
    words = f"{side} {_HEADINGS[library_column]}" if library_column in HANSEN else column.replace("_", " ")
    return _HEADINGS.get(column) or words[:1].upper() + words[1:]


def unit(column: str) -> str:
    return (UNITS.get(column) or result_units([column]).get(column, "")).replace("^0.5", "½")


def with_unit(column: str) -> str:
    return f"{heading(column)} ({unit(column)})" if unit(column) else heading(column)


def clipped(text: object, length: int = 160) -> str:
    line = CONTROL_CHARACTER.sub(" ", str(text))
    return line if len(line) <= length else f"{line[: length - 1]}…"


def inert(text: object, length: int = 60) -> str:
    """Text that Plotly shows as it is."""
    return clipped(text, length).translate(_PLOTLY_ENTITIES)


def distinct_names(substances: pl.DataFrame, length: int = 160) -> dict[int, str]:
    """A name for each row, with the row added where the name alone would not tell it from another."""
    names = {row: clipped(name or "unnamed", length) for row, name in substances.select("row", "name").iter_rows()}
    uses = Counter(names.values())
    return {row: name if uses[name] == 1 else f"{name} (row {row})" for row, name in names.items()}


def without_credentials(text: str) -> str:
    return _URL.sub(lambda found: without_secrets(found[0]), text)
