"""A naive NumPy twin of each model, written from the equations and sharing no code with the package.

Each takes the columns of both libraries, and returns the solids' tensions (N), the liquids' (M) and the interfacial
tensions (N × M), at the default parameters and 25 °C, in the dtype of the arrays given. NaN is outside the domain.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

Array = np.ndarray[Any, Any]
Columns = dict[str, Array]
Tensions = tuple[Array, Array, Array]

TAU = 0.025
R, KELVIN, AVOGADRO = 8.314, 298.15, 6.02214076e23


def columns_of(table: pl.DataFrame, dtype: Any = np.float64) -> Columns:
    """A library's numbers and flags as the twins take them, with NaN for null."""
    kept = [column for column in table if column.dtype.is_numeric() or column.dtype == pl.Boolean]
    return {column.name: column.cast(pl.Float64).to_numpy().astype(dtype) for column in kept}


def contact_angle(solid: Array, liquid: Array, interfacial: Array) -> Array:
    return np.degrees(np.arccos(np.clip((solid[:, None] - interfacial) / liquid, -1, 1)))


def _deltas(side: Columns) -> tuple[Array, Array, Array]:
    return side["delta_d"], side["delta_p"], side["delta_h"]


def _exposed(liquids: Columns) -> Array:
    d, _, h = _deltas(liquids)
    rule = (h > 25) | ((h >= 14) & (d >= np.float32(16.4)))
    label = liquids.get("exposed_h", rule)
    return np.where(np.isnan(label), rule, label == 1)


def _vector_model(solid: tuple[Array, ...], liquid: tuple[Array, ...], exposed: Array) -> Tensions:
    (ds, ps, hs), (dl, pl_, hl) = solid, liquid
    between = 4 * (ds[:, None] - dl) ** 2 + (ps[:, None] - pl_) ** 2 + (hs[:, None] - hl) ** 2
    return TAU * (4 * ds**2 + ps**2 + hs**2), TAU * (4 * dl**2 + pl_**2 + exposed * hl**2), TAU * between


def hansen(solids: Columns, liquids: Columns) -> Tensions:
    return _vector_model(_deltas(solids), _deltas(liquids), _exposed(liquids))


def hansen_anchored(solids: Columns, liquids: Columns) -> Tensions:
    def rescaled(side: Columns) -> tuple[tuple[Array, ...], Array]:
        d, p, h = _deltas(side)
        measured = side.get("surface_tension", np.full_like(d, np.nan))
        factor = np.where(np.isnan(measured), 1, np.sqrt(measured / (TAU * (4 * d**2 + p**2 + h**2))))
        return (factor * d, factor * p, factor * h), ~np.isnan(measured)

    liquid, anchored = rescaled(liquids)
    return _vector_model(rescaled(solids)[0], liquid, anchored | _exposed(liquids))


def hansen_split(solids: Columns, liquids: Columns) -> Tensions:
    """Here a `radius` marks a true solid, and a `molar_volume` a liquid with an O or N."""

    def parts(side: Columns) -> tuple[Array, ...]:
        d, p, h = _deltas(side)
        measured, radius, volume = (
            side.get(column, np.full_like(d, np.nan)) for column in ("surface_tension", "radius", "molar_volume")
        )
        solid = ~np.isnan(radius)
        liquid = ~solid & ~np.isnan(volume)
        predicted = TAU * (4 * d**2 + p**2 + (solid | _exposed(side)) * h**2)
        tension = np.where(np.isnan(measured), predicted, np.where(solid, 0.965**2 * measured, measured))
        share = (p**2 + h**2) / (4 * d**2 + p**2 + h**2)
        donor = ~solid * np.maximum(h - 20, 0) / 22.3
        acceptor = (liquid | (donor > 0)) * np.minimum(h, 10) / 10 * 16.3
        return tension, tension * (1 - share), tension * share, donor, acceptor

    (solid, ds, ps, as_, bs), (liquid, dl, pl_, al, bl) = parts(solids), parts(liquids)
    return _by_dupre(solid, liquid, 2 * (_mean(ds, dl) + _mean(ps, pl_) + np.outer(as_, bl) + np.outer(bs, al)))


def murase(solids: Columns, liquids: Columns) -> Tensions:
    def tension(d: Array, p: Array, h: Array) -> Array:
        return 0.0947 * d**2 + 0.0314 * p**2 + 0.0238 * h**2

    gaps = (delta[:, None] - other for delta, other in zip(_deltas(solids), _deltas(liquids), strict=True))
    return tension(*_deltas(solids)), tension(*_deltas(liquids)), tension(*gaps)


