"""The blends that compete with pure liquids to replace a solvent."""

from dataclasses import replace

import numpy as np
import polars as pl

from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import WORDS
from screen._engine.planning.conditions import Condition
from screen._engine.planning.selection import Selection
from screen._engine.results.located import has_verdicts, whole_grid
from screen._features.blends.nearest import Search, nearest_blends
from screen._features.questions.dissolving import ON_RECORD, SOLVENT_VERDICTS
from screen._models.phase import Array
from screen._reading.stream import open_library
from screen._substances.cautions import are_reactive
from screen._substances.hazards import at_most, hazard_levels, hazard_ranks
from screen._substances.library import Library
from screen._substances.miscibility import family_bits
from screen._substances.mixtures import blend_library
from screen._substances.points import as_points

# Above this are the corrosive liquids, which may react with a partner.
_MOST_HAZARD = "moderate"
_LEAST_FRACTION = 0.1
_MOST_COMPONENTS = 500
_BLENDS_SEARCHED = 2000
# A sphere's `insoluble` does not count, or no thinner could join a solvent.
_LEAVES_IT_ALONE = (pl.col("verdict") == "resists") | (
    (pl.col("verdict") == "insoluble") & pl.col("evidence").is_in(ON_RECORD)
)


def with_blends(screen: Screen, library: Library, k: int, are_misfits: Array) -> Screen:
    """The screen of one solid, with up to k/2 blends after the liquids of its library.

    A condition on the liquids alone chooses the components, as a blend has no boiling or flash point of its own.
    """
    judging = screen.narrowed(["liquid_row", "ra", *WORDS * has_verdicts(screen)]).checked()
    pure = _scored(judging)
    blends = _nearest(screen, library.table, pure, are_misfits | are_reactive(library.table).to_numpy())
    if blends is None:
        return screen
    if "verdict" in pure:
        judged = _scored(_over(judging, Library(blends, library._label), np.arange(blends.height), tested=False))
        blends = blends.filter(judged["verdict"] == "dissolves")
    # Blends that keep their make-up as they dry come first, and then the milder ones.
    blends = blends.sort(pl.col("wide_boiling_gap").fill_null(True), hazard_ranks(blends), maintain_order=True)
    blends = blends.head(k // 2)
    if blends.is_empty():
        return screen
    both = pl.concat([library.table.with_columns(hazard_levels(library.table)), blends], how="diagonal_relaxed")
    rows = np.concatenate([pure["liquid_row"].to_numpy(), len(library) + np.arange(blends.height)])
    return _over(screen, Library(both, library._label, library._unreadable), rows, tested=True)


def _scored(screen: Screen) -> pl.DataFrame:
    return screen.frame(whole_grid(screen))


def _nearest(screen: Screen, table: pl.DataFrame, pure: pl.DataFrame, are_unfit: Array) -> pl.DataFrame | None:
    """Spheres flatter non-solvents. So if there is a solvent, a blend is mostly that, and the rest no anti-solvent."""
    is_mild = (at_most(table, _MOST_HAZARD) & pl.Series(~are_unfit)).gather(pure["liquid_row"])
    usable = pure.filter(is_mild, pl.col("ra").is_not_null()).sort("ra").head(_MOST_COMPONENTS)
    if table.schema.get("is_blend") == pl.Boolean:
        usable = usable.filter(~table["is_blend"].fill_null(False).gather(usable["liquid_row"]))
    if usable.height < 2:
        return None
    components = table[usable["liquid_row"]]
    solid = screen.narrowed(["ra"]).chunks["solid"].whole().table
    target, points = as_points(solid), as_points(components)
    search = Search(2, _LEAST_FRACTION, _BLENDS_SEARCHED, miscible=True)
    _, mixtures = nearest_blends(target, points, family_bits(components), search, screen.threads)
    blends = blend_library(components, mixtures)
    if "verdict" in usable and (is_solvent := usable["verdict"].is_in(SOLVENT_VERDICTS)).any():
        if (is_known := is_solvent & usable["evidence"].is_in(ON_RECORD)).any():
            is_solvent = is_known
        is_idle = usable.select(_LEAVES_IT_ALONE).to_series()
        blends = blends.filter(is_solvent.gather(mixtures.members[:, 0]), ~is_idle.gather(mixtures.members[:, 1]))
    blends = blends.filter(~pl.col("likely_immiscible"))
    return blends if blends.height else None


def _over(screen: Screen, liquids: Library, rows: Array, *, tested: bool) -> Screen:
    """The same screen over these rows of another library. The user's tests hold while its liquids keep their rows."""
    selection = Selection(open_library(liquids)).only(rows)
    on_liquids = screen.condition.on("liquid").tests
    others = tuple(test for test in screen.condition.tests if not any(test is other for other in on_liquids))
    return replace(
        screen,
        selections={**screen.selections, "liquid": selection},
        condition=Condition(others, screen.where) if tested else Condition(),
        physics=screen.physics if tested else replace(screen.physics, tests=None),
    )
