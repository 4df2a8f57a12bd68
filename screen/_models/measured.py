"""A library's measured tension, carried from 25 °C to another temperature by the best method for each substance."""

from dataclasses import replace

import numpy as np

from screen._models import kabudi
from screen._models.model import HANSEN, Inputs
from screen._models.phase import ROOM_TEMPERATURE, ZERO_CELSIUS, Array, Phase, first_known

MEASURED: Inputs = (("surface_tension",),)

# Read only away from 25 °C.
WARMING_INPUTS = ("expansion", *HANSEN, *kabudi.SLOPE_INPUTS)
CARRYING_INPUTS = ("exposed_h", *WARMING_INPUTS)


def measured_tension(phase: Phase) -> Array:
    """Kabudi's slope where a liquid has its descriptors, or else the change in the vector model's tension."""
    tension = phase.positive("surface_tension")
    if phase.temperature == ROOM_TEMPERATURE:
        return tension
    ratio = _vector_ratio(phase)
    if phase.role == "liquid" and all(column in phase.table for column in kabudi.SLOPE_INPUTS):
        slope = kabudi.slope(phase)
        # Descriptors far from the fitted liquids can give a tension that rises with temperature.
        slope = np.where(slope > 0, slope, np.nan)
        ratio = first_known(10 ** (slope * (1 / phase.kelvin - 1 / (ROOM_TEMPERATURE + ZERO_CELSIUS))), ratio)
    return tension * ratio


def _vector_ratio(phase: Phase) -> Array:
    def squared_length(at: Phase) -> Array:
        d, p, h = at.hansen()
        return 4 * d * d + p * p + h * h * at.exposed_h()

    # A substance without Hansen parameters changes as δD² does.
    dispersive = np.exp(-2.5 * phase.swelling()[1])
    return first_known(squared_length(phase) / squared_length(replace(phase, temperature=ROOM_TEMPERATURE)), dispersive)
