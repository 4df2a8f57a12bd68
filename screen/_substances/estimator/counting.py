"""The group counts of molecules and repeat units: a batch at once, or with RDKit's matcher for unusual bonds."""

from functools import cache

import numpy as np
from rdkit import Chem

from screen._substances.estimator.graphs import Graph
from screen._substances.estimator.groups import ATOM_VOLUMES, COUNTED, PATTERNS
from screen._substances.estimator.matching import Matcher
from screen._substances.estimator.molecules import Unsuitable, chain_ends, formula

_COLUMN = {name: column for column, name in enumerate(COUNTED)}
# A chain's middle must be this many bonds from its ends for no pattern to reach both.
_SHORTEST_CHAIN = 6

_EVERY_MATCH = Chem.SubstructMatchParameters()
_EVERY_MATCH.maxMatches = 1_000_000
_query = cache(Chem.MolFromSmarts)


def count_together(graph: Graph) -> np.ndarray:
    """A row of COUNTED for each molecule."""
    molecules = graph.molecule[-1] + 1
    counts = np.zeros((molecules, len(COUNTED)))

    def total(of_each_atom: np.ndarray) -> np.ndarray:
        return np.bincount(graph.molecule, of_each_atom, molecules)

    matcher = Matcher(graph)
    for element in ATOM_VOLUMES:
        counts[:, _COLUMN[element]] = total(graph.element == Chem.GetPeriodicTable().GetAtomicNumber(element))
        if counts[:, _COLUMN[element]].any():
            for name, smarts in PATTERNS.get(element, {}).items():
                counts[:, _COLUMN[name]] = matcher.count(smarts, molecules) * (counts[:, _COLUMN[element]] > 0)
    bonds, is_molecule = total(np.diff(graph.first_bond)) / 2, total(graph.element == 0) == 0
    counts[:, _COLUMN["H"]] = hydrogens = total(graph.hydrogens)
    counts[:, _COLUMN["bonds"]] = bonds + hydrogens
    counts[:, _COLUMN["rings"]] = bonds - total(graph.element > 0) + is_molecule
    return counts


def count_alone(molecule: Chem.Mol) -> np.ndarray:
    """For a repeat unit, what one more adds to a chain: the ends cancel, and groups that span two units are seen."""
    ends = chain_ends(molecule)
    if not ends:
        return _count(molecule)
    backbone = len(Chem.GetShortestPath(molecule, ends[0].GetIdx(), ends[1].GetIdx())) - 2
    length = max(2, -(-_SHORTEST_CHAIN // backbone))
    return _count(_chain(molecule, ends, length + 1)) - _count(_chain(molecule, ends, length))


def _count(molecule: Chem.Mol) -> np.ndarray:
    counts = np.zeros(len(COUNTED))
    elements = formula(molecule)
    for element, number in elements.items():
        counts[_COLUMN[element]] = number
        for name, smarts in PATTERNS.get(element, {}).items():
            counts[_COLUMN[name]] = len(molecule.GetSubstructMatches(_query(smarts), _EVERY_MATCH))
    counts[_COLUMN["rings"]] = rings = molecule.GetNumBonds() - molecule.GetNumAtoms() + 1
    counts[_COLUMN["bonds"]] = sum(elements.values()) - 1 + rings
    return counts


def _chain(unit: Chem.Mol, ends: list[Chem.Atom], length: int) -> Chem.Mol:
    """Units joined head to tail. The two ends keep their *, which no count includes."""
    head, tail = (end.GetIdx() for end in ends)
    first, last = (end.GetNeighbors()[0].GetIdx() for end in ends)
    bond, size = ends[0].GetBonds()[0].GetBondType(), unit.GetNumAtoms()
    chain = Chem.RWMol(unit)
    for _ in range(length - 1):
        chain.InsertMol(unit)
    chain.BeginBatchEdit()
    for start in range(0, (length - 1) * size, size):
        chain.AddBond(start + last, start + size + first, bond)
        chain.RemoveAtom(start + tail)
        chain.RemoveAtom(start + size + head)
    chain.CommitBatchEdit()
    if Chem.SanitizeMol(chain, catchErrors=True):
        raise Unsuitable("the units do not join into a valid chain")
    return chain
