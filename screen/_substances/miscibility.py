"""A rule of thumb for liquids that form two layers. It is a prompt to check, not a phase diagram.

Ra cannot tell: water is nearer to butanol, with which it does not mix, than to acetone, with which it does. So liquids
are sorted into a few families by their Hansen parameters, and some pairs of families are flagged.
"""

import numpy as np
import polars as pl

from screen._substances.columns import HANSEN
from screen_kernels.compiler import Array

MISCIBILITY_COLUMNS = ("name", "cas", *HANSEN)

# Everyday solvents that the threshold for water gets wrong, by CAS number. Model-labelled from general knowledge.
_MIX_WITH_WATER = {
    "67-64-1": "acetone",
    "109-99-9": "tetrahydrofuran",
    "123-91-1": "1,4-dioxane",
    "646-06-0": "1,3-dioxolane",
    "110-71-4": "1,2-dimethoxyethane",
    "111-96-6": "diglyme",
    "110-86-1": "pyridine",
    "872-50-4": "N-methyl-2-pyrrolidone",
    "127-19-5": "N,N-dimethylacetamide",
    "64-19-7": "acetic acid",
    "75-65-0": "tert-butanol",
    "111-76-2": "2-butoxyethanol",
    "107-98-2": "1-methoxy-2-propanol",
    "123-42-2": "diacetone alcohol",
    "97-64-3": "ethyl lactate",
    "920-66-1": "hexafluoroisopropanol",
}
_SPLIT_FROM_WATER = {"75-52-5": "nitromethane", "108-32-7": "propylene carbonate"}


def family_bits(liquids: pl.DataFrame) -> Array:
    """Two rows with a column for each liquid: a bit for each family that it belongs to, and for each that it shuns."""
    delta_d, delta_p, delta_h = pl.col("delta_d"), pl.col("delta_p"), pl.col("delta_h")
    polarity = delta_p + delta_h
    cas = pl.col("cas").fill_null("") if "cas" in liquids else pl.lit("")
    likes_water = ((polarity >= 22) & ~cas.is_in(list(_SPLIT_FROM_WATER))) | cas.is_in(list(_MIX_WITH_WATER))
    family_and_shunned_by = {
        "water": (delta_h >= 35, ~likes_water),
        "glycols and formamide": ((polarity >= 30) & (delta_d >= 16.4), (polarity < 15) & ~likes_water),
        "alkanes": ((polarity <= 1.2) & (delta_d < 17.5), (delta_p >= 11.5) | (delta_h >= 20)),
    }
    bits = np.zeros((2, liquids.height), np.uint8)
    for bit, rules in enumerate(family_and_shunned_by.values()):
        bits |= liquids.select(member=rules[0], shuns=rules[1]).fill_null(False).to_numpy().T.astype(np.uint8) << bit
    return bits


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
