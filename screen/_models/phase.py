"""One side of an interface: a library's columns as arrays, at the temperature of the screen."""

import math
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
import polars as pl

from screen._runtime.errors import InputError

Array = np.ndarray[Any, Any]
Role = Literal["solid", "liquid"]

ROLES: tuple[Role, Role] = ("solid", "liquid")
ROOM_TEMPERATURE = 25.0
ZERO_CELSIUS = 273.15
GAS_CONSTANT = 8.314
_DEFAULT_EXPANSION = 0.001


def celsius(temperature: float | str) -> float:
    """A temperature given as a number of °C, or as text such as '60', '60C' or '333K'."""
    text = str(temperature).strip().upper()
    try:
        value = float(text.removesuffix("K").removesuffix("C").replace("°", "")) - ZERO_CELSIUS * text.endswith("K")
    except ValueError:
        value = math.nan
    if not -ZERO_CELSIUS < value < math.inf:
        raise InputError(f"Cannot use the temperature {temperature!r}. Give one above absolute zero: 60, 60C or 333K.")
    return round(value, 9)


def first_known(preferred: Array, otherwise: Array) -> Array:
    return np.where(np.isnan(preferred), otherwise, preferred)


class Phase:
    def __init__(
        self, table: pl.DataFrame | Callable[[], pl.DataFrame], role: Role, temperature: float = ROOM_TEMPERATURE
    ) -> None:
        self._table, self.role, self.temperature = table, role, temperature

    @property
    def table(self) -> pl.DataFrame:
        """Given as a function, it is made only when a column is needed."""
        table = self._table
        if not isinstance(table, pl.DataFrame):
            table = self._table = table()
        return table

    @property
    def kelvin(self) -> float:
        return self.temperature + ZERO_CELSIUS

    def values(self, column: str) -> Array:
        return floats(self.table, column)

    def positive(self, column: str) -> Array:
        """Like `values`, for a quantity that means nothing unless it is above zero."""
        values = self.values(column)
        return np.where(values > 0, values, np.nan)

    def non_negative(self, column: str) -> Array:
        """Like `values`, for a quantity that may be zero but no less."""
        values = self.values(column)
        return np.where(values >= 0, values, np.nan)

    def lacks(self, inputs: tuple[tuple[str, ...], ...]) -> Array:
        """Which substances have none of these sets of number columns complete."""
        return np.all([np.isnan(sum(map(self.values, columns))) for columns in inputs], axis=0)

    def swelling(self) -> tuple[Array, Array]:
        """ΔT from 25 °C, and the expansion coefficient times that. Both are 0 for a solid without `expansion`."""
        expansion = self.values("expansion")
        given = ~np.isnan(expansion)
        warming = (self.temperature - ROOM_TEMPERATURE) * (given | (self.role == "liquid"))
        return warming, np.where(given, expansion, _DEFAULT_EXPANSION) * warming

    def molar_volume(self) -> Array:
        return self.positive("molar_volume") * np.exp(self.swelling()[1])

    def hansen(self) -> tuple[Array, Array, Array]:
        """δD, δP and δH at the temperature (Hansen 2007). A solid moves only if it carries `expansion`."""
        d, p, h = self.values("delta_d"), self.values("delta_p"), self.values("delta_h")
        if self.temperature == ROOM_TEMPERATURE:
            return d, p, h
        warming, swelling = self.swelling()
        return (
            d * np.exp(-1.25 * swelling),
            p * np.exp(-0.5 * swelling),
            h * np.exp(-0.00122 * warming - 0.5 * swelling),
        )

    def exposed_h(self) -> Array:
        """Whether δH counts against air: always for a solid; for a liquid its label, or else a rule at 25 °C."""
        if self.role == "solid":
            return np.ones(self.table.height, bool)
        h = self.values("delta_h")
        # The float32 limit lets a δD of 16.4 pass at either width.
        rule = (h > 25) | ((h >= 14) & (self.values("delta_d") >= np.float32(16.4)))
        if "exposed_h" not in self.table:
            return rule
        label = self.values("exposed_h")
        return np.where(np.isnan(label), rule, label == 1)


def floats(table: pl.DataFrame, column: str) -> Array:
    """A number column in float64, with NaN for what is missing. Not to be written to."""
    if column not in table:
        return np.full(table.height, np.nan)
    return table.get_column(column).cast(pl.Float64).to_numpy()
