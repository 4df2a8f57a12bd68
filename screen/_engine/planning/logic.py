"""A condition as data: comparisons joined by AND and OR, read from the structure of a Polars expression.

What is not recognised stays an opaque test, which costs time and never a row.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar

import polars as pl

MOST_DEPTH = 50

_SIGNS = {"Lt": "<", "LtEq": "<=", "Gt": ">", "GtEq": ">=", "Eq": "=", "NotEq": "<>"}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_OPPOSITES = {"<": ">=", "<=": ">", "=": "<>", "in": "not in"}
_OPPOSITES |= {other: sign for sign, other in _OPPOSITES.items()}
_BETWEEN = {"Both": (">=", "<="), "Left": (">=", "<"), "Right": (">", "<="), "None": (">", "<")}


class Comparison(NamedTuple):
    """A bare column against a constant, which for `in` and `not in` is a list."""

    column: str
    sign: str
    value: Any


class Test(NamedTuple):
    """An expression that is not taken apart, and what it says if that is known."""

    expression: pl.Expr
    meaning: "Comparison | Joined | None" = None


class Joined(NamedTuple):
    every: bool
    parts: tuple[Any, ...]


Logic = Test | Joined
# What AND and OR join: tests, or the ranges that they are lowered to.
Leaf = TypeVar("Leaf")


def joined(expressions: Sequence[pl.Expr], every: bool = True) -> pl.Expr:
    """A balanced tree, as Polars' work on a chain grows with the square of its length."""
    if len(expressions) == 1:
        return expressions[0]
    half = len(expressions) // 2
    left, right = joined(expressions[:half], every), joined(expressions[half:], every)
    return left & right if every else left | right


def expression_of(logic: Logic) -> pl.Expr:
    return logic.expression if isinstance(logic, Test) else joined([*map(expression_of, logic.parts)], logic.every)


def leaves(tree: object) -> Iterator[Any]:
    if isinstance(tree, Joined):
        for part in tree.parts:
            yield from leaves(part)
    else:
        yield tree


def mapped(tree: Leaf | Joined, change: Callable[[Leaf], Leaf]) -> Leaf | Joined:
    if isinstance(tree, Joined):
        return Joined(tree.every, tuple(mapped(part, change) for part in tree.parts))
    return change(tree)


def conjuncts(condition: pl.Expr) -> tuple[Logic, ...]:
    """The parts that must all hold."""
    return _parts(condition, False, True, 0)


def _parts(condition: pl.Expr, negated: bool, every: bool, depth: int) -> tuple[Logic, ...]:
    """What one kind of connective joins, however it is bracketed. NOT moves inwards, which nulls allow."""
    found: list[Logic] = []
    pending = [(condition, negated)]
    while pending:
        expression, negated = pending.pop()
        operands = expression.meta.pop()
        connective = _connective(expression, operands)
        if connective == "not" or (connective == "cast" and _is_known(operands[0])):
            pending.append((operands[0], negated != (connective == "not")))
        elif connective not in ("and", "or", "all", "any") or depth > MOST_DEPTH:
            found.append(Test(~expression if negated else expression, _meaning(expression, operands, negated)))
        elif ((connective in ("and", "all")) != negated) == every:
            pending += [(part if connective in ("and", "or") else part.cast(pl.Boolean), negated) for part in operands]
        else:
            found.append(Joined(not every, _parts(expression, negated, not every, depth + 1)))
    return tuple(found)


def _connective(expression: pl.Expr, operands: list[pl.Expr]) -> str | None:
    """Polars gives operands last first."""
    spellings: dict[str, pl.Expr] = {}
    if len(operands) == 1:
        spellings = {"not": ~operands[0], "cast": operands[0].cast(pl.Boolean)}
    elif len(operands) == 2:
        spellings = {"and": operands[1] & operands[0], "or": operands[1] | operands[0]}
    if operands:
        spellings |= {"all": pl.all_horizontal(operands[::-1]), "any": pl.any_horizontal(operands[::-1])}
    return next((name for name, spelling in spellings.items() if expression.meta.eq(spelling)), None)


def _is_known(expression: pl.Expr) -> bool:
    """Whether it is surely true or false already, so that a cast changes nothing."""
    pending = [expression]
    while pending:
        expression = pending.pop()
        operands = expression.meta.pop()
        connective = _connective(expression, operands)
        if connective in ("and", "or", "not"):
            pending += operands
        elif connective is None and _meaning(expression, operands, False) is None:
            return False
    return True


def _meaning(expression: pl.Expr, operands: list[pl.Expr], negated: bool) -> Comparison | Joined | None:
    operands = operands[::-1]
    bare = [place for place, operand in enumerate(operands) if operand.meta.is_column()]
    if len(bare) != 1 or len(expression.meta.root_names()) != 1 or len(operands) not in (2, 3):
        return None
    column = operands.pop(bare[0]).meta.output_name()
    with suppress(Exception):
        signs = _signs(json.loads(expression.meta.serialize(format="json")))
        if bare == [1] and len(signs) == 1 and signs != ("in",):
            signs = (_MIRRORED.get(signs[0], signs[0]),)
        elif bare != [0]:
            return None
        comparisons = tuple(
            Comparison(column, _OPPOSITES[sign] if negated else sign, _constant(operand, sign))
            for sign, operand in zip(signs, operands, strict=True)
        )
        return comparisons[0] if len(comparisons) == 1 else Joined(not negated, comparisons)
    return None


def _signs(node: dict[str, Any]) -> tuple[str, ...]:
    match node:
        case {"BinaryExpr": {"op": name}} | {"Function": {"function": {"Sql": {"Binary": name}}}} if name in _SIGNS:
            return (_SIGNS[name],)
        case {"Function": {"function": {"Boolean": {"IsBetween": {"closed": closed}}}}}:
            return _BETWEEN[closed]
        case {"Function": {"function": {"Boolean": {"IsIn": _}} | {"Sql": {"IsIn": _}}}}:
            return ("in",)
    return ()


def _constant(operand: pl.Expr, sign: str) -> Any:
    """Only literals are read: arithmetic on them may round otherwise beside a float32 column."""
    if operand.meta.pop():
        raise ValueError(operand)
    value = pl.select(operand).item()
    return value.to_list() if sign == "in" else value
