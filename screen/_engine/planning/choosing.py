"""Leave substances out before any pair is computed: by name, by hazard, or because they would not mix."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from screen._engine.planning.naming import other_names, rows_of_each
from screen._engine.planning.options import Names
from screen._engine.planning.selection import Selection
from screen._models.phase import Array, Role
from screen._reading.stream import open_library
from screen._runtime.errors import InputError, check_choice, counted, encodable, notice, quoted, some
from screen._substances.built_in import builtin
from screen._substances.columns import HANSEN
from screen._substances.hazards import LEVELS, at_most, hazard_columns
from screen._substances.library import Library, require_clean
from screen._substances.miscibility import MISCIBILITY_COLUMNS
from screen._substances.miscibility import mixes_with as forms_one_layer
from screen._substances.name_keys import name_keys
from screen._substances.names import find_rows_in, matching_rows


def choose(
    selections: Mapping[Role, Selection], exclude: Names = None, max_hazard: str | None = None, mixes_with: Names = None
) -> dict[str, Any]:
    """Narrow the selections, and return the options that were given, as a result's record holds them."""
    liquids = selections["liquid"]
    excluded, partners = _names(exclude, "exclude"), _names(mixes_with, "mixes_with")
    if max_hazard is not None:
        max_hazard = max_hazard.strip().lower() if isinstance(max_hazard, str) else max_hazard
        check_choice("hazard level", max_hazard, LEVELS)
    had_liquids = liquids.size > 0
    if excluded:
        _exclude(selections, excluded)
    if partners:
        _keep_miscible(liquids, partners)
    if max_hazard is not None:
        _keep_at_most(liquids, max_hazard)
    given = {"exclude": excluded, "max_hazard": max_hazard, "mixes_with": partners}
    if had_liquids and not liquids.size:
        flags = " and ".join(f"--{option.replace('_', '-')}" for option, value in given.items() if value)
        notice(f"No liquid of {liquids.stream.label} is left after {flags}.")
    return {option: value for option, value in given.items() if value}


def liquid_rows(
    library: Library,
    liquid: Names = None,
    exclude: Names = None,
    max_hazard: str | None = None,
    mixes_with: Names = None,
) -> Array | None:
    """The sorted rows of a library that these options leave, or None for all of them."""
    selection = Selection(open_library(library, side="liquid"), liquid)
    choose({"liquid": selection}, exclude, max_hazard, mixes_with)
    return selection.chosen


def _names(given: Names, option: str) -> list[str]:
    if not isinstance(given, Iterable | None):
        raise InputError(f"{option} must be a name or a list of names, not {given!r}.")
    names = [] if given is None else [given] if isinstance(given, str) else given
    return [encodable(str(name)) for name in names]


def _exclude(selections: Mapping[Role, Selection], names: list[str]) -> None:
    """A name is a liquid's if it can be, and otherwise a solid's."""
    liquids, absent = selections["liquid"], []
    left = _drop_named(liquids, names, "liquid")
    if "solid" in selections:
        shared = [quoted(name) for name in names if name not in left and matching_rows(builtin("materials"), name)]
        if shared and selections["solid"].size > 1:
            notice(f"Excluded {some(shared)} from the liquids only. A polymer's full name leaves out the solid.")
        left = _drop_named(selections["solid"], left, "solid") if left else left
    in_blends = _drop_blends_of(liquids, names)
    for name in left:
        if name not in in_blends:
            if not other_names([name]):
                # This fails, with the nearest names.
                find_rows_in(liquids.identities(), [name])
            absent.append(quoted(name))
    if absent:
        notice(f"Nothing to exclude: {liquids.stream.label} has no {some(absent)} under any name known here.")


def _drop_named(selection: Selection, names: list[str], role: Role) -> list[str]:
    """Return the names that fit nothing."""
    found = rows_of_each(selection, names, role)
    selection.drop([row for rows in found for row in rows])
    return [name for name, rows in zip(names, found, strict=True) if not rows]


def _drop_blends_of(liquids: Selection, names: list[str]) -> set[str]:
    """Leave out the blends that hold any of these liquids, and say which of them were found."""
    schema = liquids.stream.schema
    columns = [column for column in schema if re.fullmatch(r"component_\d+", column) and schema[column] == pl.String]
    found: set[str] = set()
    if "is_blend" not in schema or not columns:
        return found
    others = other_names(names)
    keys = {name: name_keys(pl.Series([name, *others.get(name, ())])).implode() for name in names}

    def is_free(table: pl.DataFrame) -> pl.Series:
        components = pl.DataFrame([name_keys(table[column]) for column in columns])
        holds = [components.select(pl.any_horizontal(pl.all().is_in(keys[name]))).to_series() for name in names]
        found.update(name for name, held in zip(names, holds, strict=True) if held.any())
        return pl.select(~pl.any_horizontal(holds).fill_null(False)).to_series()

    _keep(liquids, columns, is_free, "")
    return found


def _keep_at_most(liquids: Selection, level: str) -> None:
    columns = hazard_columns(liquids.stream.schema)
    if not columns:
        raise InputError(
            f"{liquids.stream.label} says nothing of hazards, so no liquid is known to meet max_hazard. "
            "Add a column h_codes, such as 'H225 H319', or give bare names, which take the built-in values."
        )
    _keep(liquids, columns, lambda table: at_most(table, level), "of unknown hazard")


def _keep_miscible(liquids: Selection, names: list[str]) -> None:
    if missing := [column for column in HANSEN if column not in liquids.stream.schema]:
        raise InputError(f"{liquids.stream.label} has no {some(missing)}, which mixes_with needs. Add them.")
    found = rows_of_each(liquids, names, "liquid")
    partners = [_partner(liquids, name, rows) for name, rows in zip(names, found, strict=True)]

    def mixes(table: pl.DataFrame) -> pl.Series:
        return pl.select(pl.all_horizontal([forms_one_layer(table, partner) for partner in partners])).to_series()

    _keep(liquids, MISCIBILITY_COLUMNS, mixes, "without the Hansen parameters that --mixes-with needs")


def _partner(liquids: Selection, name: str, rows: list[int]) -> pl.DataFrame:
    """The built-in liquid of that name, whose CAS number the rule may know, or else the library's own."""
    if rows and not other_names([name]):
        partner = liquids.stream.read(rows[0], rows[0] + 1, MISCIBILITY_COLUMNS).table
    else:
        compounds = builtin("compounds")
        partner = compounds.table[find_rows_in([compounds], [name])]
    if any(column not in partner or partner[column].has_nulls() for column in HANSEN):
        raise InputError(f"{quoted(name)} has no Hansen parameters, which mixes_with needs. Choose a similar liquid.")
    return partner


def _keep(liquids: Selection, columns: Sequence[str], test: Callable[[pl.DataFrame], pl.Series], doubt: str) -> None:
    """Keep the rows that pass. Those for which the test is null go too, and a notice calls them liquids in `doubt`."""
    failed, names, undecided = [], [], 0
    for span in liquids.spans:
        library, table, rows = liquids.read(span, columns)
        require_clean(library, columns)
        passes = test(table)
        positions = (~passes.fill_null(False)).arg_true().to_numpy().astype(np.int64)
        failed.append(positions + rows.start if isinstance(rows, range) else rows[positions])
        names += table["name"].filter(passes.is_null()).head(3).to_list()
        undecided += passes.null_count()
    liquids.drop(np.concatenate(failed))
    if undecided:
        notice(f"Left out {counted(undecided, 'liquid')} {doubt}: {some(names, undecided)}.")
