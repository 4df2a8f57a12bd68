"""Fit an attack sphere to one solid's records. docs/materials.md gives the loss."""

from typing import NamedTuple

import numpy as np
import polars as pl
from scipy.optimize import minimize

from screen._substances.points import RA_SCALE
from tools.libraries.reference import DELTAS

_EDGE_WIDTH = 0.15  # in the logarithm of the distance
_CENTRE_SPREAD = 1.5  # MPa^0.5
_USUAL_RADIUS = 8.0


class AttackSphere(NamedTuple):
    centre: np.ndarray
    radius: float
    dissolving_radius: float


def fit_attack_sphere(records: pl.DataFrame, published_centre: np.ndarray | None) -> AttackSphere | None:
    """None for a solid that nothing on record attacks."""
    points = records.select(DELTAS).to_numpy() * RA_SCALE
    cold = records["when_cold"].fill_null(records["verdict"])
    is_known_cold = (cold != "dissolves hot").to_numpy()
    attacked = cold.is_in(["attacks", "dissolves"]).to_numpy()
    dissolved = (cold == "dissolves").to_numpy()
    is_clear = ~records["may_dissolve"].to_numpy()
    if not attacked.any():
        return None
    start = points[attacked].mean(axis=0) if published_centre is None else published_centre * RA_SCALE

    def loss(parameters: np.ndarray) -> float:
        centre, (size, gap) = parameters[:3], parameters[3:]
        distance = 0.5 * np.log1p(((points - centre) ** 2).sum(axis=1))
        misfit = _logistic_loss(size - distance, attacked)[is_known_cold].sum()
        if dissolved.any():
            misfit += _logistic_loss(size - gap - distance, dissolved)[is_clear].sum()
        drift = ((centre - start) ** 2).sum() / _CENTRE_SPREAD**2 + (size - np.log(_USUAL_RADIUS)) ** 2 + gap**2
        return misfit + drift / 2

    starts = [start, points[attacked].mean(axis=0)]
    fits = [
        minimize(loss, [*centre, np.log(_USUAL_RADIUS), 0.3], method="L-BFGS-B", bounds=[(0, None)] * 5)
        for centre in starts
    ]
    best = min(fits, key=lambda fit: fit.fun).x
    size, gap = best[3:]
    return AttackSphere(best[:3] / RA_SCALE, _radius(size), _radius(size - gap) if dissolved.any() else 0.0)


def _logistic_loss(depth: np.ndarray, is_inside: np.ndarray) -> np.ndarray:
    return np.logaddexp(0, np.where(is_inside, -depth, depth) / _EDGE_WIDTH)


def _radius(size: float) -> float:
    return float(np.sqrt(np.expm1(2 * max(size, 0))))
