"""A rule of thumb for liquids that form two layers. It is a prompt to check, not a phase diagram.

Ra cannot tell: water is nearer to butanol, with which it does not mix, than to acetone, with which it does. So liquids
are sorted into a few families by their Hansen parameters, and some pairs of families are flagged.
"""

from functools import cache

import numpy as np
import polars as pl

from screen._substances.columns import HANSEN
from screen._substances.name_index import compound_names
from screen._substances.name_keys import name_keys
from screen_kernels.compiler import Array

MISCIBILITY_COLUMNS = ("name", "cas", *HANSEN)

# Built-in solvents that the threshold for water gets wrong. Model-labelled from general knowledge.
_MIX_WITH_WATER = (
    "acetone", "THF", "1,4-dioxane", "1,3-dioxolane", "1,2-dimethoxyethane", "diglyme", "dimethyl isosorbide",
    "tert-butanol", "HFIP", "diacetone alcohol", "ethyl lactate", "ethyl L-lactate", "THFA", "MMB", "solketal",
    "2-butoxyethanol", "2-isopropoxyethanol", "PGME", "PGEE", "PnP", "DPM", "TPM", "Methyl Carbitol", "Carbitol",
    "Butyl Carbitol", "triethylene glycol monomethyl ether", "NMP", "NEP", "NBP", "DMAc", "DMI", "DMPU", "HMPA",
    "tetramethylurea", "PolarClean", "Cyrene", "GVL", "triethyl phosphate", "trimethyl phosphate", "acetic acid",
    "propionic acid", "butyric acid", "TFA", "pyridine", "morpholine", "piperidine", "pyrrolidine", "propylamine",
    "isopropylamine", "butylamine", "diethylamine", "cyclohexylamine", "diethylenetriamine", "hydrazine",
)  # fmt: skip
_SPLIT_FROM_WATER = ("nitromethane", "propylene carbonate")


def family_bits(liquids: pl.DataFrame) -> Array:
    """Two rows with a column for each liquid: a bit for each family that it belongs to, and for each that it shuns."""
    delta_d, delta_p, delta_h = pl.col("delta_d"), pl.col("delta_p"), pl.col("delta_h")
    polarity = delta_p + delta_h
    listed_as_mixing, listed_as_splitting = _are_listed(liquids)
    likes_water = ((polarity >= 22) & ~pl.lit(listed_as_splitting)) | pl.lit(listed_as_mixing)
    family_and_shunned_by = {
        "water": (delta_h >= 35, ~likes_water),
        "glycols and formamide": ((polarity >= 30) & (delta_d >= 16.4), (polarity < 15) & ~likes_water),
        "alkanes": ((polarity <= 1.2) & (delta_d < 17.5), (delta_p >= 11.5) | (delta_h >= 20)),
    }
    bits = np.zeros((2, liquids.height), np.uint8)
    for bit, rules in enumerate(family_and_shunned_by.values()):
        bits |= liquids.select(member=rules[0], shuns=rules[1]).fill_null(False).to_numpy().T.astype(np.uint8) << bit
    return bits


def _are_listed(liquids: pl.DataFrame) -> list[pl.Series]:
    """Whether each liquid is on either list: by its CAS number or, where it has none, by its name."""
    keys = liquids["name"] if "cas" not in liquids else liquids["cas"].cast(pl.String).fill_null(liquids["name"])
    keys = name_keys(keys)
    return [keys.is_in(_keys_of(names)).fill_null(False) for names in (_MIX_WITH_WATER, _SPLIT_FROM_WATER)]


@cache
def _keys_of(names: tuple[str, ...]) -> pl.Series:
    index = compound_names().entries
    rows = index.filter(index["text"].is_in(names))["row"]
    return index.filter(index["row"].is_in(rows.implode()))["key"].implode()


def likely_immiscible(liquids: pl.DataFrame, members: Array) -> Array:
    """Whether any two liquids of each blend are likely to split. `members` has a row of liquid numbers for each."""
    belongs, shuns = family_bits(liquids)
    return (np.bitwise_or.reduce(belongs[members], axis=1) & np.bitwise_or.reduce(shuns[members], axis=1)) > 0


def mixes_with(liquids: pl.DataFrame, others: pl.DataFrame) -> pl.Series:
    """Whether each liquid should form one layer with every row of `others`; null where it lacks Hansen parameters."""
    if any(column not in liquids for column in HANSEN):
        return pl.repeat(None, liquids.height, dtype=pl.Boolean, eager=True)
    belongs, shuns = family_bits(liquids)
    others_belong, others_shun = np.bitwise_or.reduce(family_bits(others), axis=1)
    mixes = pl.Series(((belongs & others_shun) | (shuns & others_belong)) == 0)
    return liquids.select(mixes=pl.when(pl.all_horizontal(pl.col(HANSEN).is_finite())).then(mixes)).to_series()
