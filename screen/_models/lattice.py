"""Bahramian and Danesh's lattice model. With e = −ε/k in kelvin and a the molar area:

σ    = (RT/a) [x + ln(1 − exp(−x))],  x = Z e/(4T)
σ_SL = R Z [(e_S + e_L)/2 − f √(e_S e_L)]/(a_S + a_L),  f = 1, or 4δ_S δ_L/(δ_S + δ_L)² for polar liquids

As in the paper, an angle takes the solid's tension from the lattice and the liquid's from measurement.
"""

from typing import Any, NamedTuple

import numpy as np

from screen._models.measured import CARRYING_INPUTS, measured_tension
from screen._models.model import Inputs, Model, Parameter, Params, Prepared, positive_number, switch
from screen._models.phase import GAS_CONSTANT, ZERO_CELSIUS, Array, Phase, first_known
from screen_kernels.arithmetic import square
from screen_kernels.compiler import helper
from screen_kernels.forms import Terms

SOLID_INPUTS: Inputs = (("molar_volume", "melting_point"),)
LIQUID_INPUTS: Inputs = (
    ("molar_volume", "critical_temperature", "critical_volume"),
    ("molar_volume", "lj_epsilon", "lj_diameter"),
)

_AVOGADRO = 6.02214076e23
# Nearest-neighbour distance over the cube root of a molecule's volume, by Z. The paper gives none for Z = 10;
# its Table 2 implies this one.
_SPACING = {4: 3**0.5 / 2, 6: 1.0, 8: 3**0.5 / 2 ** (2 / 3), 10: 1.1047, 12: 2 ** (1 / 6)}


class Cells(NamedTuple):
    energy: Array  # K
    diameter: Array  # Å
    area: Array  # m²/mol
    tension: Array  # against air, mN/m


def _read_neighbours(given: Any) -> float:
    if not min(_SPACING) <= positive_number(given) <= max(_SPACING):
        raise ValueError(given)
    return float(given)


NEIGHBOURS = Parameter(10.0, "nearest neighbours of a molecule, 4 to 12", _read_neighbours, "a number from 4 to 12")


def _is_liquid(phase: Phase) -> Array:
    """On the solid's side, what has melted counts as a second liquid."""
    return (phase.values("melting_point") < phase.temperature) | (phase.role == "liquid")


def cells(phase: Phase, z: float) -> Cells:
    """NaN where the lattice packs molecules closer than their diameter, or so nearly that the tension is negative."""
    volume, is_liquid = phase.positive("molar_volume"), _is_liquid(phase)
    well = first_known(phase.positive("lj_epsilon"), (phase.values("critical_temperature") + ZERO_CELSIUS) / 1.2593)
    diameter = first_known(phase.positive("lj_diameter"), 0.809 * np.cbrt(phase.positive("critical_volume")))
    distance = 1e8 * np.interp(z, list(_SPACING), list(_SPACING.values())) * np.cbrt(volume / _AVOGADRO)
    attraction = (diameter / distance) ** 6
    frozen = (phase.values("melting_point") + ZERO_CELSIUS) / 0.75
    energy = np.where(is_liquid, 4 * well * attraction * (1 - attraction), frozen)
    area = np.cbrt(1e-12 * volume**2 * _AVOGADRO)
    x = z * energy / (4 * phase.kelvin)
    tension = 1000 * GAS_CONSTANT * phase.kelvin / area * (x + np.log(-np.expm1(-x)))
    energy, tension = (np.where(tension > 0, values, np.nan) for values in (energy, tension))
    return Cells(energy, np.where(is_liquid, diameter, 0.809 * np.cbrt(volume)), area, tension)


def prepare(phase: Phase, params: Params) -> Prepared:
    lattice = cells(phase, params["z"])
    tension = np.where(_is_liquid(phase), measured_tension(phase), lattice.tension)
    # Equal diameters give f = 1.
    diameter = lattice.diameter if params["polar"] else np.ones(len(tension))
    return Prepared(tension, (np.sqrt(1000 * GAS_CONSTANT * params["z"] * lattice.energy), diameter, lattice.area))


@helper
def interfacial(solid: Terms, liquid: Terms) -> Any:
    """Written with differences, which keep their digits: 1 − f is ((δ_S − δ_L)/(δ_S + δ_L))²."""
    reach, mismatch = solid[1] + liquid[1], solid[1] - liquid[1]
    gap = (solid[0] - liquid[0]) * reach
    excess = np.float32(0.5) * square(gap) + square(mismatch) * solid[0] * liquid[0]
    return excess / (square(reach) * (solid[2] + liquid[2]))


MODEL = Model(
    name="lattice",
    summary="molecules on a lattice, from the solid's melting point and the liquid's critical point",
    source="Bahramian and Danesh 2004, J. Colloid Interface Sci. 279, 206",
    valid_range="non-polar molecular solids and liquids, far from the critical point; null where a liquid does not "
    "fit the lattice",
    solid_inputs=SOLID_INPUTS,
    liquid_inputs=tuple(("surface_tension", *columns) for columns in LIQUID_INPUTS),
    optional_inputs=("surface_tension", "critical_volume", "lj_epsilon", "lj_diameter", *CARRYING_INPUTS),
    parameters={
        "z": NEIGHBOURS,
        "polar": switch("weaken the attraction between molecules of unequal size (eq 36), for polar liquids"),
    },
    prepare=prepare,
    interfacial=interfacial,
)
