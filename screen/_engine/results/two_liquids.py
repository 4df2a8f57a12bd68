"""What to know when a liquid stands on the solid's side."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from screen._engine.pairs.screen import Screen
from screen._engine.pairs.sides import Side
from screen._engine.planning.columns import ANGLES, MODELLED
from screen._models.phase import Array, Phase
from screen._models.states import LIQUID_SIGNS, liquid_and_solid
from screen._runtime.errors import some
from screen._substances.columns import HANSEN
from screen._substances.miscibility import family_bits

# Notices are found among all the substances, so a long list of liquids as solids is judged by its head.
_MOST_PARTNERS = 10_000


def are_liquid(side: Phase) -> Array:
    if not any(column in side.table for column in LIQUID_SIGNS):
        return np.zeros(side.table.height, bool)
    return liquid_and_solid(side)[0]


class TwoLiquids:
    """Give it every chunk of the solids before any of the liquids."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._modelled = any(column in (*MODELLED, *ANGLES) for column in screen.needed)
        self._partners: list[pl.DataFrame] = []

    def matters(self, side: Side) -> Iterator[tuple[str, Array]]:
        """Messages, with {} in place of the substances, and whom each concerns."""
        if self._modelled:
            yield from self._of_solids(side) if side.role == "solid" else self._of_liquids(side)
            yield from self._of_unknown_state(side)

    def _of_unknown_state(self, side: Side) -> Iterator[tuple[str, Array]]:
        """Only where it changes the answer: for a measured solid, or against another liquid."""
        model = side.physics.model
        if "liquid" in model.optional_inputs and (side.role == "solid" or self._partners):
            unknown = ~np.logical_or(*liquid_and_solid(side, presuming=True))
            concerned = unknown & ~side.lacks((("surface_tension", *HANSEN),)) if side.role == "solid" else unknown
            yield f"{model.name} does better with a column `liquid`, true or false, for {{}}.", concerned

    def _of_solids(self, side: Side) -> Iterator[tuple[str, Array]]:
        liquid, model = are_liquid(side), side.physics.model
        if liquid.any() and not self._partners and _can_judge(side):
            self._partners = [side.table.filter(liquid & ~side.lacks((HANSEN,))).head(_MOST_PARTNERS)]
        if not model.suits_two_liquids:
            yield f"The {model.name} model does not suit two liquids, so prefer hansen-split for {{}}.", liquid
        elif any(column in ANGLES for column in self._screen.needed):
            yield "A contact angle means nothing on a liquid: {}.", liquid

    def _of_liquids(self, side: Side) -> Iterator[tuple[str, Array]]:
        if not self._partners or self._partners[0].is_empty() or not _can_judge(side):
            return
        (partners,) = self._partners
        belongs, shuns = family_bits(side.table)
        mixes = np.zeros(len(side), bool)
        for their_family, they_shun in np.unique(family_bits(partners), axis=1).T:
            mixes |= ((belongs & they_shun) | (shuns & their_family)) == 0
        names = some(partners["name"].head(3).to_list(), partners.height).replace("{", "{{").replace("}", "}}")
        whom = names if partners.height == 1 else f"at least one of {names}"
        yield f"Should mix with {whom}, leaving no interface to have a tension: {{}}.", mixes & ~side.lacks((HANSEN,))


def _can_judge(side: Side) -> bool:
    return all(column in side.table for column in HANSEN)
