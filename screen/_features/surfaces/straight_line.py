"""OWRK as instruments fit it, so that people can match their result."""

import numpy as np

from screen._features.surfaces.fitters import FITTERS, Components, Solid
from screen._models import owrk
from screen._models.phase import Array, Phase


class StraightLine(Components):
    """The line of γ(1 + cos θ)/(2√γd) against √(γp/γd), in which water weighs the most."""

    def solve(self, terms: Array, cosines: Array) -> Array:
        return super().solve(terms / terms[:, :1], cosines / terms[:, 0])

    def squared_roots(self, terms: Array, cosines: Array) -> float:
        """The total that results from squaring a negative slope or intercept, instead of holding it at zero."""
        roots = np.linalg.lstsq(terms[:, :2] / terms[:, :1], (cosines + 1) / terms[:, 0])[0]
        return float(roots @ roots)

    def terms(self, liquids: Phase, solid: Solid) -> Array:
        # A liquid without a dispersive part has no place on the line.
        terms = super().terms(liquids, solid)
        return np.where(terms[:, :1] > 0, terms, np.nan)


LINEAR_OWRK = StraightLine("owrk", owrk.COMPONENTS, FITTERS["owrk"].advice)
