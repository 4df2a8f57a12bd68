"""The canonical columns of a library, and their units."""

from collections.abc import Iterable

HANSEN = ("delta_d", "delta_p", "delta_h")
IDENTITY = ("name", "cas", "smiles", "aliases")
FLAGS = ("exposed_h", "liquid", "common", "semicrystalline")

# Every canonical number column, with the unit that it is held in.
UNITS: dict[str, str] = {
    **dict.fromkeys((*HANSEN, "radius"), "MPa^0.5"),
    "molar_volume": "cm³/mol",
    "surface_tension": "mN/m",
    **dict.fromkeys(("boiling_point", "melting_point", "flash_point", "critical_temperature"), "°C"),
    "critical_volume": "cm³/mol",
    "density": "g/cm³",
    "viscosity": "mPa s",
    "vapor_pressure": "kPa",
    "expansion": "1/K",
    "molar_mass": "g/mol",
    **{f"gamma_{part}": "mN/m" for part in ("dispersive", "polar", "lw", "acid", "base", "w", "pz", "a", "b")},
    **{f"sigma_{part}": "MPa^0.5" for part in ("w", "pz", "ga", "gb")},
    **{f"kabudi_{column}": "MPa^0.5" for column in HANSEN},
    "cosmo_volume": "nm³",
    "cosmo_area": "nm²",
    "lj_epsilon": "K",
    "lj_diameter": "Å",
    **{f"solute_{descriptor}": "" for descriptor in ("e", "s", "a", "b", "v", "nc")},
    **{f"abraham_{descriptor}": "" for descriptor in "cesabv"},
    **{f"catalan_{scale}": "" for scale in ("sp", "sdp", "sa", "sb")},
}

CANONICAL = (*IDENTITY, *UNITS, *FLAGS)

# The built-ins also have `kind`, these, the hazard columns, `has_flash_point` and `evaporation_rate`. None of them is
# canonical: users have their own columns of such names, which are carried as they are. So check a column before use.
ATTACK = (*(f"attack_{column}" for column in HANSEN), "attack_radius")
KINDS = ("amorphous", "semicrystalline", "crosslinked", "inorganic")

# Not library columns, but tables of tests and angles need them, so a mapping may name them.
MEASUREMENTS = ("score", "solid", "angle")

_PROPERTIES = ("molar_volume", "molar_mass", "density", "viscosity", "vapor_pressure", "expansion")
# A table with any of these describes its substances itself, and takes nothing from the built-ins.
PARAMETERS = frozenset(name for name in UNITS if name not in _PROPERTIES and not name.endswith("_point"))

_PLACE = {name: place for place, name in enumerate(CANONICAL)}


def in_canonical_order(names: Iterable[str]) -> list[str]:
    """Canonical columns first, then the others as they came."""
    return sorted(names, key=lambda name: _PLACE.get(name, len(_PLACE)))


# How terminals and figures head these columns of libraries and results.
SYMBOLS = {"ra": "Ra", "red": "RED", "chi": "χ", "delta_d": "δD", "delta_p": "δP", "delta_h": "δH"}
