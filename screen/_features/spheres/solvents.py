"""The Hansen parameters of the tested solvents: the table's own first, then the built-ins, and mixtures of either."""

from contextlib import suppress

import polars as pl

from screen._features.spheres.mixtures import as_recipe
from screen._reading.look_up import with_built_in_values
from screen._runtime.errors import InputError
from screen._substances.built_in import builtin
from screen._substances.columns import CANONICAL, HANSEN
from screen._substances.library import Library, require_clean
from screen._substances.name_index import compound_names
from screen._substances.name_keys import name_keys
from screen._substances.recipes import is_recipe, recipe_table


def with_parameters(solvents: pl.DataFrame, library: Library) -> pl.DataFrame:
    """For each row: `name`, δD, δP and δH or nulls, and the `liquid` that all spellings of one solvent share."""
    require_clean(library, HANSEN)
    missing = [column for column in HANSEN if column not in solvents]
    if 0 < len(missing) < len(HANSEN):
        raise InputError(
            f"{library._label} has no column {', '.join(missing)}. Add it, or give only names or CAS numbers."
        )
    table = solvents.select("name", *(pl.col(c) if c in solvents else pl.lit(None).alias(c) for c in HANSEN))
    table = table.cast(dict.fromkeys(HANSEN, pl.Float64)).with_columns(liquid=name_keys(table["name"]))
    if not missing:
        table = _with_own_values(table)
    blank = table.select(pl.all_horizontal(pl.col(HANSEN).is_null())).to_series().arg_true()
    if len(blank):
        # Columns that are not understood stay, so that the reader can tell if they hold the user's own parameters.
        kept = [column for column in solvents.columns if column in ("name", "cas") or column not in CANONICAL]
        asked = solvents[blank].select(kept if missing else [column for column in kept if column in CANONICAL])
        asked = asked.with_columns(name=pl.Series(map(as_recipe, asked["name"]), dtype=pl.String))
        found = with_built_in_values(Library(asked, library._label, None, library._readings), "liquid").table
        if "matched_name" in found:
            is_number = (found["cas"] == asked["name"]).fill_null(False) if "cas" in asked else False
            found = found.with_columns(
                name=pl.when(is_number).then("name").otherwise(table["name"][blank]),
                liquid=name_keys(found["matched_name"].fill_null(found["name"])),
            )
            table = table.with_columns(table[c].clone().scatter(blank, found[c]) for c in table.columns if c in found)
    # Unnamed rows are one solvent if their parameters agree; rows of one name are not unless those do.
    point = pl.format("δ = ({}, {}, {})", *HANSEN)
    is_ambiguous = point.n_unique().over("liquid") > 1
    named = pl.when(is_ambiguous).then(pl.concat_str("liquid", point, separator=" ")).otherwise("liquid")
    return table.with_columns(liquid=pl.when(pl.col("name").str.contains(r"^#\d+$")).then(point).otherwise(named))


def _with_own_values(table: pl.DataFrame) -> pl.DataFrame:
    """What one row says of a solvent holds for its rows without parameters, and for mixtures that contain it."""
    is_blank = pl.all_horizontal(pl.col(HANSEN).is_null())
    stated = (
        table.drop_nulls(HANSEN).unique(["liquid", *HANSEN], maintain_order=True).filter(pl.col("liquid").is_unique())
    )
    blank = table.filter(is_blank).unique("liquid", maintain_order=True)
    recipes = {
        key: recipe for key, name in blank.select("liquid", "name").rows() if is_recipe(recipe := as_recipe(name))
    }
    described = [stated.select("liquid", *HANSEN)]
    if recipes and len(stated):
        components = _before_the_built_ins(stated)
        for key, recipe in recipes.items():
            with suppress(InputError):  # The look-up that follows says what is wrong with it.
                described.append(recipe_table(components, recipe).select(pl.lit(key).alias("liquid"), *HANSEN))
    known = table.select("liquid").join(pl.concat(described), on="liquid", how="left", maintain_order="left")
    return table.with_columns(pl.when(is_blank).then(known[c]).otherwise(c).alias(c) for c in HANSEN)


def _before_the_built_ins(stated: pl.DataFrame) -> Library:
    compounds = builtin("compounds").table
    fits = compound_names().fits(stated["name"]).filter(pl.col("place").is_unique()).unique("row", keep="first")
    compounds = compounds.with_columns(
        compounds[column].clone().scatter(fits["row"], stated[column][fits["place"]]) for column in HANSEN
    )
    others = stated.filter(~pl.int_range(pl.len()).is_in(fits["place"].to_list())).select("name", *HANSEN)
    return Library(pl.concat([compounds, others], how="diagonal_relaxed"), "the tested solvents")
