"""Parse `where`, and split it into the parts that can be applied before the pairs are computed."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from screen._engine.planning.columns import role_of
from screen._engine.planning.logic import Comparison, Joined, Logic, conjuncts, expression_of, leaves
from screen._engine.planning.sql import sql_condition
from screen._models.phase import Array, Role
from screen._runtime.errors import InputError

Where = str | pl.Expr | None

_EXAMPLE = "Write a SQL condition such as \"red < 1 AND liquid <> 'water'\"."
_MOST_QUOTED = 200
_TRUTHS = {pl.Boolean(), pl.Null()}


def parse_condition(where: str | pl.Expr) -> pl.Expr:
    if not isinstance(where, str | pl.Expr):
        raise InputError(f"where must be text or a Polars expression, not {where!r}. {_EXAMPLE}")
    try:
        condition = sql_condition(where) if isinstance(where, str) else where
    except (pl.exceptions.PolarsError, ValueError) as error:
        raise bad_condition(where, error) from None
    if condition.meta.has_multiple_outputs():
        raise bad_condition(where, "it must name each column that it uses")
    return condition


def check_condition(where: Where, condition: pl.Expr, schema: Mapping[str, Any]) -> None:
    """Refuse a condition that would fail on columns of these types, or would not mean what it seems to."""
    blank = pl.DataFrame(schema={"": pl.Null, **schema}).clear(1)
    tests = [test for part in conjuncts(condition) for test in leaves(part)]
    opaque = [test.expression for test in tests if test.meaning is None]
    try:
        if set(blank.select(test.expression.alias(str(n)) for n, test in enumerate(tests)).dtypes) - _TRUTHS:
            raise bad_condition(where, "it is not true or false")
        chained = any(_is_chained(test, blank) for test in opaque)
    except pl.exceptions.PolarsError as error:
        raise bad_condition(where, error) from None
    if chained:
        raise bad_condition(where, "comparisons cannot be chained. Join them with AND, or use BETWEEN")
    if not all(_is_row_by_row(test, blank) for test in opaque):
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

    pending = [test]
    while pending:
        whole = pending.pop()
        parts = whole.meta.pop()
        pending += parts
        for one, other in (parts, parts[::-1]) if len(parts) == 2 else ():
            if one.meta.pop() and kind(other).is_numeric() and kind(whole) == kind(one) == pl.Boolean:
                return True
    return False


def bad_condition(where: Where, error: Exception | str) -> InputError:
    return InputError(f"Cannot use {described(where)}: {str(error).splitlines()[0].rstrip('.')}. {_EXAMPLE}")


def described(where: Where) -> str:
    text = str(where)
    return f"the condition {text if len(text) <= _MOST_QUOTED else text[:_MOST_QUOTED] + '...'!r}"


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

    tests: tuple[Logic, ...] = ()
    # As the user wrote it.
    where: Where = None

    def plus(self, condition: pl.Expr) -> "Condition":
        return Condition((*self.tests, *conjuncts(condition)), self.where)

    @property
    def logic(self) -> Joined:
        return Joined(True, self.tests)

    @cached_property
    def columns(self) -> list[str]:
        return _columns_of(self.logic)

    @cached_property
    def expression(self) -> pl.Expr:
        return expression_of(self.logic)

    @property
    def comparisons(self) -> list[Comparison]:
        """Every comparison of a bare column with a constant."""
        return [test.meaning for test in leaves(self.logic) if isinstance(test.meaning, Comparison)]

    def on(self, role: Role | None) -> "Condition":
        """The tests that need one side only, or with None those that need the pair."""
        return Condition(tuple(test for test in self.tests if _role_of_test(test) == role), self.where)


def _columns_of(logic: Logic) -> list[str]:
    return list(dict.fromkeys(name for test in leaves(logic) for name in test.expression.meta.root_names()))


def _role_of_test(test: Logic) -> Role | None:
    roles = {role_of(name) for name in _columns_of(test)}
    return roles.pop() if len(roles) == 1 else None
