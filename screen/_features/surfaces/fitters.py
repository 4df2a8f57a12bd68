"""How each model's solid follows from the cosines of its angles. The fits minimise the error in cos θ, unclipped."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from screen._models import hansen, li_neumann, owrk, psp, vocg
from screen._models.measured import MEASURED
from screen._models.model import Inputs, Prepared
from screen._models.phase import Array, Phase
from screen._models.registry import find_model
from screen._runtime.errors import require
from screen._substances.columns import HANSEN

Solid = Mapping[str, Any]

_ONE_DEGREE = np.radians(1)
# The usual probe liquids hardly tell γw from γpz, or δP from δH, so those fits are refused only near singularity.
_NEARLY_SINGULAR = 15.0


class Fitter(ABC):
    """`terms` has a row for each liquid, so that a fit can take any of them."""

    unknowns: int
    # The kind of liquids that would do, for an error message.
    advice: str
    # Beyond this `looseness` the liquids are too much alike. Roots of components run from 0 to about 7.
    loosest = 1.0

    def __init__(self, model: str, inputs: Inputs | None = None) -> None:
        self.model = model
        self.inputs = inputs or find_model(model).liquid_inputs

    def prepared(self, liquids: Phase) -> Prepared:
        model, settings = find_model(self.model).configured(None)
        return model.prepare(liquids, settings)

    @abstractmethod
    def terms(self, liquids: Phase, solid: Solid) -> Array: ...

    @abstractmethod
    def solve(self, terms: Array, cosines: Array) -> Array: ...

    @abstractmethod
    def cosines(self, terms: Array, solution: Array) -> Array: ...

    @abstractmethod
    def columns(self, solution: Array, solid: Solid) -> dict[str, Any]:
        """The solution as columns of a library."""

    def looseness(self, terms: Array) -> float:
        """How far 1° of error can move the square root of a component, in √(mN/m)."""
        return 0.0


def _looseness(design: Array) -> float:
    return float(_ONE_DEGREE / max(np.linalg.svd(design, compute_uv=False)[-1], 1e-12))


class Linear(Fitter):
    """cos θ = terms[:, :-1] · solution + terms[:, -1], with no part of the solution below zero."""

    def terms(self, liquids: Phase, solid: Solid) -> Array:
        probes = self.prepared(liquids)
        weights = np.column_stack(probes.adhesion) / probes.tension[:, None]
        # The solid's terms beyond the unknowns are 1.
        return np.column_stack([weights[:, : self.unknowns], weights[:, self.unknowns :].sum(axis=1) - 1])

    def solve(self, terms: Array, cosines: Array) -> Array:
        # With four unknowns at most, trying every choice of those held at zero is exact and quick.
        candidates = [np.zeros(self.unknowns)]
        for count in range(self.unknowns, 0, -1):
            for free in map(list, combinations(range(self.unknowns), count)):
                solution = np.zeros(self.unknowns)
                solution[free] = np.linalg.lstsq(terms[:, free], cosines - terms[:, -1])[0]
                if (solution >= 0).all():
                    if count == self.unknowns:
                        return solution
                    candidates.append(solution)
        return min(candidates, key=lambda solution: float(((self.cosines(terms, solution) - cosines) ** 2).sum()))

    def cosines(self, terms: Array, solution: Array) -> Array:
        return terms[:, :-1] @ solution + terms[:, -1]

    def looseness(self, terms: Array) -> float:
        return _looseness(terms[:, :-1])


class Components(Linear):
    """The solution holds the square roots of the components."""

    def __init__(self, model: str, components: tuple[str, ...], advice: str, loosest: float = 1.0) -> None:
        super().__init__(model)
        self.components, self.unknowns, self.advice, self.loosest = components, len(components), advice, loosest

    def columns(self, solution: Array, solid: Solid) -> dict[str, Any]:
        parts = solution**2
        total = parts.sum() if self.unknowns == 2 else parts[:-2].sum() + 2 * solution[-2] * solution[-1]
        return {"surface_tension": total, **dict(zip(self.components, parts, strict=True))}


class Vector(Linear):
    """The solution is √τ (2δD, δP, δH)."""

    unknowns = 3
    loosest = _NEARLY_SINGULAR
    advice = "a non-polar, a polar and a hydrogen-bonding one, such as diiodomethane, formamide and water"

    def columns(self, solution: Array, solid: Solid) -> dict[str, Any]:
        deltas = solution / np.sqrt(hansen.TAU) / (2, 1, 1)
        return dict(zip(HANSEN, deltas, strict=True))


class OneFactor(Linear):
    """The solution is one factor on the solid's known vector. The library keeps the vector, and gains a tension."""

    unknowns = 1
    advice = "any with Hansen parameters and a measured surface tension"

    @staticmethod
    def _vector(solid: Solid) -> Array:
        return np.sqrt(hansen.TAU) * np.array([solid[column] for column in HANSEN]) * (2, 1, 1)

    def terms(self, liquids: Phase, solid: Solid) -> Array:
        probes = self.prepared(liquids)
        weights = np.column_stack(probes.adhesion[:3]) @ self._vector(solid) / probes.tension
        return np.column_stack([weights, np.full(len(weights), -1.0)])

    def columns(self, solution: Array, solid: Solid) -> dict[str, Any]:
        scaled = solution[0] * self._vector(solid)
        return {"surface_tension": scaled @ scaled, "scale": solution[0], **solid}


