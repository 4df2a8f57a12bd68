"""Polymers that are more than one repeat unit with two *: BigSMILES, and copolymers with their fractions."""

import re
from itertools import product
from typing import NamedTuple

from rdkit import Chem

from screen._runtime.errors import counted
from screen._substances.estimator.molecules import Unsuitable, chain_ends, parsed

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
# "75% A + 25% B". No SMILES begins with a digit.
_SHARE = re.compile(rf"({_NUMBER})\s*(mol|wt|vol)?\.?\s*%\s*(\S+)", re.IGNORECASE)
_PLUS = re.compile(r"\s*\+\s*(?![^\[]*])")
# "A.B|0.75|0.25|", and after it perhaps the bonds between the units, which are not used. Ours may end in a basis.
_LISTED_SHARES = re.compile(rf"([^|]+)((?:\|-?{_NUMBER})+)(?:\|(mol|wt|vol)?(?:[<~].*)?)?")
_BETWEEN_UNITS = re.compile(r"\s*[.,;]\s*")
_DESCRIPTOR = re.compile(r"\[[$<>]\d*]|[$<>]")
_TERMINALS = re.compile(r"\[(?:[$<>]\d*)?](.*)\[(?:[$<>]\d*)?]")
_STAR = re.compile(r"\[\d*\*(?::\d+)?]|\*")
_SIGN = re.compile(r"[{,;]|\|[\d.]|^[\d.]|\*.*\..*\*")

_ROUNDING = 0.02  # how far shares may be from adding up
_WITHOUT_FRACTIONS = "copolymer without fractions: add a fractions column, or write 75% A + 25% B"
_HALF_UNITS = "the halves of a step-growth unit do not pair up: write each repeat unit whole"
_ACYL = Chem.MolFromSmarts("[#0][C,S]=O")


class Composition(NamedTuple):
    """The repeat units of a polymer, with the mole fraction of each."""

    units: list[str]
    fractions: list[float]
    remark: str = ""  # how the fractions were understood


def composition_of(text: str) -> Composition | None:
    """None for what is, or should have been, an ordinary SMILES."""
    if not _SIGN.search(text) or not ("*" in text or "{" in text):
        return None
    shares: list[float] = []
    basis = "mol"
    if _SHARE.match(text):
        units, shares, basis = _recipe(text)
    else:
        if listed := _LISTED_SHARES.fullmatch(text):
            text, shares, basis = listed[1].strip(), list(map(float, listed[2].split("|")[1:])), listed[3] or "mol"
        units = _from_bigsmiles(text, len(shares)) if "{" in text else _BETWEEN_UNITS.split(text)
    if not all(unit.count("*") > 1 for unit in units) or (len(units) > 1 and not shares and " |" in text):
        if shares:
            raise Unsuitable("salt or mixture")
        return None
    if len(units) == 1 and not shares:
        return Composition(units, [1.0])
    if not shares:
        if len(units) == 2 and sorted(map(_half, units)) == ["acyl", "hetero"]:
            return Composition([_joined(*units)], [1.0])
        raise Unsuitable(_WITHOUT_FRACTIONS)
    return _copolymer(units, shares, basis)


def _recipe(text: str) -> tuple[list[str], list[float], str]:
    parts = [part for written in _PLUS.split(text) if (part := _SHARE.fullmatch(written))]
    if len(parts) != len(_PLUS.split(text)):
        raise Unsuitable("each unit of a copolymer needs its fraction: 75% A + 25% B")
    bases = {part[2].lower() for part in parts if part[2]} or {"mol"}
    if len(bases) > 1:
        raise Unsuitable("the fractions are partly by mole and partly by weight")
    units = [unit for part in parts for unit in (_from_bigsmiles(part[3], 0) if "{" in part[3] else [part[3]])]
    return units, [float(part[1]) / 100 for part in parts], bases.pop()


def _copolymer(units: list[str], shares: list[float], basis: str) -> Composition:
    if len(shares) != len(units):
        raise Unsuitable(f"copolymer with {counted(len(units), 'unit')} but {counted(len(shares), 'fraction')}")
    if basis == "vol":
        raise Unsuitable("fractions by volume: give them by mole or by weight")
    total = sum(shares)
    if min(shares) < 0 or min(abs(total - 1), abs(total / 100 - 1)) > _ROUNDING:
        raise Unsuitable("the fractions do not add up to 1 or 100 %")
    ratio = ":".join(f"{100 * share / total:.3g}" for share in shares)
    moles = [
        (unit, share / (_mass(unit) if basis == "wt" else 1))
        for unit, share in zip(units, shares, strict=True)
        if share
    ]
    moles = _with_halves_paired(moles)
    total = sum(amount for _, amount in moles)
    remark = f"copolymer, {ratio} by {'weight' if basis == 'wt' else 'mole'}" if len(units) > 1 else ""
    return Composition([unit for unit, _ in moles], [amount / total for _, amount in moles], remark)


