"""Estimate a batch of SMILES."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from screen._substances.estimator.model import predict, shipped_weights


class Estimates(NamedTuple):
    """One entry for each SMILES. Where there is a reason, the numbers are NaN."""

    numbers: np.ndarray  # columns: δD, δP, δH, molar volume, uncertainty
    outside_domain: np.ndarray
    repeat_unit: np.ndarray
    reasons: list[str | None]
    remarks: list[str | None]


Estimator = Callable[[Sequence[str | None]], Estimates]


def estimate_batch(smiles: Sequence[str | None]) -> Estimates:
    # Imported here, so that a missing RDKit is met by the one-line message of `require`, not at import.
    from screen._substances.estimator.structures import count_groups

    counts = count_groups(smiles)
    usable = np.array([reason is None for reason in counts.reasons], bool)
    found = predict(counts.groups[usable], counts.repeat_unit[usable], shipped_weights())
    numbers, outside_domain = np.full((len(smiles), 5), np.nan), np.zeros(len(smiles), bool)
    numbers[usable] = np.column_stack([found.deltas, found.molar_volume, found.uncertainty]).round(2)
    outside_domain[usable] = found.outside_domain
    return Estimates(numbers, outside_domain, counts.repeat_unit & usable, counts.reasons, counts.remarks)


def joined(batches: Sequence[Estimates]) -> Estimates:
    numbers, outside_domain, repeat_unit, reasons, remarks = zip(*batches, strict=True)
    arrays = np.concatenate(numbers), np.concatenate(outside_domain), np.concatenate(repeat_unit)
    return Estimates(*arrays, list(chain.from_iterable(reasons)), list(chain.from_iterable(remarks)))
