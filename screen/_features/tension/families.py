"""Tell alcohols, acids, phenols and amines apart by their SMILES, for correlations with constants by family."""

import re
from typing import NamedTuple

import numpy as np
import polars as pl

from screen._models.phase import Array

_TOKEN = re.compile(r"\[[^\]]*\]|Cl|Br|%\d\d|.")


class Families(NamedTuple):
    alcohol: Array
    # Acids, phenols and amines.
    acid_or_amine: Array


def families(table: pl.DataFrame) -> Families:
    """A substance without SMILES is in neither."""
    smiles = table["smiles"].cast(pl.String) if "smiles" in table else pl.repeat(None, table.height, eager=True)
    found = np.array([_family(text or "") for text in smiles], "U13")
    return Families(found == "alcohol", found == "acid or amine")


def _family(smiles: str) -> str:
    atoms, bonds = _graph(smiles)

    def is_acyl(atom: int) -> bool:
        return any(order == "=" and atoms[other] in "OS" for other, order in bonds[atom].items())

    alcohol = False
    for atom, element in enumerate(atoms):
        neighbours = bonds[atom]
        if not neighbours or any(order in "=#" for order in neighbours.values()):
            continue
        if element == "N" and all(atoms[other] in "Cc" and not is_acyl(other) for other in neighbours):
            return "acid or amine"
        if element == "O" and len(neighbours) == 1:
            (carrier,) = neighbours
            if atoms[carrier] == "c" or is_acyl(carrier):
                return "acid or amine"
            alcohol = True
    return "alcohol" if alcohol else ""


def _graph(smiles: str) -> tuple[list[str], list[dict[int, str]]]:
    """Atoms, and each one's neighbours with the sign of the bond. Charged atoms keep their brackets."""
    atoms: list[str] = []
    bonds: list[dict[int, str]] = []
    branches: list[int | None] = []
    rings: dict[str, int] = {}
    last: int | None = None
    order = "-"
    for token in _TOKEN.findall(smiles):
        joined = None
        if token in "=#":
            order = token
            continue
        if token == "(":
            branches.append(last)
        elif token in ").":
            last = branches.pop() if token == ")" and branches else None
        elif token.lstrip("%").isdigit() and last is not None:
            joined = rings.pop(token, None)
            if joined is None:
                rings[token] = last
        elif token[0] in "[*" or token.isalpha():
            atoms.append(re.sub(r"^\[([A-Za-z])@*H?\d?\]$", r"\1", token))
            bonds.append({})
            joined, last = last, len(atoms) - 1
        if joined is not None and last is not None:
            bonds[last][joined] = bonds[joined][last] = order
        order = "-"
    return atoms, bonds
