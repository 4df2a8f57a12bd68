"""Which liquids a chemist would rather take in place of another."""

import numpy as np
import polars as pl

from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import WORDS
from screen._engine.results.located import library_values, whole_grid
from screen._features.questions.dissolving import SOLVENT_VERDICTS
from screen._models.phase import Array
from screen._substances.cautions import are_halogenated, are_reactive, are_understated
from screen._substances.hazards import are_corrosive, hazard_columns, hazard_ranks

TROUBLES = "corrosive, reactive, halogenated or worse than their level"


def are_misfits(liquids: pl.DataFrame, original: pl.DataFrame) -> Array:
    """Those that bring a kind of trouble that the original has not."""
    misfits = np.zeros(liquids.height, bool)
    for test in (are_corrosive, are_reactive, are_halogenated, are_understated):
        if not test(original)[0]:
            misfits |= test(liquids).to_numpy()
    return misfits


def mildest_solvents(screen: Screen, original: pl.DataFrame, k: int) -> Array:
    """The rows of the best k liquids by solvency. RED says little among solvents, so their hazard comes first."""
    judging = screen.narrowed(["liquid_row", *WORDS]).checked()
    pairs = judging.keep_passing(whole_grid(judging))
    if not pairs.size:
        return np.empty(0, np.int64)
    scored = judging.frame(pairs).with_columns(solvency=pairs.values("solvency"))
    wanted = ["cas", "smiles", *hazard_columns(screen.selections["liquid"].stream.schema)]
    liquids = library_values(scored, screen, "liquid", wanted)
    scored = scored.with_columns(hazard_ranks(liquids), is_misfit=are_misfits(liquids, original))
    scored = scored.drop_nulls("verdict").sort("solvency", maintain_order=True)
    hazard_of_solvents = pl.col("hazard") * pl.col("verdict").is_in(SOLVENT_VERDICTS)
    scored = scored.sort(pl.struct(WORDS).rle_id(), "is_misfit", hazard_of_solvents, maintain_order=True)
    return scored["liquid_row"].head(k).to_numpy()
