"""Which of the models that apply to a pair to go by, and why."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from screen._models.accuracy import lacks_its_anchor
from screen._models.model import Model
from screen._models.phase import Phase
from screen._substances.columns import HANSEN
from screen._substances.library import Library


class Preference(NamedTuple):
    model: Model
    reason: str


def preferred_model(models: Sequence[Model], solid: Library, two_liquids: bool) -> Preference | None:
    if two_liquids:
        suited = [model for model in models if model.suits_two_liquids]
        best = min(suited, key=lambda model: model.errors.with_polar_liquid or math.inf, default=None)
        return Preference(best, "the least error between two liquids") if best else None
    fitted_with = solid.table["model"][0] if "model" in solid.table else None
    if fitted := [model for model in models if model.name == fitted_with]:
        return Preference(fitted[0], "the solid was fitted with it")
    # A model with too few angles for a range has too few to be called the best.
    best = min(models, key=lambda model: (model.errors.cosine_margin is None, angle_error(model, solid) or math.inf))
    return Preference(best, "the least error of the well-tested models that these data allow")


def angle_error(model: Model, solid: Library) -> float | None:
    """The typical error of this model's angles on a solid with these data."""
    errors, phase = model.errors, Phase(solid.table, "solid")
    if errors.angle_from_components and phase.lacks((HANSEN,))[0]:
        return errors.angle_from_components
    return errors.angle_without_tension if lacks_its_anchor(errors, phase)[0] else errors.angle