def _mass(unit: str) -> float:
    hydrogen = Chem.GetPeriodicTable().GetAtomicWeight(1)
    return sum(atom.GetMass() + hydrogen * atom.GetTotalNumHs() for atom in parsed(unit).molecule.GetAtoms())


def _half(unit: str) -> str:
    """What is left of a diol or diamine ("hetero") or of a diacid ("acyl") never bonds to its own kind."""
    molecule = parsed(unit).molecule
    if all(end.GetNeighbors()[0].GetSymbol() in ("O", "N") for end in chain_ends(molecule)):
        return "hetero"
    return "acyl" if len({match[0] for match in molecule.GetSubstructMatches(_ACYL)}) == 2 else ""


def _with_halves_paired(moles: list[tuple[str, float]]) -> list[tuple[str, float]]:
    """Each diol or diamine meets each diacid in proportion, so that their esters and amides are counted."""
    kinds = [_half(unit) for unit, _ in moles]
    if len(moles) == 1 or not any(kinds):
        return moles
    partner = "acyl" if "acyl" in kinds else ""
    first, second = (
        [one for one, kind in zip(moles, kinds, strict=True) if kind == wanted] for wanted in ("hetero", partner)
    )
    amounts = [sum(amount for _, amount in half) for half in (first, second)]
    if abs(amounts[0] - amounts[1]) > 2 * _ROUNDING * sum(amounts):
        raise Unsuitable(_HALF_UNITS)
    whole = [one for one, kind in zip(moles, kinds, strict=True) if kind not in ("hetero", partner)]
    return whole + [(_joined(a, b), x * y / amounts[1]) for (a, x), (b, y) in product(first, second)]


def _joined(first: str, second: str) -> str:
    """One repeat unit of two that alternate."""
    halves = [parsed(_STAR.sub("*", unit)).molecule for unit in (first, second)]
    for half, end in zip(halves, (1, 0), strict=True):
        chain_ends(half)[end].SetAtomMapNum(1)
    return str(Chem.MolToSmiles(Chem.molzip(*halves)))


def _from_bigsmiles(text: str, fractions: int) -> list[str]:
    """The repeat units of one stochastic object, with stars. End groups count for nothing in a long chain."""
    if text.count("{") != text.count("}") or text.index("{") > text.index("}"):
        raise Unsuitable("invalid BigSMILES")
    if "*" in text or re.search(r"\{[^}]*\{", text):
        raise Unsuitable("BigSMILES of a graft or segmented polymer: estimate each part as a row of its own")
    if text.count("{") > 1:
        raise Unsuitable("BigSMILES of a block copolymer: estimate each block as a row of its own")
    inside = re.sub(r"\s", "", text[text.index("{") + 1 : text.index("}")])
    if "|" in inside:
        raise Unsuitable("BigSMILES with weights: give the fractions in a column instead")
    units = _repeat_units(inside)
    # Early BigSMILES has no terminal descriptors, so the outer two may belong to the units.
    if (terminals := _TERMINALS.fullmatch(inside)) and ("[]" in inside or _ends(units) != {2}):
        within = _repeat_units(terminals[1])
        units = within if "[]" in inside or _ends(within) == {2} else units
    if max(_ends(units)) > 2:
        raise Unsuitable("BigSMILES of a ladder, branch or network: only single chains can be estimated")
    if _ends(units) == {0}:
        units = [f"${unit}$" for unit in units]
    if _ends(units) != {2} or "[]" in "".join(units):
        raise Unsuitable("invalid BigSMILES")
    starred = [_DESCRIPTOR.sub("*", unit) for unit in units]
    joins = sorted("".join(re.findall("[$<>]", unit)) for unit in units)
    return [_joined(*starred)] if joins == ["<<", ">>"] and not fractions else starred


def _repeat_units(inside: str) -> list[str]:
    return inside.partition(";")[0].split(",")


def _ends(units: list[str]) -> set[int]:
    return {len(_DESCRIPTOR.findall(unit)) for unit in units}
