"""Parse `where`, and split it into the parts that can be applied before the pairs are computed."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from screen._engine.planning.columns import role_of
from screen._models.phase import Array, Role
from screen._runtime.errors import InputError

Where = str | pl.Expr | None

_EXAMPLE = "Write a SQL condition such as \"red < 1 AND liquid <> 'water'\"."


def parse_condition(where: str | pl.Expr) -> pl.Expr:
    if not isinstance(where, str | pl.Expr):
        raise InputError(f"where must be text or a Polars expression, not {where!r}. {_EXAMPLE}")
    try:
        condition = pl.sql_expr(where) if isinstance(where, str) else where
    except (pl.exceptions.PolarsError, UnicodeError) as error:
        raise bad_condition(where, error) from None
    if condition.meta.has_multiple_outputs():
        raise bad_condition(where, "it must name each column that it uses")
    # SQL takes a stray last word for a name.
    if isinstance(where, str) and not condition.meta.eq(condition.meta.undo_aliases()):
        stray = condition.meta.output_name()
        raise bad_condition(where, f"{stray!r} is left over. Numbers take no unit, and temperatures are in °C")
    return condition


def check_condition(where: Where, condition: pl.Expr, schema: Mapping[str, Any]) -> None:
    """Refuse a condition that would fail on columns of these types, or would not mean what it seems to."""
    blank = pl.DataFrame(schema={"": pl.Null, **schema}).clear(1)
    try:
        if blank.select(condition).dtypes != [pl.Boolean]:
            raise bad_condition(where, "it is not true or false")
        chained = _is_chained(condition, blank)
    except pl.exceptions.PolarsError as error:
        raise bad_condition(where, error) from None
    if chained:
        raise bad_condition(where, "comparisons cannot be chained. Join them with AND, or use BETWEEN")
    if not all(_is_row_by_row(test, blank) for test in _conjuncts(condition)):
        raise bad_condition(
            where,
            "it looks across rows, but pairs are tested one at a time. Work out a threshold first, "
            "or give a list in place of a Series",
        )


def _is_row_by_row(test: pl.Expr, blank: pl.DataFrame) -> bool:
    # A test of no column is tied to one, as Polars calls no lone constant separable.
    return (test | pl.col("").is_null()).meta.is_row_separable(schema=blank.schema)


def _is_chained(test: pl.Expr, blank: pl.DataFrame) -> bool:
    """Polars reads 0 < ra < 5 as a truth value compared with 5, which always holds."""

    def kind(part: pl.Expr) -> Any:
        with suppress(pl.exceptions.PolarsError):
            return blank.lazy().select(part).collect_schema().dtypes()[0]
        return pl.Null

    parts = test.meta.pop()
    if len(parts) == 2 and kind(test) == pl.Boolean:
        for one, other in (parts, parts[::-1]):
            if one.meta.pop() and kind(one) == pl.Boolean and kind(other).is_numeric():
                return True
    return any(_is_chained(part, blank) for part in parts)


def bad_condition(where: Where, error: Exception | str) -> InputError:
    return InputError(f"Cannot use the condition {str(where)!r}: {str(error).splitlines()[0].rstrip('.')}. {_EXAMPLE}")


def passing(frame: pl.DataFrame, condition: pl.Expr, where: Where = None) -> Array:
    """Positions of the rows for which the condition is true."""
    return np.flatnonzero(passes(frame, condition, where))


def passes(frame: pl.DataFrame, condition: pl.Expr, where: Where = None) -> Array:
    """Whether the condition is true for each row; null is false. An error quotes `where`."""
    try:
        flags = frame.with_columns(condition.fill_null(False).alias("")).get_column("").to_arrow()
    except pl.exceptions.PolarsError as error:
        raise bad_condition(condition if where is None else where, error) from None
    # Several times faster than Polars' own conversion.
    bits = np.frombuffer(flags.buffers()[1] or b"", np.uint8)
    return np.unpackbits(bits, bitorder="little")[flags.offset :][: len(flags)].view(bool)


@dataclass(frozen=True)
class Condition:
    """Tests that must all hold."""

    tests: tuple[pl.Expr, ...] = ()
    # As the user wrote it.
    where: Where = None

    def plus(self, condition: pl.Expr) -> "Condition":
        return Condition((*self.tests, *_conjuncts(condition)), self.where)

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(name for test in self.tests for name in test.meta.root_names()))

    @property
    def expression(self) -> pl.Expr:
        return self.tests[0].and_(*self.tests[1:])

    def on(self, role: Role | None) -> "Condition":
        """The tests that need one side only, or with None those that need the pair."""
        return Condition(tuple(test for test in self.tests if _role_of_test(test) == role), self.where)

    @cached_property
    def bounds(self) -> dict[str, float]:
        """The upper bounds on Ra and RED, where there are any."""
        return {column: bound for column in ("ra", "red") if (bound := self._bound(column)) is not None}

    def _bound(self, column: str) -> float | None:
        """A value that this column cannot exceed in a pair that passes, but for rounding."""
        return min((bound for test in self.tests if (bound := _upper_bound(test, column)) is not None), default=None)

    def only_caps(self, column: str) -> bool:
        """Whether a pair that fails is always worse in this column than one that passes."""
        return all(
            _upper_bound(test, column) is not None and _holds(test, column, [0.0]) == [True] for test in self.tests
        )


def _conjuncts(condition: pl.Expr) -> Iterator[pl.Expr]:
    parts = condition.meta.pop()
    if len(parts) == 2 and condition.meta.eq(parts[1] & parts[0]):
        yield from _conjuncts(parts[1])
        yield from _conjuncts(parts[0])
    else:
        yield condition


def _role_of_test(test: pl.Expr) -> Role | None:
    roles = {role_of(name) for name in test.meta.root_names()}
    return roles.pop() if len(roles) == 1 else None


def _upper_bound(test: pl.Expr, column: str) -> float | None:
    """Recognise a comparison of the bare column with numbers by how it behaves; Polars has many spellings of one."""
    others = [part for part in test.meta.pop() if not part.meta.eq(pl.col(column))]
    if test.meta.root_names() != [column] or not others or any(part.meta.root_names() for part in others):
        return None
    numbers = [pl.select(part).to_series() for part in others]
    if not all(number.dtype.is_numeric() and number.len() == number.count() == 1 for number in numbers):
        return None
    bound = max(float(number.item()) for number in numbers)
    above = [bound + abs(bound) * 1e-6 + 1e-30, 2 * abs(bound) + 1, 1e30]
    return None if any(_holds(test, column, above)) else bound


def _holds(test: pl.Expr, column: str, values: list[float]) -> list[bool]:
    return pl.DataFrame({column: values}).select(test).to_series().to_list()
