"""From a table of angles to one row for each solid and liquid, with the liquid's inputs to the model."""

import math
from typing import Any

import polars as pl

from screen._features.surfaces.layouts import AngleTable, read_angles, tell_unread
from screen._features.surfaces.own_liquids import refuse_unread_components, without_results
from screen._models.model import Inputs, spelled_inputs
from screen._models.phase import Phase
from screen._reading.measurements import Directory, first_spellings, headers
from screen._reading.replicates import GROUP_MARK, separated
from screen._runtime.errors import InputError, notice, quoted, some
from screen._substances.columns import IDENTITY, PARAMETERS
from screen._substances.library import Library, require_clean

_WIDEST_SCATTER = 5.0  # degrees; drops on one surface usually agree within 3


def mean_angles(
    library: Library, liquids: Directory, inputs: Inputs, unit: str | None, lone_solid: str
) -> pl.DataFrame:
    """Replicates become their mean, so that every liquid weighs the same however often it was measured."""
    table = read_angles(library, liquids, unit)
    drops = _with_inputs(table, library, liquids, inputs)
    # Kinds of angle from different columns are never replicates.
    with_kind = pl.concat_str("solid", pl.col("kind").replace("", None), separator=GROUP_MARK, ignore_nulls=True)
    drops = drops.with_columns(solid=with_kind.replace("", None) if drops["kind"].n_unique() > 1 else "solid")
    conditions = [column for column in table.other_columns if column not in (*IDENTITY[1:], *PARAMETERS)]
    solids, splitting = separated(library, drops.with_columns(value="angle"), conditions)
    tell_unread(library, [column for column in table.unread_columns if column not in splitting], liquids)
    drops = drops.with_columns(solid=solids.fill_null(lone_solid))
    angle = pl.col("angle")
    means = (
        drops.with_columns(spread=pl.col("spread") / _stated_counts(library, conditions).gather(drops["row"]).sqrt())
        .drop("row", "kind")
        .group_by(pl.exclude("angle", "spread"), maintain_order=True)
        .agg(
            replicates=pl.len().cast(pl.Int64),
            measured_angle=angle.mean(),
            angle_sd=angle.std(),
            stated_spread=pl.col("spread").mean(),
        )
    )
    _tell_doubts(means, unit)
    return means


def _stated_counts(library: Library, columns: list[str]) -> pl.Series:
    """How many drops each row's stated spread is from; 1 where that is not said."""
    for column in columns:
        if column.lower() in ("n", "count", "replicates", "drops") and library.table[column].dtype.is_integer():
            return library.table[column].fill_null(1).clip(lower_bound=1)
    return pl.repeat(1, len(library), eager=True)


def _tell_doubts(means: pl.DataFrame, unit: str | None) -> None:
    solid, angle = pl.col("solid"), pl.col("measured_angle")
    doubts = {
        "Receding angles give a higher energy than the usual advancing or static ones: {}.": (
            solid.str.contains(rf"(?i)(^|{GROUP_MARK})rec(eding)?\b"),
            solid,
        ),
        "The drops scatter so widely that they may not be replicates: {}.": (
            pl.col("angle_sd") > _WIDEST_SCATTER,
            pl.format("{} on {} (SD {}°)", "liquid", solid, pl.col("angle_sd").round().cast(pl.Int64)),
        ),
        "Read as degrees, though all are small enough to be radians: the angles of {}.": (
            ((angle.max() <= math.pi) & (angle.max() > 0)).over(solid) & (unit is None),
            solid,
        ),
    }
    for doubt, (holds, naming) in doubts.items():
        if names := means.filter(holds).select(naming.unique(maintain_order=True)).to_series().to_list():
            notice(doubt.format(some(names)))


def _with_inputs(table: AngleTable, library: Library, liquids: Directory, inputs: Inputs) -> pl.DataFrame:
    """A row that has all the inputs describes its own liquid. Any other is looked up, and keeps what it does give."""
    drops, columns = table.drops, list(dict.fromkeys((*sum(inputs, ()), "exposed_h")))
    described = pl.DataFrame(height=drops.height)
    if table.rows_are_liquids:
        described = without_results(library, drops, liquids)[drops["row"]]
        # Text that could not be read is null by now, and does no harm in a row without an angle.
        set_aside = set(library.table.columns) - set(described.columns)
        whole = {column for column in described.columns if not described[column].has_nulls()}
        require_clean(library, [column for column in columns if column not in set_aside | whole])
    given = Phase(described, "liquid")
    looked_up = pl.Series(given.lacks(inputs))
    names = drops["liquid"].filter(looked_up).unique(maintain_order=True)
    found = {name: _described(name, liquids, columns, inputs) for name in names}
    built_in = [name for name in names if liquids.home(name) is liquids.libraries[-1]]
    if built_in and len(liquids.libraries) > 1:
        notice(f"Not in {liquids.libraries[0]._label}, so taken from the built-ins: {some(built_in)}.")
    if built_in and table.rows_are_liquids:
        refuse_unread_components(library, drops, table.other_columns, inputs)
        _tell_too_few(library, described.filter(looked_up), inputs)
    known = pl.DataFrame(
        [found[name] if wanted else {"name": name} for name, wanted in zip(drops["liquid"], looked_up, strict=True)],
        schema={"name": pl.String, **dict.fromkeys(columns, pl.Float64)},
    )
    values = [pl.Series(column, given.values(column), nan_to_null=True).fill_null(known[column]) for column in columns]
    return drops.with_columns(*values, liquid=first_spellings(known["name"]))


def _tell_too_few(library: Library, described: pl.DataFrame, inputs: Inputs) -> None:
    written = headers(library)
    if stated := [
        quoted(written[values.name])
        for values in described
        if values.name in PARAMETERS & {*written} and values.count()
    ]:
        notice(
            f"{library._label} gives {some(stated)}, but the fit needs {spelled_inputs(inputs[:1])}. "
            "What a row lacks of those is taken from the built-ins."
        )


def _described(name: str, liquids: Directory, columns: list[str], inputs: Inputs) -> dict[str, Any]:
    try:
        library, row = liquids.row(name, columns)
    except InputError as error:
        if liquids.home(name):
            raise
        raise InputError(f"{error} For a liquid of your own, give {spelled_inputs(inputs[:1])} in --liquids.") from None
    require_clean(library, columns)
    held = [column for column in columns if column in library.table]
    return library.table[row].select("name", pl.col(held).cast(pl.Float64)).row(0, named=True)
