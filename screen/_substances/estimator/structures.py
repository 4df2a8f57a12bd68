"""From the text of structures to their group counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rdkit import Chem, rdBase

from screen._substances.estimator.counting import count_alone, count_together
from screen._substances.estimator.groups import COUNTED
from screen._substances.estimator.molecules import Unsuitable, parsed
from screen._substances.estimator.polymers import Composition, composition_of

_LONGEST_SMILES = 2_000
# RDKit keeps a square matrix with each molecule, so long ones are counted a few at a time.
_MOST_WAITING = 4_000_000  # characters squared


class Counts(NamedTuple):
    """A batch of structures."""

    groups: np.ndarray  # one row each, with the columns of COUNTED; a copolymer has those of its average unit
    repeat_unit: np.ndarray
    reasons: list[str | None]  # why a row cannot be estimated
    remarks: list[str | None]  # how a copolymer was understood


class _Waiting(NamedTuple):
    row: int
    fraction: float
    molecule: Chem.Mol


def count_groups(smiles: Sequence[str | None]) -> Counts:
    """Counts for a batch. A structure that cannot be estimated gets zeros and a reason."""
    rows = len(smiles)
    counts = Counts(np.zeros((rows, len(COUNTED)), np.float32), np.zeros(rows, bool), [None] * rows, [None] * rows)
    waiting: list[_Waiting] = []
    size = 0
    with rdBase.BlockLogs():
        for row, text in enumerate(smiles):
            try:
                waiting += _read((text or "").strip(), row, counts)
                size += len(text or "") ** 2
            except Unsuitable as reason:
                counts.groups[row], counts.reasons[row] = 0, str(reason)
            if waiting and (size > _MOST_WAITING or row == rows - 1):
                owners, fractions, molecules = zip(*waiting, strict=True)
                found = count_together(molecules) * np.array(fractions)[:, None]
                np.add.at(counts.groups, list(owners), found.astype(np.float32))
                waiting, size = [], 0
    return counts


def _read(text: str, row: int, counts: Counts) -> list[_Waiting]:
    """Count a structure's unusual parts now, and hand back the plain ones."""
    if not text:
        raise Unsuitable("no SMILES")
    if len(text) > _LONGEST_SMILES:
        raise Unsuitable("too large: give the repeat unit")
    units, fractions, remark = composition_of(text) or Composition([text], [1.0])
    plain = []
    for unit, fraction in zip(units, fractions, strict=True):
        molecule, counts.repeat_unit[row], is_plain = parsed(unit)
        if is_plain:
            plain.append(_Waiting(row, fraction, molecule))
        else:
            counts.groups[row] += fraction * count_alone(molecule)
    counts.remarks[row] = remark or None
    return plain
