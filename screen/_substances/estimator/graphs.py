"""A batch of molecules as one graph of flat arrays, in which a repeat unit is an endless chain."""

from array import array
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from rdkit import Chem

_NO_RING = 0
_ATOM_PROPERTIES = Chem.Atom.GetAtomicNum, Chem.Atom.GetTotalNumHs, Chem.Atom.GetFormalCharge, Chem.Atom.GetIsAromatic


class Graph(NamedTuple):
    """Each bond is listed from both its atoms, and those of atom i are `first_bond[i]` up to `first_bond[i + 1]`.

    With n atoms in all, atom i of the next repeat unit is i + n, and that of the previous one is i − n.
    """

    molecule: np.ndarray
    element: np.ndarray  # 0 for a *, which is left without bonds
    hydrogens: np.ndarray
    charge: np.ndarray
    aromatic: np.ndarray
    smallest_ring: np.ndarray
    ring_bonds: np.ndarray
    first_bond: np.ndarray
    neighbour: np.ndarray
    order: np.ndarray  # 1.5 for an aromatic bond
    in_ring: np.ndarray


class GraphBuilder:
    """Takes what it needs from each molecule at once, so that RDKit reuses memory that is still in the cache."""

    def __init__(self) -> None:
        self._sizes: list[int] = []
        self._atoms = {read: array("b") for read in _ATOM_PROPERTIES}
        self._places: list[np.ndarray] = []  # of the bonds, in each molecule's square matrix
        self._orders: list[np.ndarray] = []
        self._rings: list[tuple[tuple[int, ...], ...]] = []

    def add(self, molecule: Chem.Mol) -> None:
        """It has plain bonds, no hydrogen atoms, and either no * or two that end single bonds."""
        atoms = list(map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms())))
        self._sizes.append(len(atoms))
        for read, values in self._atoms.items():
            values.extend(map(read, atoms))
        matrix = Chem.GetAdjacencyMatrix(molecule, True).ravel()
        self._places.append(places := (matrix > 0).nonzero()[0])
        self._orders.append(matrix[places])
        self._rings.append(molecule.GetRingInfo().AtomRings())

    def graph(self) -> Graph:
        element, hydrogens, charge, aromatic = map(np.asarray, self._atoms.values())
        sizes = np.array(self._sizes)
        starts = np.cumsum(sizes) - sizes
        owner = np.repeat(np.arange(len(sizes)), list(map(len, self._places)))
        atom, neighbour = np.divmod(np.concatenate(self._places), sizes[owner]) + starts[owner]
        smallest_ring, in_ring = _rings(self._rings, starts, atom, neighbour, len(element))
        real = element[atom] > 0
        return Graph(
            molecule=np.repeat(np.arange(len(sizes)), sizes),
            element=element,
            hydrogens=hydrogens * (element > 0),
            charge=charge,
            aromatic=aromatic > 0,
            smallest_ring=smallest_ring,
            ring_bonds=np.bincount(atom[in_ring], minlength=len(element)),
            first_bond=np.searchsorted(atom[real], np.arange(len(element) + 1)),
            neighbour=_joined_head_to_tail(element, atom, neighbour)[real],
            order=np.concatenate(self._orders)[real],
            in_ring=in_ring[real],
        )


def _rings(
    of_each: Sequence[Sequence[Sequence[int]]], starts: np.ndarray, atom: np.ndarray, neighbour: np.ndarray, atoms: int
) -> tuple[np.ndarray, np.ndarray]:
    """The size of each atom's smallest ring, and whether each bond is in a ring."""
    rings = list(chain.from_iterable(of_each))
    sizes = np.fromiter(map(len, rings), np.int64, len(rings))
    members = np.fromiter(chain.from_iterable(rings), np.int64, sizes.sum())
    members += np.repeat(np.repeat(starts, list(map(len, of_each))), sizes)
    following = np.roll(members, -1)
    following[np.cumsum(sizes) - 1] = members[np.cumsum(sizes) - sizes]

    in_ring, bonds = np.zeros(len(atom), bool), atom * atoms + neighbour
    in_ring[np.searchsorted(bonds, members * atoms + following)] = True
    in_ring[np.searchsorted(bonds, following * atoms + members)] = True
    smallest = np.full(atoms, atoms + 1)
    np.minimum.at(smallest, members, np.repeat(sizes, sizes))
    return np.where(smallest > atoms, _NO_RING, smallest), in_ring


def _joined_head_to_tail(element: np.ndarray, atom: np.ndarray, neighbour: np.ndarray) -> np.ndarray:
    """A bond to a * goes instead to the atom at the other end of the neighbouring unit."""
    heads, tails = np.flatnonzero(element == 0).reshape(-1, 2).T
    leads_to = np.arange(len(element))
    leads_to[heads] = neighbour[np.searchsorted(atom, tails)] - len(element)
    leads_to[tails] = neighbour[np.searchsorted(atom, heads)] + len(element)
    return leads_to[neighbour]
