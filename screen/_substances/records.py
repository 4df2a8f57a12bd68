"""The model-labelled records of what liquids do to the built-in solids, and which rows of a library they apply to."""

from functools import cache

import polars as pl

from screen._substances.built_in import builtin, shipped_table
from screen._substances.columns import HANSEN
from screen._substances.library import TEXT_TYPES
from screen._substances.name_index import compound_names
from screen._substances.name_keys import name_keys

RECORD_NOTE = "Records are model-labelled, not measured, and no verdict replaces a test under load."

# °C. These leave water as it warms. Model-labelled; that of HPMC varies with the grade.
CLOUD_POINTS_IN_WATER = {"PNIPAM": 32.0, "HPMC": 60.0}

_KEY = "records_of"
_ROUNDING = 0.006  # MPa^0.5; a copy may have passed through float32 or two decimals


@cache
def records() -> pl.DataFrame:
    """One row for each `solid` and `cas`, with `liquid` and `verdict`.

    A record of dissolving hot has `dissolves_at`, and `when_cold` if the effect near room temperature is known.
    """
    return shipped_table("records")


@cache
def sphere_checks() -> pl.DataFrame:
    """For each `solid`: may its sphere say `dissolves` (`sphere_finds_solvents`), and `sphere_fails_records`."""
    return shipped_table("sphere_checks")


def has_records(solids: pl.DataFrame) -> bool:
    """False when no row can have a record, which costs nothing to find out."""
    return _KEY in solids and solids[_KEY].dtype in TEXT_TYPES


def solid_keys(solids: pl.DataFrame) -> pl.Series:
    """For each row, the `solid` whose records apply: the one that it names in `records_of`, if it has that centre."""
    keys = pl.repeat(None, solids.height, dtype=pl.String, eager=True).alias("solid")
    if not has_records(solids):
        return keys
    rows = solids[_KEY].is_not_null().arg_true()
    centre = [
        pl.col(delta).cast(pl.Float64) if delta in solids else pl.lit(None, pl.Float64).alias(delta) for delta in HANSEN
    ]
    claimed = solids.select(pl.col(_KEY).cast(pl.String), *centre)[rows].with_columns(row=rows)
    both = claimed.join(builtin("materials").table.select(_KEY, *HANSEN), on=_KEY, suffix="_built_in")
    pairs = [(pl.col(delta), pl.col(f"{delta}_built_in")) for delta in HANSEN]
    same = both.filter(((given - ours).abs() <= _ROUNDING) | given.eq_missing(ours) for given, ours in pairs)
    return keys.scatter(same["row"], same[_KEY])


def liquid_keys(liquids: pl.DataFrame) -> pl.Series:
    """For each row, the `cas` under which it is on record. A row without a CAS number goes by its exact name."""
    known = _names_on_record()
    cas = (
        liquids["cas"].cast(pl.String)
        if "cas" in liquids
        else pl.repeat(None, liquids.height, dtype=pl.String, eager=True)
    )
    keys = pl.repeat(None, liquids.height, dtype=pl.String, eager=True).alias("cas")
    rows = cas.is_in(known["cas"].unique().implode()).arg_true()
    keys.scatter(rows, cas[rows])
    if cas.has_nulls():
        names = name_keys(liquids["name"])
        rows = (cas.is_null() & names.is_in(known["key"].implode())).arg_true()
        keys.scatter(rows, names[rows].replace_strict(known["key"], known["cas"], return_dtype=pl.String))
    return keys


@cache
def _names_on_record() -> pl.DataFrame:
    """The `key` of every name that fits one built-in compound only, and that compound's `cas`."""
    compounds = compound_names().table
    index = compound_names().entries.unique(["key", "row"]).filter(pl.col("key").is_unique())
    names = index.select("key", cas=compounds["cas"].gather(index["row"]))
    return names.filter(pl.col("cas").is_in(records()["cas"].unique().implode()))