def _by_dupre(solid: Array, liquid: Array, adhesion: Array) -> Tensions:
    return solid, liquid, solid[:, None] + liquid - adhesion


def _mean(solid: Array, liquid: Array) -> Array:
    return np.sqrt(solid[:, None] * liquid)


def neumann(solids: Columns, liquids: Columns) -> Tensions:
    solid, liquid = solids["surface_tension"], liquids["surface_tension"]
    g = _mean(solid, liquid)
    return solid, liquid, (solid[:, None] + liquid - 2 * g) / np.where(0.015 * g < 1, 1 - 0.015 * g, np.nan)


def li_neumann(solids: Columns, liquids: Columns) -> Tensions:
    solid, liquid = solids["surface_tension"], liquids["surface_tension"]
    mean = _mean(np.where(solid <= 100, solid, np.nan), liquid)
    return _by_dupre(solid, liquid, 2 * mean * np.exp(-0.0001247 * (solid[:, None] - liquid) ** 2))


def girifalco_good(solids: Columns, liquids: Columns) -> Tensions:
    solid, liquid = solids["surface_tension"], liquids["surface_tension"]
    return _by_dupre(solid, liquid, 2 * _mean(solid, liquid))


def _two_components(solids: Columns, liquids: Columns, term: Callable[[Array, Array], Array]) -> Tensions:
    ds, ps, dl, pl_ = (side[f"gamma_{part}"] for side in (solids, liquids) for part in ("dispersive", "polar"))
    return _by_dupre(ds + ps, dl + pl_, term(ds, dl) + term(ps, pl_))


def owrk(solids: Columns, liquids: Columns) -> Tensions:
    return _two_components(solids, liquids, lambda solid, liquid: 2 * _mean(solid, liquid))


def wu(solids: Columns, liquids: Columns) -> Tensions:
    def harmonic(solid: Array, liquid: Array) -> Array:
        total = solid[:, None] + liquid
        return 4 * solid[:, None] * liquid / np.where(total == 0, 1, total)

    return _two_components(solids, liquids, harmonic)


def _acid_base(solids: Columns, liquids: Columns, plain: list[str], acid: str, base: str) -> Tensions:
    def total(side: Columns) -> Array:
        return 2 * np.sqrt(side[acid] * side[base]) + sum(side[part] for part in plain)

    half = _mean(solids[acid], liquids[base]) + _mean(solids[base], liquids[acid])
    for part in plain:
        half += _mean(solids[part], liquids[part])
    return _by_dupre(total(solids), total(liquids), 2 * half)


def vocg(solids: Columns, liquids: Columns) -> Tensions:
    return _acid_base(solids, liquids, ["gamma_lw"], "gamma_acid", "gamma_base")


def psp(solids: Columns, liquids: Columns) -> Tensions:
    return _acid_base(solids, liquids, ["gamma_w", "gamma_pz"], "gamma_a", "gamma_b")


def lattice(solids: Columns, liquids: Columns) -> Tensions:
    def area(side: Columns) -> Array:
        return (1e-6 * side["molar_volume"]) ** (2 / 3) * AVOGADRO ** (1 / 3)

    def against_air(energy: Array, side: Columns) -> Array:
        x = 10 * energy / (4 * KELVIN)
        with np.errstate(invalid="ignore"):
            return 1000 * R * KELVIN / area(side) * (x + np.log(1 - np.exp(-x)))

    distance = 1e8 * 1.1047 * (liquids["molar_volume"] / AVOGADRO) ** (1 / 3)
    ratio = 0.809 * liquids["critical_volume"] ** (1 / 3) / distance
    e1 = 4 * (liquids["critical_temperature"] + 273.15) / 1.2593 * (ratio**6 - ratio**12)
    e1 = np.where(against_air(e1, liquids) > 0, e1, np.nan)
    e2 = (solids["melting_point"] + 273.15) / 0.75
    shared_area = (area(solids)[:, None] + area(liquids)) / 2
    between = 1000 * R * 10 / (2 * shared_area) * ((e2[:, None] + e1) / 2 - _mean(e2, e1))
    return against_air(e2, solids), liquids["surface_tension"], between


TWINS: dict[str, Callable[[Columns, Columns], Tensions]] = {
    twin.__name__.replace("_", "-"): twin
    for twin in (
        *(hansen, hansen_anchored, hansen_split, murase),
        *(neumann, li_neumann, girifalco_good, owrk, wu, vocg, psp, lattice),
    )
}
