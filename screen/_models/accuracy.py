"""Each model's errors against experiment, as `validate` measures them. tools/update_accuracy.py writes the file."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from screen._models.phase import Array, Phase
from screen._substances.columns import HANSEN

FILE = Path(__file__).parents[1] / "data" / "model_errors.json"


class Errors(NamedTuple):
    """Mean absolute errors, in degrees and mN/m. None where there are no measurements to test against."""

    angle_on_polymers: float | None = None
    angle_on_surfaces: float | None = None
    # On those polymers, for a model that does without a solid's measured tension if it must.
    angle_without_tension: float | None = None
    angle_from_components: float | None = None
    angle_on_molecular_solids: float | None = None
    angle_after_fit: float | None = None
    with_nonpolar_liquid: float | None = None
    with_polar_liquid: float | None = None
    # cos θ, give or take this, holds another laboratory's measurement four times in five.
    cosine_margin: float | None = None
    cosine_margin_without_tension: float | None = None
    # Whether the solids' inputs came from angles such as those that test the model.
    angles_in_sample: bool = False

    @property
    def angle(self) -> float | None:
        return self.angle_on_polymers or self.angle_on_molecular_solids

    @property
    def between_liquids(self) -> str | None:
        if self.with_nonpolar_liquid is None or self.with_polar_liquid is None:
            return None
        nonpolar, polar = self.with_nonpolar_liquid, self.with_polar_liquid
        return f"{nonpolar:.0f} mN/m with a non-polar partner and {polar:.0f} with a polar one"

    def __str__(self) -> str:
        if self.angle is None:
            return "not measured"
        others = {
            "without the solid's tension": self.angle_without_tension,
            "on builtin:surfaces": self.angle_on_surfaces,
            "after fit surface": self.angle_after_fit,
        }
        angles = [f"{self.angle:.0f}° in contact angle{' on builtin:polymers' * bool(self.angle_on_polymers)}"]
        angles += [f"{error:.0f}° {where}" for where, error in others.items() if error is not None]
        liquids = f"; between two liquids, {self.between_liquids}" if self.between_liquids else ""
        return ", ".join(angles) + liquids


@cache
def errors_of(model: str) -> Errors:
    return Errors(**json.loads(FILE.read_bytes()).get(model, {}))


def lacks_its_anchor(errors: Errors, solids: Phase) -> Array:
    """Which solids lack what a model needs to do its best: a measured tension beside their Hansen parameters."""
    if errors.angle_without_tension is None:
        return np.zeros(solids.table.height, bool)
    return solids.lacks((("surface_tension", *HANSEN),))


def cosine_margins(errors: Errors, solids: Phase) -> Array:
    """Each solid's margin in cos θ, or NaN if the model has none."""
    margins = errors.cosine_margin_without_tension or np.nan, errors.cosine_margin or np.nan
    return np.where(lacks_its_anchor(errors, solids), *margins)
