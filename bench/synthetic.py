"""Seeded libraries of made-up substances, of any size."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from screen._models.phase import Role
from screen._models.registry import find_model

# The range of each uniformly drawn column, for a solid and for a liquid.
_RANGES = {
    "surface_tension": ((15, 50), (16, 72)),
    "gamma_dispersive": ((15, 45), (16, 50)),
    "gamma_polar": ((0, 15), (0, 30)),
    "gamma_lw": ((15, 45), (16, 50)),
    "gamma_acid": ((0, 3), (0, 8)),
    "gamma_base": ((0, 25), (0, 50)),
    "gamma_w": ((15, 33), (15, 25)),
    "gamma_pz": ((3, 20), (0.5, 20)),
    "gamma_a": ((0, 4), (0, 12)),
    "gamma_b": ((0, 10), (0, 20)),
    "molar_volume": ((150, 400), (60, 290)),
    "melting_point": ((40, 200), (-120, 20)),
    "critical_temperature": ((400, 600), (230, 500)),
}


def library(rows: int, seed: int, role: Role, *, models: Iterable[str] = (), names: bool = True) -> pl.DataFrame:
    """Hansen parameters, which depend on `rows` and `seed` alone, and the further inputs of these models."""
    random = np.random.default_rng(seed)
    columns = {
        "delta_d": random.normal(17.5, 1.8, rows),
        "delta_p": np.abs(random.normal(7, 5, rows)),
        "delta_h": np.abs(random.normal(8, 6, rows)),
    }
    wanted: list[str] = []
    for model in map(find_model, models):
        wanted += model.inputs(role)[0] + (("surface_tension",) if model.name == "hansen-anchored" else ())
    for column in dict.fromkeys(wanted):
        if column == "critical_volume":
            # Near three times the molar volume, as for real liquids. Much more would not fit the lattice model.
            columns[column] = columns["molar_volume"] * random.uniform(2.8, 3.3, rows)
        elif column not in columns:
            columns[column] = random.uniform(*_RANGES[column][role == "liquid"], rows)
    table = pl.DataFrame(columns)
    return table.select(pl.format(f"{role} {{}}", pl.int_range(rows)).alias("name"), pl.all()) if names else table
