"""A library's measured tension, carried from 25 °C to another temperature by the best method for each substance."""

import numpy as np

from screen._models import kabudi
from screen._models.model import Inputs
from screen._models.phase import ROOM_TEMPERATURE, ZERO_CELSIUS, Array, Phase, first_known
from screen._substances.columns import HANSEN

MEASURED: Inputs = (("surface_tension",),)

# Read only away from 25 °C.
WARMING_INPUTS = ("expansion", "critical_temperature", *HANSEN, *kabudi.SLOPE_INPUTS)
CARRYING_INPUTS = ("exposed_h", *WARMING_INPUTS)


def measured_tension(phase: Phase) -> Array:
    """By Kabudi's slope, or else the critical temperature, or else the vector model. NaN from the critical point up."""
    tension = phase.positive("surface_tension")
    if phase.temperature == ROOM_TEMPERATURE:
        return tension
    ratio = _vector_ratio(phase)
    if phase.role == "solid":
        return tension * ratio
    ratio = first_known(_kabudi_ratio(phase), first_known(_guggenheim_ratio(phase), ratio))
    return np.where(phase.values("critical_temperature") <= phase.temperature, np.nan, tension * ratio)


def _kabudi_ratio(phase: Phase) -> Array:
    slope = kabudi.slope(phase)
    # Descriptors far from those of the fitted liquids can give a tension that rises with temperature.
    return 10 ** (np.where(slope > 0, slope, np.nan) * (1 / phase.kelvin - 1 / (ROOM_TEMPERATURE + ZERO_CELSIUS)))


def _guggenheim_ratio(phase: Phase) -> Array:
    """σ ∝ (Tc − T)^(11/9), the law of corresponding states."""
    critical = phase.values("critical_temperature")
    critical = np.where(critical > ROOM_TEMPERATURE, critical, np.nan)
    return ((critical - phase.temperature) / (critical - ROOM_TEMPERATURE)) ** (11 / 9)


def _vector_ratio(phase: Phase) -> Array:
    def squared_length(at: Phase) -> Array:
        d, p, h = at.hansen()
        return 4 * d * d + p * p + h * h * at.exposed_h()

    # A substance without Hansen parameters changes as δD² does.
    dispersive = np.exp(-2.5 * phase.swelling()[1])
    return first_known(squared_length(phase) / squared_length(Phase(phase.table, phase.role)), dispersive)
