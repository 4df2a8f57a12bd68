"""The canonical columns of a library, and their units."""

HANSEN = ("delta_d", "delta_p", "delta_h")
IDENTITY = ("name", "cas", "smiles", "aliases")
FLAGS = ("exposed_h", "liquid", "common", "semicrystalline")

# Every canonical number column, with the unit that it is held in.
UNITS: dict[str, str] = {
    **dict.fromkeys((*HANSEN, "radius"), "MPa^0.5"),
    "molar_volume": "cm³/mol",
    "molar_mass": "g/mol",
    "surface_tension": "mN/m",
    **{f"gamma_{part}": "mN/m" for part in ("dispersive", "polar", "lw", "acid", "base", "w", "pz", "a", "b")},
    **dict.fromkeys(("boiling_point", "melting_point", "flash_point", "critical_temperature"), "°C"),
    "critical_volume": "cm³/mol",
    "density": "g/cm³",
    "viscosity": "mPa s",
    "vapor_pressure": "kPa",
    "expansion": "1/K",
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

CANONICAL = frozenset((*IDENTITY, *FLAGS, *UNITS))
