"""Tension from Abraham and Catalán descriptors: eqs 3, 4 and 6 of Kabudi et al. 2022, Liquids 2, 378."""

import numpy as np

from screen._models import kabudi
from screen._models.model import Params
from screen._models.phase import Array, Phase
from screen._runtime.errors import notice, some
from screen._substances.reference import reference

SOLUTE = tuple(f"solute_{descriptor}" for descriptor in "esabv")


def from_solvent_descriptors(phase: Phase, params: Params) -> Array:
    tension = 10 ** (kabudi.intercept(phase) + kabudi.slope(phase) / phase.kelvin)
    known = ~np.isnan(tension)
    if strangers := phase.table["name"].filter(known & ~_among_fitted(phase)).to_list():
        notice(f"kabudi was fitted to 28 liquids and is often far off for others, such as these: {some(strangers)}.")
    low, high = kabudi.FITTED_KELVIN
    if known.any() and not low <= phase.kelvin <= high:
        notice(f"kabudi was fitted from 0 to 70 °C, so {phase.temperature:g} °C is an extrapolation.")
    return np.where(phase.values("critical_temperature") <= phase.temperature, np.nan, tension)


def _among_fitted(phase: Phase) -> Array:
    """By the descriptors and not the name, because the fit holds only with the paper's own values."""
    descriptors = np.column_stack([phase.values(f"abraham_{descriptor}") for descriptor in "cesabv"])
    fitted = reference("kabudi2022_t3_abraham").select(*"cesabv").to_numpy()
    return np.any([np.abs(descriptors - liquid).max(axis=1) < 0.011 for liquid in fitted], axis=0)


def freitas(phase: Phase, params: Params) -> Array:
    """Eq 3. `solute_nc` counts the carbons beyond six in an n-alkane, and is 0 where it is not given."""
    e, s, a, b, v = map(phase.values, SOLUTE)
    tension = 14.9 + 4.35 * a - 1.3 * b + 11.3 * s + 10.9 * e + 3.0 * v + 0.8 * np.nan_to_num(phase.values("solute_nc"))
    if phase.temperature != 20 and not np.isnan(tension).all():
        notice("freitas cannot follow temperature: its tensions are for 20 °C.")
    return tension


def from_solute_descriptors(phase: Phase, params: Params) -> Array:
    """Eq 4."""
    e, s, a, b, v = map(phase.values, SOLUTE)
    slope = 384.020 - 305.012 * e + 22.350 * s - 101.827 * a + 16.608 * b - 152.522 * v
    return 10 ** (1.245 * e + 0.344 * a + 0.542 * v + slope / phase.kelvin)
