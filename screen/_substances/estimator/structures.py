"""From the text of structures to their group counts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rdkit import rdBase

from screen._substances.estimator.counting import count_alone, count_together
from screen._substances.estimator.graphs import GraphBuilder
from screen._substances.estimator.groups import COUNTED
from screen._substances.estimator.molecules import Unsuitable, parsed
from screen._substances.estimator.polymers import Composition, composition_of

_LONGEST_SMILES = 2_000


class Counts(NamedTuple):
    """A batch of structures."""

    groups: np.ndarray  # one row each, with the columns of COUNTED; a copolymer has those of its average unit
    repeat_unit: np.ndarray
    reasons: list[str | None]  # why a row cannot be estimated
    remarks: list[str | None]  # how a copolymer was understood


def count_groups(smiles: Sequence[str | None]) -> Counts:
    """Counts for a batch. A structure that cannot be estimated gets zeros and a reason."""
    rows = len(smiles)
    counts = Counts(np.zeros((rows, len(COUNTED)), np.float32), np.zeros(rows, bool), [None] * rows, [None] * rows)
    batch = GraphBuilder()
    owners, fractions = [], []
    with rdBase.BlockLogs():
        for row, text in enumerate(smiles):
            try:
                composition = _composition((text or "").strip())
                units = [parsed(unit) for unit in composition.units]
                alone = [0.0 if unit.is_plain else count_alone(unit.molecule) for unit in units]
            except Unsuitable as reason:
                counts.reasons[row] = str(reason)
                continue
            counts.repeat_unit[row], counts.remarks[row] = units[0].is_repeat_unit, composition.remark or None
            for unit, fraction, counted in zip(units, composition.fractions, alone, strict=True):
                if unit.is_plain:
                    batch.add(unit.molecule)
                    owners.append(row)
                    fractions.append(fraction)
                else:
                    counts.groups[row] += fraction * counted
    if owners:
        np.add.at(counts.groups, owners, (count_together(batch.graph()).T * fractions).T.astype(np.float32))
    return counts


def _composition(text: str) -> Composition:
    if not text:
        raise Unsuitable("no SMILES")
    if len(text) > _LONGEST_SMILES:
        raise Unsuitable("too large: give the repeat unit")
    return composition_of(text) or Composition([text], [1.0])
