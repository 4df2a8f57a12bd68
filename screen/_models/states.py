"""Whether a substance is a liquid or a true solid, by its own columns and never by its side of the screen."""

from collections.abc import Callable, Iterator

import numpy as np
import polars as pl

from screen._models.phase import ROOM_TEMPERATURE, Array, Phase
from screen._substances.library import TEXT_TYPES

_PROPERTIES_OF_LIQUIDS = ("melting_point", "boiling_point", "flash_point", "viscosity")
_KINDS_OF_SOLIDS = ["amorphous", "semicrystalline", "crosslinked", "inorganic"]

LIQUID_SIGNS = ("liquid", *_PROPERTIES_OF_LIQUIDS)
STATE_INPUTS = (*LIQUID_SIGNS, "kind", "radius", "smiles", "molar_volume", "estimated")


def liquid_and_solid(phase: Phase, *, presuming: bool = False) -> tuple[Array, Array]:
    """Which substances are known to be liquid, and which to be solid. Bare parameters tell neither.

    `presuming` takes a molecule with nothing against it for a liquid, as most lists of solvents say no more.
    """
    liquid, solid = np.zeros((2, phase.table.height), bool)
    for sign, of_a_liquid in _signs(phase, presuming):
        (liquid if of_a_liquid else solid)[sign & ~(liquid | solid)] = True
    return liquid, solid


def _signs(phase: Phase, presuming: bool) -> Iterator[tuple[Array, bool]]:
    """The surest first."""
    table = phase.table

    def says(column: str, test: Callable[[pl.Series], pl.Series]) -> Array:
        if column not in table or table[column].dtype not in (*TEXT_TYPES, pl.Boolean):
            return np.zeros(table.height, bool)
        return test(table[column].cast(pl.String)).fill_null(False).to_numpy()

    def has(*columns: str) -> Array:
        return np.any([table[column].is_not_null().to_numpy() for column in columns if column in table], axis=0)

    yield says("liquid", lambda flag: flag == "true"), True
    if "melting_point" in table:
        yield phase.values("melting_point") > max(phase.temperature, ROOM_TEMPERATURE), False
    yield says("kind", lambda kind: kind.is_in(_KINDS_OF_SOLIDS)), False
    yield says("smiles", lambda smiles: smiles.str.contains("*", literal=True)), False
    yield has(*_PROPERTIES_OF_LIQUIDS), True
    yield has("radius") | says("liquid", lambda flag: flag == "false"), False
    if presuming:
        # A structure that had to be estimated is as likely a drug as a solvent.
        yield has("molar_volume", "smiles") & ~says("estimated", lambda flag: flag == "true"), True
