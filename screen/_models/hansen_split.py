"""Each tension split into a dispersive and a polar part by the Hansen parameters, with hydrogen bonds between liquids.

f = (δP² + δH²)/(4δD² + δP² + δH²)        d = k √(γ (1 − f))        p = k √(γ f)
A = max(δH − 20, 0)/22.3                  B = 16.3 min(δH, 10)/10
W = 2 (d₁d₂ + p₁p₂ + A₁B₂ + B₁A₂)

γ is the measured tension, or else the vector model's. k is 0.965 for a true solid with a measured tension, else 1.
A true solid has no A or B: its donors and acceptors are bound to each other, and cannot turn to the interface.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from screen._models import owrk
from screen._models.hansen import TAU
from screen._models.measured import CARRYING_INPUTS, measured_tension
from screen._models.model import Model, Parameter, Params, Prepared
from screen._models.phase import ROOM_TEMPERATURE, Array, Phase, Role, first_known
from screen._models.states import STATE_INPUTS, liquid_and_solid
from screen._substances.columns import HANSEN
from screen_kernels.compiler import helper
from screen_kernels.forms import Terms

# Water's δH is 42.3, so its A is 1.
_DONORS_FROM, _DONOR_SPAN, _FULL_ACCEPTOR = 20.0, 22.3, 10.0

_OTHER_ELEMENT = r"\[\d*(?:[A-Z][a-z])"
_NITRO = r"\[N\+\]\(=O\)|O=\[N\+\]|\[N\+\]\(\[O-\]\)=O|N\(=O\)=O|O=N\(=O\)"
_ISOTHIOCYANATE = r"N=C=S|S=C=N"


def _accepts_hydrogen_bonds(table: pl.DataFrame) -> Array:
    """Whether there is an O or N outside nitro and isothiocyanate groups. Without a SMILES, that is assumed."""
    if "smiles" not in table:
        return np.ones(table.height, bool)
    count = table["smiles"].cast(pl.String).str.replace_all(_OTHER_ELEMENT, "").str.count_matches
    return (count("[NOno]") > 3 * count(_NITRO) + count(_ISOTHIOCYANATE)).fill_null(True).to_numpy()


def _warmed(phase: Phase, liquid: Array, solid: Array) -> Sequence[Array]:
    """δD, δP, δH and the measured tension. Each substance expands as what it is, or else as its side does."""

    def as_a(role: Role) -> list[Array]:
        warmed = Phase(phase.table, role, phase.temperature)
        return [*warmed.hansen(), measured_tension(warmed)]

    if phase.temperature == ROOM_TEMPERATURE:
        return as_a(phase.role)
    return list(np.where(liquid if phase.role == "solid" else ~solid, as_a("liquid"), as_a("solid")))


def prepare(phase: Phase, params: Params) -> Prepared:
    liquid, solid = liquid_and_solid(phase, presuming=True)
    delta_d, delta_p, delta_h, measured = _warmed(phase, liquid, solid)
    dispersion, polarity = 4 * delta_d**2, delta_p**2 + delta_h**2
    # Whether δH counts against air must not depend on the side either.
    exposed = solid | Phase(phase.table, "liquid").exposed_h()
    predicted = TAU * (dispersion + delta_p**2 + exposed * delta_h**2)
    tension = first_known(measured * np.where(solid, params["k"] ** 2, 1), predicted)
    polar = tension * polarity / (dispersion + polarity)

    from_components = np.isnan(polar)
    dispersive, polar = (
        np.where(from_components, phase.non_negative(column), part)
        for column, part in zip(owrk.COMPONENTS, (tension - polar, polar), strict=True)
    )
    d, p = np.sqrt(dispersive), np.sqrt(polar)
    bonding = np.where(solid | from_components, 0, delta_h)
    donor = np.maximum(bonding - _DONORS_FROM, 0) / _DONOR_SPAN
    accepts = (liquid | (donor > 0)) & _accepts_hydrogen_bonds(phase.table)
    acceptor = params["b"] * np.minimum(bonding / _FULL_ACCEPTOR, 1) * accepts

    if phase.role == "solid":
        return Prepared(dispersive + polar, (d, p, donor, acceptor), (d, p, donor, acceptor))
    return Prepared(dispersive + polar, (d, p, 2 * acceptor, 2 * donor), (2 * d, 2 * p, 2 * acceptor, 2 * donor))


@helper
def interfacial(solid: Terms, liquid: Terms) -> Any:
    dispersive, polar = solid[0] - liquid[0], solid[1] - liquid[1]
    return dispersive * dispersive + polar * polar - (solid[2] * liquid[2] + solid[3] * liquid[3])


MODEL = Model(
    name="hansen-split",
    summary="the measured tension, split into dispersive and polar parts by the Hansen parameters",
    source="this package, after Owens and Wendt; k and b were fitted to the measurements that validate uses",
    valid_range="pure substances near 25 °C and smooth solids; two liquids with σ_SL below 0 probably mix",
    solid_inputs=(HANSEN, owrk.COMPONENTS),
    liquid_inputs=(HANSEN,),
    optional_inputs=("surface_tension", *CARRYING_INPUTS, *STATE_INPUTS),
    parameters={
        "k": Parameter(0.965, "scale of the root of a true solid's measured tension"),
        "b": Parameter(16.3, "half the adhesion that hydrogen bonds add between water and an acceptor, in mN/m"),
    },
    prepare=prepare,
    interfacial=interfacial,
    inner_product=True,
    suits_two_liquids=True,
)
