"""A batch of molecules as one graph of flat arrays, in which a repeat unit is an endless chain."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from rdkit import Chem

_NO_RING = 0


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


def graph_of(molecules: Sequence[Chem.Mol]) -> Graph:
    """The molecules have plain bonds, no hydrogen atoms, and either no * or two that end single bonds."""
    # Every call into RDKit counts here: reading a molecule takes about as long as parsing it.
    sizes = np.array([molecule.GetNumAtoms() for molecule in molecules])
    atoms = list(
        chain.from_iterable(
            map(one.GetAtomWithIdx, range(size)) for one, size in zip(molecules, sizes.tolist(), strict=True)
        )
    )
    element, hydrogens, charge, aromatic = (
        np.fromiter(map(read, atoms), np.int8, len(atoms))
        for read in (
            Chem.Atom.GetAtomicNum,
            Chem.Atom.GetTotalNumHs,
            Chem.Atom.GetFormalCharge,
            Chem.Atom.GetIsAromatic,
        )
    )
    starts = np.cumsum(sizes) - sizes
    atom, neighbour, order = _bonds(molecules, starts, sizes)
    smallest_ring, in_ring = _rings(molecules, starts, atom, neighbour, len(atoms))
    neighbour = _joined_head_to_tail(element, atom, neighbour)
    real = element[atom] > 0
    return Graph(
        np.repeat(np.arange(len(molecules)), sizes),
        element,
        hydrogens * (element > 0),
        charge,
        aromatic > 0,
        smallest_ring,
        np.bincount(atom[in_ring], minlength=len(atoms)),
        np.searchsorted(atom[real], np.arange(len(atoms) + 1)),
        neighbour[real],
        order[real],
        in_ring[real],
    )


def _bonds(molecules: Sequence[Chem.Mol], starts: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, ...]:
    """Atom, neighbour and order of each bond, sorted by atom and then by neighbour."""
    places, orders = [], []
    for molecule in molecules:
        matrix = Chem.GetAdjacencyMatrix(molecule, True).ravel()
        places.append(place := (matrix > 0).nonzero()[0])
        orders.append(matrix[place])
    owner = np.repeat(np.arange(len(molecules)), [len(place) for place in places])
    atom, neighbour = np.divmod(np.concatenate(places), sizes[owner])
    return atom + starts[owner], neighbour + starts[owner], np.concatenate(orders)


def _rings(
    molecules: Sequence[Chem.Mol], starts: np.ndarray, atom: np.ndarray, neighbour: np.ndarray, atoms: int
) -> tuple[np.ndarray, np.ndarray]:
    """The size of each atom's smallest ring, and whether each bond is in a ring."""
    of_each = [molecule.GetRingInfo().AtomRings() for molecule in molecules]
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
