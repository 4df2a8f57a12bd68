"""From one SMILES to a molecule that the model can take, or to the reason why not."""

import re
from typing import NamedTuple

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from screen._substances.estimator.groups import ATOM_VOLUMES

_ELEMENT = re.compile(r"([A-Z][a-z]?)(\d*)")
_STAR = Chem.MolFromSmarts("[#0]")
# Only a bracketed atom can be foreign, charged or short of hydrogens.
_BRACKETED_ATOM = re.compile(r"\[(?!\d*\*(?::\d+)?])")
# Hydrogen as an atom; dative, quadruple, open or spelled-out aromatic bonds; a * with more to it; CXSMILES.
_UNUSUAL = re.compile(r"\[\d*(?:H|#|\*[^]:])|[<>$~|]|:(?!\d+])")
_OTHER_NOTATIONS = {
    r"\[[edtg]]": "ladder unit: only single chains can be estimated",
    r"^InChI=|^[A-Z]{14}-[A-Z]{10}-[A-Z]$": "InChI, not SMILES",
    r"\[[=#]?(?:Branch|Ring)\d]|\[[=#][A-Z][a-z]?]": "SELFIES, not SMILES",
    r"\[(?:R\d*|R'+|X\d*|Ar\d+)]": "open R group: write it out, or end a repeat unit with *",
    r"^[^{]*[^-]>[^{]*>": "reaction, not one structure",
    r"^-?[\[(].*[])]_?[nmx]-?$": "polymer in brackets: write its repeat unit with two *",
}
_PROBLEMS = {
    "AtomValenceException": "invalid SMILES: an atom has too many bonds",
    "KekulizeException": "invalid SMILES: a ring cannot be aromatic as written",
    "AtomKekulizeException": "invalid SMILES: an aromatic atom is in no ring",
}

_WHOLE_TEXT, _BARE = Chem.SmilesParserParams(), Chem.SmilesParserParams()
_WHOLE_TEXT.parseName = _BARE.parseName = False  # or "C C" would be methane, named C
_BARE.sanitize = _BARE.removeHs = False
# No group depends on these or on stereochemistry, which together are almost half of RDKit's time to parse.
_NEEDED_CHECKS = (
    Chem.SANITIZE_ALL
    ^ Chem.SANITIZE_SETCONJUGATION
    ^ Chem.SANITIZE_SETHYBRIDIZATION
    ^ Chem.SANITIZE_CLEANUPCHIRALITY
    ^ Chem.SANITIZE_CLEANUPATROPISOMERS
)


class Unsuitable(Exception):
    """The reason why a structure gets no estimate."""


class Parsed(NamedTuple):
    molecule: Chem.Mol
    is_repeat_unit: bool
    is_plain: bool  # whether it can be counted together with others


def parsed(text: str) -> Parsed:
    is_plain = _UNUSUAL.search(text) is None
    molecule = _molecule(text, is_plain)
    if "." in text and len(Chem.GetMolFrags(molecule)) > 1:
        raise Unsuitable("salt or mixture")
    if _BRACKETED_ATOM.search(text):
        _check_atoms(molecule)
    if not is_plain and molecule.GetNumHeavyAtoms():
        molecule = Chem.RemoveAllHs(molecule)  # deuterium counts as hydrogen
    ends = chain_ends(molecule) if "*" in text or not is_plain else []
    if not ends and "Sg:" in text:
        raise Unsuitable("polymer in brackets: write its repeat unit with two *")
    bonds = {end.GetBonds()[0].GetBondType() for end in ends}
    if len(bonds) > 1:
        raise Unsuitable("the two * need the same kind of bond")
    # A double bond to the next unit can decide whether a ring is aromatic.
    return Parsed(molecule, bool(ends), is_plain and bonds <= {Chem.BondType.SINGLE})


def chain_ends(molecule: Chem.Mol) -> list[Chem.Atom]:
    """The two * of a repeat unit, or none."""
    ends = [molecule.GetAtomWithIdx(index) for (index,) in molecule.GetSubstructMatches(_STAR)]
    if len(ends) > 2:
        raise Unsuitable(f"ladder, branch or network: a repeat unit needs two *, not {len(ends)}")
    if len(ends) == 1:
        raise Unsuitable("a repeat unit needs two *, not 1")
    if ends and (any(end.GetDegree() != 1 for end in ends) or molecule.GetNumAtoms() == 2):
        raise Unsuitable("each * needs one bond to an atom")
    return ends


def formula(molecule: Chem.Mol) -> dict[str, int]:
    return {element: int(digits or 1) for element, digits in _ELEMENT.findall(CalcMolFormula(molecule))}


def _molecule(text: str, is_plain: bool) -> Chem.Mol:
    # RDKit stops at a line break and trims letters outside ASCII, and would read what is left.
    if not (text.isascii() and text.isprintable()):
        raise Unsuitable("invalid SMILES")
    molecule = Chem.MolFromSmiles(text, _BARE if is_plain else _WHOLE_TEXT)
    if (
        molecule is None
        or (is_plain and Chem.SanitizeMol(molecule, _NEEDED_CHECKS, True))
        or not molecule.GetNumAtoms()
    ):
        raise Unsuitable(_why_invalid(text))
    return molecule


def _why_invalid(text: str) -> str:
    if (molecule := Chem.MolFromSmiles(text, _BARE)) is not None:
        reasons = (_PROBLEMS.get(problem.GetType()) for problem in Chem.DetectChemistryProblems(molecule))
    else:
        reasons = (reason for pattern, reason in _OTHER_NOTATIONS.items() if re.search(pattern, text))
    return next(filter(None, reasons), "invalid SMILES")


def _check_atoms(molecule: Chem.Mol) -> None:
    for element in formula(molecule):
        if element not in ATOM_VOLUMES:
            raise Unsuitable(f"unknown element {element}")
    if Chem.GetFormalCharge(molecule):
        raise Unsuitable("ion")
    if any(map(Chem.Atom.GetNumRadicalElectrons, map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms())))):
        raise Unsuitable("radical")
