"""The components that the user gives for the probe liquids, in a library or beside the angles. They come first."""

import re
import shlex
from collections.abc import Iterable
from typing import Any

import polars as pl

from screen._models.model import Inputs, spelled_inputs
from screen._reading.headers.spellings import plain
from screen._reading.measurements import Directory, headers, holds_numbers
from screen._reading.sources import load_library
from screen._runtime.errors import InputError, notice, quoted, some
from screen._substances.built_in import builtin
from screen._substances.columns import CANONICAL, HANSEN, PARAMETERS
from screen._substances.library import Library
from screen._substances.name_index import compound_names

_TOTAL, _DISPERSIVE, _POLAR = "surface_tension", "gamma_dispersive", "gamma_polar"
_LIKE_A_COMPONENT = re.compile("dispers|polar(?!ity)|gamma|sigma|tension|(?<![a-z])(sft|lw)(?![a-z])|mn[\\W_]*m|dyn")
# Published tensions of one liquid differ by less than this share.
_SAME_TENSION = 0.15


def liquid_directory(source: Any, inputs: Inputs) -> Directory:
    """The user's liquids, and the built-in ones for any that those lack."""
    compounds = builtin("compounds")
    if source is None:
        return Directory(compounds)
    given = load_library(source, side="liquid")
    if "matched_name" in given.table or not any(
        set(columns) <= set(with_totals(given.table).columns) for columns in inputs
    ):
        written = {column: source for reading in given._readings for source, column, _ in reading.columns}
        if unread := _unread_components(given, written):
            raise InputError(
                f"{given._label}: {some(list(map(quoted, unread)))} may hold the liquids' own values, but "
                f"{spelled_inputs(inputs[:1])} were not read from it. Head the columns with those names."
            )
    table = _with_built_in_names(with_totals(given.table))
    return Directory(Library(table, given._label, given._unreadable, given._readings), compounds)


def with_totals(table: pl.DataFrame) -> pl.DataFrame:
    """Any two of a liquid's tension and its dispersive and polar parts give the third."""
    if sum(column in table for column in (_TOTAL, _DISPERSIVE, _POLAR)) < 2:
        return table
    total, dispersive, polar = (
        pl.col(column).cast(pl.Float64) if column in table else pl.lit(None, pl.Float64)
        for column in (_TOTAL, _DISPERSIVE, _POLAR)
    )
    return table.with_columns(
        total.fill_null((dispersive + polar).round(10)).alias(_TOTAL),
        dispersive.fill_null((total - polar).round(10)).alias(_DISPERSIVE),
        polar.fill_null((total - dispersive).round(10)).alias(_POLAR),
    )


def _with_built_in_names(table: pl.DataFrame) -> pl.DataFrame:
    """The user's 'H2O' is the 'water' of the angles too."""
    index = compound_names()
    fits = index.fits(table["name"]).filter(pl.col("place").is_unique(), pl.col("row").is_unique())
    names = index.table[fits["row"]].select(pl.concat_str("name", "cas", "aliases", separator=";", ignore_nulls=True))
    more = pl.Series([None] * table.height, dtype=pl.String).scatter(fits["place"], names.to_series())
    aliases = [pl.col("aliases")] if "aliases" in table else []
    return table.with_columns(aliases=pl.concat_str(*aliases, pl.lit(more), separator=";", ignore_nulls=True))


def _unread_components(library: Library, columns: Iterable[str]) -> list[str]:
    """The headers of numbers that look like parts of a tension, but became no such column."""
    table, written = library.table, headers(library)
    # Without a unit, "Dispersive" and "Polar" are taken for two of the three Hansen parameters.
    is_hansen = set(HANSEN) <= set(written) and "matched_name" not in table
    return [
        written[column]
        for column in columns
        if column in table
        and (column not in CANONICAL or (column in HANSEN and not is_hansen))
        and _LIKE_A_COMPONENT.search(plain(written[column]))
        and holds_numbers(table[column])
    ]


def refuse_unread_components(library: Library, drops: pl.DataFrame, columns: list[str], inputs: Inputs) -> None:
    """The built-ins must not stand in for values that stand beside the angles, under headers unknown to us."""
    described = [
        column
        for column in columns
        if _unread_components(library, [column])
        and _follows_the_liquid(drops.with_columns(value=library.table[column].gather(drops["row"])))
    ]
    if unread := _unread_components(library, described):
        example = shlex.quote(f"{inputs[0][0]}={unread[0]}")
        raise InputError(
            f"{library._label}: {some(list(map(quoted, unread)))} may hold the liquids' own values. To use them, say "
            f"which of {spelled_inputs(inputs[:1])} each is, as in --map {example}. For the built-in values: "
            f"{' '.join(f'--ignore {shlex.quote(header)}' for header in unread)}"
        )


def _follows_the_liquid(rows: pl.DataFrame) -> bool:
    pairs = rows.drop_nulls("value").select("liquid", "value").unique()
    return pairs["liquid"].is_unique().all() and pairs["value"].n_unique() > 1


def without_results(library: Library, drops: pl.DataFrame, liquids: Directory) -> pl.DataFrame:
    """The table without the parameters that describe the solid, such as an instrument's own surface energy."""
    table = library.table
    given = [column for column in table.columns if column in PARAMETERS]
    rows = drops.select("solid", "liquid").hstack(table.select(given)[drops["row"]]) if given else drops
    results = {column for column in given if _is_the_same_for_each_liquid(rows, column)}
    for parts in ([_TOTAL], [_DISPERSIVE, _POLAR]):
        if set(parts) <= set(given) - results and _is_once_a_solid(rows, parts, liquids):
            results |= set(parts)
    # Two liquids may well share a polar part, so one such column proves nothing against its fellows.
    components = {column for column in given if column != _TOTAL}
    results -= set() if components <= results else components
    if results:
        listed = some([quoted(headers(library)[column]) for column in given if column in results], shown=6)
        notice(f"{library._label}: left out as results for the solid, not values of the liquid: {listed}.")
    return with_totals(table.drop(results))


def _is_the_same_for_each_liquid(rows: pl.DataFrame, column: str) -> bool:
    by_liquid = rows.drop_nulls(column).group_by("solid", "liquid").agg(values=pl.col(column).unique().sort())
    by_solid = by_liquid.group_by("solid").agg(liquids=pl.len(), sets=pl.col("values").n_unique())
    return bool((by_solid["liquids"] > 1).any() and (by_solid["sets"] == 1).all())


def _is_once_a_solid(rows: pl.DataFrame, parts: list[str], liquids: Directory) -> bool:
    """Whether a tension stands beside one liquid of each solid, and is not that liquid's."""
    stated = rows.drop_nulls(parts).select("solid", "liquid", total=pl.sum_horizontal(parts)).unique()
    if stated.is_empty() or (stated.group_by("solid").agg(pl.col("liquid").n_unique())["liquid"] > 1).any():
        return False
    for name, total in stated.select("liquid", "total").unique().rows():
        if liquids.home(name):
            home, row = liquids.row(name, [])
            known = home.table[_TOTAL][row] if _TOTAL in home.table else None
            if known and abs(total / known - 1) > _SAME_TENSION:
                return True
    return False
