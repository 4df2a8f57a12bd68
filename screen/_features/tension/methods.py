"""The ways to get a substance's tension against air."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from screen._features.tension import correlations, descriptors
from screen._models import hansen, kabudi, lattice, murase
from screen._models.measured import MEASURED, measured_tension
from screen._models.model import Inputs, Model, Parameter, Params
from screen._models.phase import ROLES, Array, Phase, Role
from screen._substances.columns import HANSEN

# On liquids, as `validate` measures them. There are no data here to test the two solute-descriptor equations.
_MEAN_ERRORS = {
    "carried": 0.4,
    "hansen": 2.9,
    "murase": 2.8,
    "abbott-hansen": 3.0,
    "alqasas": 3.8,
    "large": 3.8,
    "beerbower": 4.6,
    "skaarup-hansen": 4.4,
    "koenhen-smolders": 4.9,
    "koenhen-dispersive": 7.9,
    "hildebrand-scott": 11.2,
    "lattice": 13.3,
    "kabudi": 1.0,
}


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    # For each phase that the method takes.
    inputs: Mapping[Role, Inputs]
    compute: Callable[[Phase, Params], Array]
    parameters: Mapping[str, Parameter] = field(default_factory=dict)

    @property
    def typical_error(self) -> str | None:
        scope = " on its own 28 liquids" if self.name == "kabudi" else ""
        return f"{_MEAN_ERRORS[self.name]} mN/m{scope}" if self.name in _MEAN_ERRORS else None

    @property
    def column(self) -> str:
        return self.name.replace("-", "_")


def _of_model(model: Model, summary: str) -> Method:
    return Method(
        model.name, summary, _VECTOR, lambda phase, params: model.prepare(phase, params).tension, model.parameters
    )


def _lattice(phase: Phase, params: Params) -> Array:
    # The paper's Table 1 fits liquids best with 8 neighbours, and its angles give solids 10.
    return lattice.cells(phase, params["z"] or (8 if phase.role == "liquid" else 10)).tension


_VECTOR: dict[Role, Inputs] = dict.fromkeys(ROLES, (HANSEN,))
_WITH_VOLUME: dict[Role, Inputs] = dict.fromkeys(ROLES, ((*HANSEN, "molar_volume"),))
_SOLUTE: dict[Role, Inputs] = {"liquid": (descriptors.SOLUTE,)}

METHODS = (
    Method(
        "carried",
        "the measured tension, carried from 25 °C to the temperature",
        dict.fromkeys(ROLES, MEASURED),
        lambda phase, _: measured_tension(phase),
    ),
    _of_model(hansen.MODEL, "the vector model (Bailón-Moreno et al. 2024)"),
    _of_model(murase.MODEL, "Murase and Nakamura 2023"),
    Method("abbott-hansen", "Abbott and Hansen 2013", _WITH_VOLUME, correlations.abbott_hansen),
    Method("alqasas", "AlQasas et al. 2023", _VECTOR, correlations.alqasas),
    Method("large", "Large et al. 2017; alcohols are told by their SMILES", _WITH_VOLUME, correlations.large),
    Method(
        "beerbower",
        "Beerbower 1971; families are told by their SMILES; poor for acids, phenols and amines",
        _WITH_VOLUME,
        correlations.beerbower,
    ),
    Method(
        "skaarup-hansen",
        "Skaarup and Hansen 1967",
        _WITH_VOLUME,
        correlations.skaarup_hansen,
        {"k": Parameter(0.8, "weight of δP² + δH²; 0.265 suits n-alcohols")},
    ),
    Method("koenhen-smolders", "Koenhen and Smolders 1975; ignores δH", _WITH_VOLUME, correlations.koenhen_smolders),
    Method(
        "koenhen-dispersive",
        "Koenhen and Smolders 1975; the dispersive part alone, which is the whole only for hydrocarbons",
        _WITH_VOLUME,
        correlations.koenhen_dispersive,
    ),
    Method(
        "hildebrand-scott", "Hildebrand and Scott 1950; for δH below 8", _WITH_VOLUME, correlations.hildebrand_scott
    ),
    Method(
        "lattice",
        "Bahramian and Danesh 2004; for non-polar substances",
        {"solid": lattice.SOLID_INPUTS, "liquid": lattice.LIQUID_INPUTS},
        _lattice,
        {"z": replace(lattice.NEIGHBOURS, default=None, meaning="nearest neighbours, 4 to 12; liquids 8, solids 10")},
    ),
    Method(
        "kabudi",
        "Kabudi et al. 2022, eq 6; for its 28 liquids from 0 to 70 °C",
        {"liquid": tuple((*kabudi.DESCRIPTORS, *(kind + column for column in HANSEN)) for kind in ("", "kabudi_"))},
        descriptors.from_solvent_descriptors,
    ),
    Method("freitas", "Kabudi's eq 3, from Abraham solute descriptors; 20 °C only", _SOLUTE, descriptors.freitas),
    Method("abraham", "Kabudi's eq 4, from Abraham solute descriptors", _SOLUTE, descriptors.from_solute_descriptors),
)
