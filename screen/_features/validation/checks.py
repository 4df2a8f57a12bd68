"""A comparison of two sets of numbers, and the means of getting ours from the engine."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from screen._engine.results.dense import matrix
from screen._features.tension.against_air import tension
from screen._models.phase import Array

# A value that lies exactly on a tolerance must not fail by binary rounding.
_ROUNDING = 1e-9


def as_floats(values: Any) -> Array:
    """With NaN for null."""
    return np.asarray(values.cast(pl.Float64) if isinstance(values, pl.Series) else values, np.float64)


def _rounds_to(quoted: float) -> float:
    """The largest number that is written thus at these digits."""
    return quoted + 0.5 * 10.0 ** -len(np.format_float_positional(quoted, min_digits=1).partition(".")[2])


@dataclass(frozen=True)
class Printed:
    """Numbers that a paper prints, and ours. A blank in the paper must be a null here, and the other way round."""

    source: str
    quantity: str
    model: str
    unit: str
    ours: Any
    theirs: Any
    tolerance: float
    labels: Sequence[str] | pl.Series = ()
    # Rows that the paper's own inputs do not give within the tolerance, by label, each with its known gap.
    exceptions: Mapping[str, float] = field(default_factory=dict)
    note: str = ""

    def row(self) -> dict[str, Any]:
        ours, theirs = as_floats(self.ours), as_floats(self.theirs)
        errors = np.where(np.isnan(ours) & np.isnan(theirs), 0.0, np.abs(ours - theirs))
        labels = list(self.labels) or [""] * len(errors)
        excepted = np.array([label in self.exceptions for label in labels])
        bounds = np.array(
            [_rounds_to(self.exceptions[label]) if label in self.exceptions else self.tolerance for label in labels]
        )
        apart = [f"{labels[at]} ({errors[at]:.2g})" for at in np.flatnonzero(excepted)]
        return {
            "against": "paper",
            **{key: getattr(self, key) for key in ("source", "quantity", "model", "unit", "tolerance")},
            "n": len(errors),
            "max_error": errors[~excepted].max(),
            "exceptions": int(excepted.sum()),
            "passed": bool((errors <= bounds + _ROUNDING).all()),
            "note": ". ".join(filter(None, [self.note, f"Exceptions: {'; '.join(apart)}" if apart else ""])) or None,
        }


@dataclass(frozen=True)
class Measured:
    """Measurements, and what a model predicts for them."""

    source: str
    quantity: str
    model: str
    unit: str
    labels: Sequence[str] | pl.Series
    predicted: Any
    measured: Any
    in_sample: bool
    note: str = ""
    # The built-in library that gave the solids.
    library: str | None = None
    # Further columns of the row.
    figures: Mapping[str, float] = field(default_factory=dict)

    def points(self) -> pl.DataFrame:
        """`label`, `measured` and `predicted`, wherever the model gives a value."""
        numbers = {"measured": as_floats(self.measured), "predicted": as_floats(self.predicted)}
        return pl.DataFrame({"label": self.labels, **numbers}).drop_nans()

    def row(self) -> dict[str, Any]:
        measured, predicted = self.points().select("measured", "predicted").to_numpy().T
        errors = np.abs(predicted - measured)
        return {
            "against": "experiment",
            **{key: getattr(self, key) for key in ("source", "quantity", "model", "unit", "in_sample", "library")},
            **self.figures,
            "n": len(errors),
            "mae": errors.mean(),
            "max_error": errors.max(),
            "r2": 1 - (errors**2).sum() / ((measured - measured.mean()) ** 2).sum(),
            "note": self.note or None,
        }


def paired(solids: pl.DataFrame, liquids: pl.DataFrame, column: str, **options: Any) -> Array:
    """A result column for the first solid with the first liquid, the second with the second, and so on."""
    grid = matrix(solids, liquids, columns=[column], precision=64, threads=1, **options)[column]
    return as_floats(pl.Series(grid)).reshape(solids.height, liquids.height).diagonal()


def against_air(substances: pl.DataFrame, method: str, **options: Any) -> Array:
    return as_floats(tension(substances, method=method, **options)[:, -1])


def by_group(table: pl.DataFrame, keys: Sequence[str], compute: Callable[..., Any]) -> Array:
    """compute(rows, *key) for each group, in the order of the table's rows."""
    values = np.empty(table.height)
    for key, rows in table.with_row_index("position").partition_by(keys, as_dict=True).items():
        values[rows["position"].to_numpy()] = as_floats(compute(rows, *key))
    return values


def lookup(keys: pl.DataFrame, table: pl.DataFrame) -> pl.DataFrame:
    """The row of the table for each row of keys, or nulls."""
    return keys.join(table, on=keys.columns, how="left", maintain_order="left")


def tensions(values: pl.Series) -> pl.DataFrame:
    """A library that has only surface tensions."""
    return pl.DataFrame({"surface_tension": values})


def pair_labels(table: pl.DataFrame, first: str = "solid") -> pl.Series:
    return table[first] + "–" + table["liquid"]
