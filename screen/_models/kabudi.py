"""Surface tension against temperature from solvent descriptors (Kabudi et al. 2022, Liquids 2, 378, eq 6).

log10 σ = A + B/T, with A and B linear in the descriptors. The printed coefficients have too few digits, so these are
the ones that reproduce the paper's calculated column.
"""

from collections.abc import Mapping

import numpy as np

from screen._models.phase import Array, Phase, first_known

_INTERCEPT = {
    "abraham_s": -0.0385614,
    "abraham_a": 0.119096,
    "abraham_b": 0.00819704,
    "catalan_sp": 3.63234,
    "catalan_sdp": -0.0960574,
    "catalan_sb": -0.0906567,
}
_INTERCEPT_HANSEN = {"delta_d": 0.00856834, "delta_p": 0.0063986, "delta_h": 0.00332479}
_SLOPE = {
    "abraham_c": -15.9282,
    "abraham_e": -24.3212,
    "abraham_a": -29.6267,
    "abraham_v": -19.3733,
    "catalan_sp": -681.853,
    "catalan_sa": -35.0871,
}

SLOPE_INPUTS = tuple(_SLOPE)
DESCRIPTORS = tuple(sorted({*_INTERCEPT, *_SLOPE}))
FITTED_KELVIN = (273.0, 343.15)


def _weighted_sum(phase: Phase, constant: float, weights: Mapping[str, float]) -> Array:
    return constant + np.sum([weight * phase.values(column) for column, weight in weights.items()], axis=0)


def slope(phase: Phase) -> Array:
    """B, in kelvin."""
    return _weighted_sum(phase, 725.44, _SLOPE)


def intercept(phase: Phase) -> Array:
    """A. The fit rests on the paper's own Hansen parameters, so `kabudi_delta_*` goes before `delta_*`."""
    total = _weighted_sum(phase, -1.71296, _INTERCEPT)
    for column, weight in _INTERCEPT_HANSEN.items():
        total += weight * first_known(phase.values(f"kabudi_{column}"), phase.values(column))
    return total
