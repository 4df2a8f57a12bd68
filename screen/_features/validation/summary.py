"""Run every comparison, and give one row for each."""

import warnings
from collections.abc import Iterable
from typing import Any

import polars as pl

from screen._features.validation import bahramian, bailon, experiment, janczuk, kabudi, panayiotou, pooled
from screen._features.validation.checks import Measured, Printed
from screen._runtime.errors import InputError, ScreenWarning

_SCHEMA = {
    **dict.fromkeys(("against", "source", "quantity", "model", "unit"), pl.String),
    "n": pl.Int64,
    **dict.fromkeys(("mae", "r2", "max_error", "tolerance"), pl.Float64),
    "exceptions": pl.Int64,
    **dict.fromkeys(("passed", "in_sample"), pl.Boolean),
    **dict.fromkeys(("note", "library"), pl.String),
    **dict.fromkeys(("cosine_margin", "within_range"), pl.Float64),
}


def validate(*, tests: Any = None, solids: Any = None, liquids: Any = None) -> pl.DataFrame:
    """Recompute the papers' printed results, and each model's error against experiment.

    Where `against` is "paper", `passed` says whether `max_error` is within `tolerance`, and each of the rows counted
    in `exceptions` no further off than it is known to be. Where it is "experiment", `mae` is the mean absolute error,
    `r2` the ordinary R², and `in_sample` says whether the model or its inputs were fitted to those measurements.
    `library` gave the solids. `within_range` is the share of angles from `contact_angle_low` to `contact_angle_high`,
    which lie `cosine_margin` to either side in cos θ.

    With `tests`, score the predicted verdicts on a laboratory's results instead, overall and for each kind of
    `evidence`: `attacked_called_safe`, `false_alarms`, `undecided` and `balanced_accuracy`, all from 0 to 1. The tests
    name rows of `solids` and `liquids`, which are the built-in materials and compounds unless they are given.
    """
    if tests is not None:
        from screen._features.scoring import score_tests

        return score_tests(tests, solids, liquids)
    if solids is not None or liquids is not None:
        raise InputError("--solids and --liquids hold the substances that --tests names. Give the tests too.")
    return summarise(comparisons())


def comparisons() -> list[Printed | Measured]:
    """Those with experiment are `Measured`, and have `points()` to plot."""
    with warnings.catch_warnings():
        # Nulls and extrapolations are part of what is checked.
        warnings.simplefilter("ignore", ScreenWarning)
        papers = (experiment, bailon, bahramian, kabudi, panayiotou, janczuk, pooled)
        return [check for paper in papers for check in paper.checks()]


def summarise(checks: Iterable[Printed | Measured]) -> pl.DataFrame:
    rows = pl.DataFrame([check.row() for check in checks], schema=_SCHEMA)
    return rows.fill_nan(None).sort("against", descending=True, maintain_order=True)
