"""Measured physical properties. Every source is named, because `chemicals` and `thermo` otherwise estimate silently."""

from collections.abc import Callable, Sequence
from statistics import median
from typing import Any

import thermo
from chemicals import critical, miscdata, phase_change, safety

ZERO_CELSIUS = 273.15
ROOM_KELVIN = 298.15

_BOILING = ["HEOS", "CRC_ORG", "CRC_INORG", "COMMON_CHEMISTRY", "WEBBOOK", "WIKIDATA"]
_MELTING = ["CRC_ORG", "CRC_INORG", "OPEN_NTBKM", "COMMON_CHEMISTRY", "WEBBOOK", "WIKIDATA"]
# Not Serat's table, which reads like a model's output: it has methanol at −31 °C, against a measured 9 to 12.
_FLASH = ["IEC 60079-20-1 (2010)", "NFPA 497 (2008)", "WIKIDATA"]
_CRITICAL = ["HEOS", "IUPAC", "MATTHEWS", "CRC", "WEBBOOK"]

# Correlations that were fitted to one substance's own measurements.
_TENSION = ["IAPWS_SIGMA", "REFPROP_FIT", "REFPROP", "SOMAYAJULU2", "SOMAYAJULU", "VDI_PPDS", "JASPER", "Fit 2023"]
_VOLUME = ["HEOS_FIT", "DIPPR_PERRY_8E", "VDI_PPDS"]
_VISCOSITY = [
    "REFPROP_FIT", "DIPPR_PERRY_8E", "VDI_PPDS", "DUTT_PRASAD", "VISWANATH_NATARAJAN_3", "VISWANATH_NATARAJAN_2",
    "Fit 2023",
]  # fmt: skip
_VAPOR_PRESSURE = [
    "IAPWS_PSAT", "HEOS_FIT", "WAGNER_MCGARRY", "WAGNER_POLING", "DIPPR_PERRY_8E", "VDI_PPDS", "ANTOINE_POLING",
    "ANTOINE_WEBBOOK", "LANDOLT",
]  # fmt: skip

_AGREEMENT_KELVIN = 5.0
_AGREEMENT_FRACTION = 0.05


def constants(cas: str) -> dict[str, float | None]:
    """The transition temperatures in °C and the critical volume in cm³/mol."""
    temperatures = {
        "boiling_point": _listed(cas, phase_change.Tb, phase_change.Tb_methods, _BOILING),
        "melting_point": _listed(cas, phase_change.Tm, phase_change.Tm_methods, _MELTING),
        "flash_point": _listed(cas, safety.T_flash, safety.T_flash_methods, _FLASH),
        "critical_temperature": _listed(cas, critical.Tc, critical.Tc_methods, _CRITICAL),
    }
    found = {
        column: round(consensus(kelvins, _AGREEMENT_KELVIN) - ZERO_CELSIUS, 1) if kelvins else None
        for column, kelvins in temperatures.items()
    }
    volumes = _listed(cas, critical.Vc, critical.Vc_methods, _CRITICAL)
    return found | {"critical_volume": _best([volume * 1e6 for volume in volumes])}


def liquid_properties(cas: str, molar_mass: float | None, published_tension: float | None) -> dict[str, float | None]:
    """Properties of the liquid at 25 °C, in the units of the library."""
    tensions = [1e3 * tension for tension in _at_room(thermo.SurfaceTension(CASRN=cas), _TENSION)]
    volume = thermo.VolumeLiquid(CASRN=cas)
    densities = [molar_mass / (1e6 * v) for v in _at_room(volume, _VOLUME)] if molar_mass else []
    return {
        "density": _best([*densities, *_handbook_densities(cas, molar_mass)]),
        "expansion": _expansion(volume),
        "surface_tension": _best(tensions if published_tension is None else _confirmed(tensions, published_tension)),
        "viscosity": _best([1e3 * v for v in _at_room(thermo.ViscosityLiquid(CASRN=cas), _VISCOSITY)]),
        "vapor_pressure": _best([1e-3 * v for v in _at_room(thermo.VaporPressure(CASRN=cas), _VAPOR_PRESSURE)]),
    }


def has_refractive_index(cas: str) -> bool:
    """The CRC Handbook lists one for liquids, and for very few solids."""
    return cas in miscdata.CRC_organic_data.index and miscdata.CRC_organic_data.at[cas, "RI"] > 0


def consensus(values: Sequence[float], tolerance: float) -> float:
    """The first value near the median of all, so that one table's typing error is outvoted."""
    middle = median(values)
    return next((value for value in values if abs(value - middle) <= tolerance), values[0])


def _best(values: Sequence[float]) -> float | None:
    return float(f"{consensus(values, _AGREEMENT_FRACTION * median(values)):.4g}") if values else None


def _confirmed(tensions: list[float], published: float) -> list[float]:
    """The correlations that a paper's value bears out, or else that value alone."""
    return [tension for tension in tensions if abs(tension / published - 1) <= _AGREEMENT_FRACTION] or [published]


def _listed(cas: str, look_up: Callable, available: Callable, methods: list[str]) -> list[float]:
    present = available(cas)
    return [look_up(cas, method=method) for method in methods if method in present]


def _covering(curve: Any, methods: list[str]) -> list[str]:
    """The correlations whose fitted range holds 25 °C, to within a kelvin."""
    limits = curve.T_limits
    return [m for m in methods if m in limits and limits[m][0] - 1 <= ROOM_KELVIN <= limits[m][1] + 1]


def _at_room(curve: Any, methods: list[str]) -> list[float]:
    values = (curve.calculate(ROOM_KELVIN, method) for method in _covering(curve, methods))
    return [value for value in values if isinstance(value, float) and value > 0]


def _expansion(volume: Any) -> float | None:
    slopes = [
        (volume.calculate(ROOM_KELVIN + 0.5, method) - volume.calculate(ROOM_KELVIN - 0.5, method))
        / volume.calculate(ROOM_KELVIN, method)
        for method in _covering(volume, _VOLUME)
    ]
    return _best(slopes)


def _handbook_densities(cas: str, molar_mass: float | None) -> list[float]:
    """Single values, mostly measured at 20 or 25 °C."""
    found = []
    if cas in miscdata.CRC_organic_data.index:
        found.append(miscdata.CRC_organic_data.at[cas, "rho"] / 1e3)
    if cas in miscdata.CRC_inorganic_data.index:
        found.append(miscdata.CRC_inorganic_data.at[cas, "rho"] / 1e3)
    number = int(cas.replace("-", ""))
    if molar_mass and number in miscdata.common_chemistry_data.index:
        found.append(molar_mass / (1e6 * miscdata.common_chemistry_data.at[number, "Vml"]))
    return [float(density) for density in found if density > 0]
