"""The computed columns of a result. Each is a pair function, and the terms that it takes from either side."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from screen._engine.pairs.sides import Side, Terms, prepared
from screen._engine.pairs.sides import position as position
from screen._engine.pairs.verdict_terms import attack_terms, outer_sphere_terms, own_sphere_terms, verdict_terms
from screen._engine.planning.columns import GEOMETRIC, MODELLED
from screen._models.model import Model
from screen._models.phase import GAS_CONSTANT, Array
from screen._runtime.memory import pooled
from screen_kernels import forms, verdicts
from screen_kernels.grids import Loops, loops, young_loops


class Quantity(NamedTuple):
    loops: Loops
    terms: Callable[[Side], Terms]


# Besides attack_red: what verdicts are read from, the scores that rank by them, and the distances within those.
_OF_VERDICTS = {
    "attack_red": (forms.distance_over_radius, attack_terms),
    "grade": (verdicts.grade, verdict_terms),
    "solvency": (verdicts.solvency, verdict_terms),
    "resistance": (verdicts.resistance, verdict_terms),
    "solvency_distance": (forms.distance_over_radius, own_sphere_terms),
    "resistance_distance": (forms.distance_over_radius, outer_sphere_terms),
}


def quantity(column: str, model: Model) -> Quantity:
    if column in _OF_VERDICTS:
        pair, terms = _OF_VERDICTS[column]
        return Quantity(loops(pair), terms)
    if column in GEOMETRIC:
        return {
            "ra": Quantity(loops(forms.distance), position),
            "red": Quantity(loops(forms.distance_over_radius), _sphere),
            "chi": Quantity(loops(forms.weighted_squared_distance), _chi_terms),
            "vector_angle": Quantity(loops(forms.angle_of_affine), _direction),
        }[column]
    if column == "interfacial_tension":
        return Quantity(loops(model.interfacial), _model_terms)
    if not model.inner_product:
        return Quantity(young_loops(model.interfacial)[column], _model_terms)
    return {
        "wetting_index": Quantity(loops(forms.affine), _wetting_terms),
        "contact_angle": Quantity(loops(forms.angle_of_affine), _wetting_terms),
        "work_of_adhesion": Quantity(loops(forms.affine), _adhesion_terms),
        "spreading": Quantity(loops(forms.affine), _spreading_terms),
    }[column]


def always_defined(column: str, sides: Sequence[Side]) -> bool:
    """Whether no pair of these sides can be null in a column: its terms are all there, and nothing can overflow."""
    model = sides[0].physics.model
    if column not in GEOMETRIC and not (column in MODELLED and model.inner_product):
        return False
    terms = [term for side in sides for term in side.once(quantity(column, model).terms)]
    divisors = terms[3:4] if column == "red" else []
    return all((np.abs(term) < 1e9).all() for term in terms) and all((term > 1e-9).all() for term in divisors)


def tension(side: Side) -> Array:
    return side.as_terms([side.once(prepared).tension])[0]


def _sphere(side: Side) -> Terms:
    return side.once(position) + side.as_terms([side.positive("radius")] if side.role == "solid" else [])


def _chi_terms(side: Side) -> Terms:
    if side.role == "solid":
        return side.once(position)
    weight = side.positive("molar_volume") / (4 * GAS_CONSTANT * side.kelvin)
    return side.once(position) + side.as_terms([weight])


def _direction(side: Side) -> Terms:
    d, p, h = side.hansen()
    length = np.sqrt(4 * d * d + p * p + h * h)
    return _affine_terms(side, (2 * d / length, p / length, h / length), 0.0)


def _model_terms(side: Side) -> Terms:
    terms = side.as_terms(side.once(prepared).terms)
    return terms if side.physics.model.inner_product else (*terms, side.once(tension))


def _affine_terms(side: Side, vector: Terms, shift: Array | float) -> Terms:
    padding = [np.zeros(len(side), side.physics.dtype)] * (4 - len(vector))
    last = [np.full(len(side), shift, side.physics.dtype)] if side.role == "liquid" else []
    return side.as_terms((*vector, *padding, *last))


def _adhesion_terms(side: Side) -> Terms:
    return _affine_terms(side, side.once(prepared).adhesion, 0.0)


def _spreading_terms(side: Side) -> Terms:
    return _affine_terms(side, side.once(prepared).adhesion, -2 * side.once(prepared).tension)


def _wetting_terms(side: Side) -> Terms:
    """cos θ = W/σ_L − 1, with the division done once per liquid."""
    if side.role == "solid":
        return side.once(_adhesion_terms)
    liquid = side.once(prepared)
    inverse = np.divide(1, liquid.tension, out=pooled(len(side), np.float64))
    inverse[liquid.tension <= 0] = np.nan
    products = (np.multiply(term, inverse, out=pooled(len(side), side.physics.dtype)) for term in liquid.adhesion)
    return _affine_terms(side, tuple(products), -1.0)