class Harmonic(Fitter):
    """Wu's model is not linear, so the search starts from OWRK's answer and from the corners around it."""

    unknowns = 2

    def __init__(self, geometric: Components) -> None:
        super().__init__("wu")
        self._geometric, self.advice = geometric, geometric.advice

    def terms(self, liquids: Phase, solid: Solid) -> Array:
        return np.column_stack([*self.prepared(liquids).terms, self._geometric.terms(liquids, solid)])

    def solutions(self, terms: Array, cosines: Array) -> list[Array]:
        """The distinct solutions that fit equally well, the nearest to OWRK's first."""
        search = require("scipy.optimize", "fit").least_squares
        guess = self._geometric.solve(terms[:, 2:], cosines) ** 2
        found = [
            search(
                lambda solution: self.cosines(terms, solution) - cosines,
                start,
                bounds=(0, 1000),
                gtol=1e-12,
                xtol=1e-12,
            )
            for start in (np.clip(guess, 0.5, 999), (80, 1), (1, 80))
        ]
        least = min(result.cost for result in found)
        distinct: list[Array] = []
        for result in sorted(found, key=lambda result: np.abs(result.x - guess).sum()):
            if result.cost <= least + 1e-9 and all(np.abs(result.x - other).max() > 0.1 for other in distinct):
                distinct.append(np.where(result.x < 1e-6, 0.0, result.x))
        return distinct

    def solve(self, terms: Array, cosines: Array) -> Array:
        return self.solutions(terms, cosines)[0]

    def cosines(self, terms: Array, solution: Array) -> Array:
        liquid = terms[:, :2]
        return (4 * liquid * solution / (liquid + solution)).sum(axis=1) / liquid.sum(axis=1) - 1

    def columns(self, solution: Array, solid: Solid) -> dict[str, Any]:
        return self._geometric.columns(np.sqrt(solution), solid)

    def looseness(self, terms: Array) -> float:
        return self._geometric.looseness(terms[:, 2:])


class EquationOfState(Fitter):
    """The solution is the solid's tension."""

    unknowns = 1
    advice = "any with a measured surface tension"

    def terms(self, liquids: Phase, solid: Solid) -> Array:
        return liquids.positive("surface_tension")[:, None]

    def solve(self, terms: Array, cosines: Array) -> Array:
        # The first grid finds the best of the minima, and each further one narrows it a hundredfold.
        low, high = 0.0, li_neumann.highest_solid_tension(li_neumann.B)
        for _ in range(5):
            grid = np.linspace(low, high, 201)
            best = int(((self.cosines(terms, grid[:, None]) - cosines) ** 2).sum(axis=1).argmin())
            low, high = grid[max(best - 1, 0)], grid[min(best + 1, 200)]
        return grid[[best]]

    def cosines(self, terms: Array, solution: Array) -> Array:
        liquid = terms[:, 0]
        return 2 * np.sqrt(solution / liquid) * np.exp(-li_neumann.B * (liquid - solution) ** 2) - 1

    def columns(self, solution: Array, solid: Solid) -> dict[str, Any]:
        return {"surface_tension": solution[0]}


class Zisman(Fitter):
    """The solution is the slope and intercept of cos θ against the liquid's tension."""

    unknowns = 2
    advice = "some of different surface tension, best of one family"

    def terms(self, liquids: Phase, solid: Solid) -> Array:
        return np.vander(liquids.positive("surface_tension"), 2)

    def solve(self, terms: Array, cosines: Array) -> Array:
        return np.linalg.lstsq(terms, cosines)[0]

    def cosines(self, terms: Array, solution: Array) -> Array:
        return terms @ solution

    def columns(self, solution: Array, solid: Solid) -> dict[str, Any]:
        return {"critical_tension": (1 - solution[1]) / solution[0], "zisman_slope": -solution[0]}

    def looseness(self, terms: Array) -> float:
        # Tensions within 1 mN/m of each other fix no slope.
        return np.inf if np.ptp(terms[:, 0]) < 1 else 0.0


_OWRK = Components("owrk", owrk.COMPONENTS, "a polar and a non-polar one, such as water and diiodomethane")

FITTERS: dict[str, Fitter] = {
    fitter.model: fitter
    for fitter in (
        _OWRK,
        Harmonic(_OWRK),
        Components(
            "vocg", vocg.COMPONENTS, "two polar and a non-polar one, such as water, formamide and diiodomethane"
        ),
        Components(
            "psp",
            psp.COMPONENTS,
            "a varied set, such as water, glycerol, dimethyl sulfoxide, diiodomethane and hexadecane",
            _NEARLY_SINGULAR,
        ),
        EquationOfState("li-neumann"),
        Vector("hansen"),
        OneFactor("hansen-anchored", ((*HANSEN, "surface_tension"),)),
        Zisman("zisman", MEASURED),
    )
}
