"""From a SMILES string to group counts, with RDKit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rdkit import Chem, rdBase
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from screen._substances.estimator.groups import ATOM_VOLUMES, COUNTED, PATTERNS

_COLUMN = {name: column for column, name in enumerate(COUNTED)}
_QUERIES = {
    element: [(_COLUMN[name], Chem.MolFromSmarts(smarts)) for name, smarts in patterns.items()]
    for element, patterns in PATTERNS.items()
}
_ELEMENT = re.compile(r"([A-Z][a-z]?)(\d*)")
_ATTACHMENT = Chem.MolFromSmarts("[#0]")
_LONGEST_SMILES = 2_000
# A chain's middle must be this many bonds from its ends for no pattern to reach both.
_SHORTEST_CHAIN = 6

_EVERY_MATCH = Chem.SubstructMatchParameters()
_EVERY_MATCH.maxMatches = 1_000_000
_WHOLE_TEXT = Chem.SmilesParserParams()
_WHOLE_TEXT.parseName = False  # or "C C" would be methane, named C


class Counts(NamedTuple):
    """A batch of structures."""

    groups: np.ndarray  # one row each, with the columns of COUNTED
    repeat_unit: np.ndarray
    reasons: list[str | None]  # why a row cannot be estimated


class _Unsuitable(Exception):
    """The reason why a structure gets no estimate."""


def count_groups(smiles: Sequence[str | None]) -> Counts:
    """Counts for a batch. A structure that cannot be estimated gets zeros and a reason."""
    groups = np.zeros((len(smiles), len(COUNTED)), np.float32)
    repeat_unit = np.zeros(len(smiles), bool)
    reasons: list[str | None] = [None] * len(smiles)
    with rdBase.BlockLogs():
        for row, text in enumerate(smiles):
            try:
                molecule = _parsed(text or "")
                repeat_unit[row] = is_unit = "*" in (text or "")
                groups[row] = _count_repeat_unit(molecule) if is_unit else _count(molecule)
            except _Unsuitable as reason:
                reasons[row] = str(reason)
    return Counts(groups, repeat_unit, reasons)


def _parsed(text: str) -> Chem.Mol:
    text = text.strip()
    if not text:
        raise _Unsuitable("no SMILES")
    if len(text) > _LONGEST_SMILES:
        raise _Unsuitable("too large: give the repeat unit")
    # RDKit stops at a line break and trims letters outside ASCII, and would read what is left.
    molecule = Chem.MolFromSmiles(text, _WHOLE_TEXT) if text.isascii() and text.isprintable() else None
    if molecule is None or not molecule.GetNumAtoms():
        raise _Unsuitable("invalid SMILES")
    if "." in text and len(Chem.GetMolFrags(molecule)) > 1:
        raise _Unsuitable("salt or mixture")
    if "[" in text:  # only a bracketed atom can be foreign, charged or short of hydrogens
        _check_bracketed_atoms(molecule)
        if molecule.GetNumHeavyAtoms():
            return Chem.RemoveAllHs(molecule)  # deuterium counts as hydrogen
    return molecule


def _check_bracketed_atoms(molecule: Chem.Mol) -> None:
    for element, _ in _ELEMENT.findall(CalcMolFormula(molecule)):
        if element not in ATOM_VOLUMES:
            raise _Unsuitable(f"unknown element {element}")
    if Chem.GetFormalCharge(molecule):
        raise _Unsuitable("ion")
    if any(molecule.GetAtomWithIdx(index).GetNumRadicalElectrons() for index in range(molecule.GetNumAtoms())):
        raise _Unsuitable("radical")


def _count(molecule: Chem.Mol) -> list[int]:
    counts = [0] * len(COUNTED)
    atoms = 0
    for element, digits in _ELEMENT.findall(CalcMolFormula(molecule)):
        counts[_COLUMN[element]] = number = int(digits or 1)
        atoms += number
        for column, query in _QUERIES.get(element, ()):
            counts[column] = len(molecule.GetSubstructMatches(query, _EVERY_MATCH))
    counts[_COLUMN["rings"]] = rings = molecule.GetNumBonds() - molecule.GetNumAtoms() + 1
    counts[_COLUMN["bonds"]] = atoms - 1 + rings
    return counts


def _count_repeat_unit(unit: Chem.Mol) -> np.ndarray:
    """What one more unit adds to a chain: the ends cancel, and groups that span two units are seen."""
    ends = [unit.GetAtomWithIdx(index) for (index,) in unit.GetSubstructMatches(_ATTACHMENT)]
    if len(ends) != 2:
        raise _Unsuitable(f"a repeat unit needs two *, not {len(ends)}")
    if any(end.GetDegree() != 1 for end in ends) or unit.GetNumHeavyAtoms() == 0:
        raise _Unsuitable("each * needs one bond to an atom")
    if len({end.GetBonds()[0].GetBondType() for end in ends}) > 1:
        raise _Unsuitable("the two * need the same kind of bond")
    backbone = len(Chem.GetShortestPath(unit, ends[0].GetIdx(), ends[1].GetIdx())) - 2
    length = max(2, -(-_SHORTEST_CHAIN // backbone))
    return np.subtract(_count(_chain(unit, ends, length + 1)), _count(_chain(unit, ends, length)))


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
        raise _Unsuitable("the units do not join into a valid chain")
    return chain
