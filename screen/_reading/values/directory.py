"""Which built-in substance a name or CAS number stands for."""

from functools import cache

import polars as pl

from screen._runtime.errors import quoted
from screen._substances.built_in import builtin
from screen._substances.name_index import NameIndex
from screen._substances.reading import Side

_ENUMERATOR = r"^[0-9]{1,4}[.):]\s+"


@cache
def directory() -> NameIndex:
    """Every built-in substance: the compounds, and then the solids."""
    materials, surfaces = builtin("materials").table, builtin("surfaces").table
    surfaces = surfaces.filter(~surfaces["name"].is_in(materials["name"].to_list()))
    return NameIndex(pl.concat([builtin("compounds").table, materials, surfaces], how="diagonal_relaxed"))


def first_solid() -> int:
    return len(builtin("compounds"))


def rows_fitting(names: pl.Series) -> pl.Series:
    """For each name the list of its rows in the directory, or null. The number of a list's item does not count."""
    distinct = names.unique().to_frame("name")
    distinct = distinct.with_columns(rows=directory().rows(distinct["name"].str.replace(_ENUMERATOR, "")))
    return names.to_frame("name").join(distinct, on="name", how="left", maintain_order="left")["rows"]


def are_known(names: pl.Series) -> pl.Series:
    return rows_fitting(names).is_not_null()


def are_liquids(names: pl.Series) -> pl.Series:
    """Whether each name fits a compound and no solid."""
    return (rows_fitting(names).list.max() < first_solid()).fill_null(False)


def is_known(name: str) -> bool:
    return bool(are_known(pl.Series([name[:200]]))[0])


def on_likely_side(fitting: pl.Series, side: Side, *, only: bool = False) -> pl.Series:
    """Of each name's rows, those of the side if it has any there, or with `only` in any case.

    Without a side, that of most of the names counts. Where they do not tell, PC is polycarbonate.
    """
    if side is None:
        solids, compounds = (fitting.list.min() >= first_solid()).sum(), (fitting.list.max() < first_solid()).sum()
        side = "liquid" if compounds > solids else "solid"
    is_solid = pl.element() >= first_solid()
    on_side = fitting.list.eval(pl.element().filter(~is_solid if side == "liquid" else is_solid))
    return on_side if only else on_side.zip_with((on_side.list.len() > 0).fill_null(False), fitting)


def side_remarks(names: pl.Series, fitting: pl.Series, rows: pl.Series, side: Side) -> list[str]:
    """What to say where no side settled a clash, or a solid stands among liquids."""
    is_solid = rows >= first_solid()
    clashes = (fitting.list.min() < first_solid()) & (fitting.list.max() >= first_solid()) & rows.is_not_null()
    doubtful = {None: clashes, "liquid": is_solid, "solid": clashes.clear()}[side].arg_true()
    remarks = []
    for place in doubtful.head(100):
        kind = "the solid" if is_solid[place] else "the liquid"
        remarks.append(f"{quoted(names[place])} as {kind} {_full_name(rows[place])}")
    return list(dict.fromkeys(remarks))


def _full_name(row: int) -> str:
    name, aliases = directory().table.select("name", "aliases").row(row)
    return str(aliases.split(";")[0] if row >= first_solid() and aliases and name.isupper() else name)
