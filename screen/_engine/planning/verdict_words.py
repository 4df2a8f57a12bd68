"""Refuse a condition that compares a verdict with a word that it can never be."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import polars as pl

from screen._engine.planning.conditions import Condition
from screen._runtime.errors import InputError, quoted, suggestion


def check_words(condition: pl.Expr, vocabularies: Mapping[str, Sequence[str]]) -> None:
    for test in _tests(condition):
        columns = set(test.meta.root_names())
        if len(columns) != 1 or (column := columns.pop()) not in vocabularies:
            continue
        words = vocabularies[column]
        choices = f"Choose from: {', '.join(words)}."
        signs = {comparison.sign for comparison in Condition().plus(test).comparisons}
        if signs & {"<", "<=", ">", ">="}:
            raise InputError(f"{column} is text, which would be compared by the alphabet. Use = or IN. {choices}")
        tells_none_apart = len(set(_outcomes(test, column, [*words, None])) - {None}) == 1
        for word in _texts(test):
            if (word.lower() not in words and tells_none_apart) or (
                word not in words and _is_exact(test, column, word)
            ):
                word = word.strip("^$")
                raise InputError(f"{column} is never {quoted(word)}.{suggestion(word, words)} {choices}")


def _tests(expression: pl.Expr) -> Iterator[pl.Expr]:
    """The parts that take a constant."""
    parts = expression.meta.pop()
    if any(not part.meta.root_names() for part in parts):
        yield expression
    for part in parts:
        yield from _tests(part)


def _texts(test: pl.Expr) -> list[str]:
    texts = []
    for part in test.meta.pop():
        with suppress(pl.exceptions.PolarsError):
            values = pl.Series() if part.meta.root_names() else pl.select(part).to_series()
            values = values.explode() if values.dtype.is_nested() else values
            texts += [value for value in values if isinstance(value, str)]
    return texts


def _is_exact(test: pl.Expr, column: str, word: str) -> bool:
    """Whether the bare column is compared with the whole word, and not searched for a pattern."""
    same, *longer = _outcomes(test, column, [word, f"~{word}", f"{word}~"])
    return same not in longer and any(part.meta.eq(pl.col(column)) for part in test.meta.pop())


def _outcomes(test: pl.Expr, column: str, words: Sequence[str | None]) -> list[object]:
    """All null for a part that is not true or false."""
    with suppress(pl.exceptions.PolarsError):
        outcomes = pl.DataFrame({column: words}, {column: pl.String}).select(test).to_series()
        if outcomes.dtype == pl.Boolean and len(outcomes) == len(words):
            return outcomes.to_list()
    return [None] * len(words)
