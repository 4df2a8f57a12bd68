"""A SQL condition as a Polars expression.

Polars' parser slows down faster than a condition grows, and cannot be interrupted. So the text is cut at its ANDs and
ORs, and only the single tests go to that parser.
"""

import re
from itertools import pairwise

import polars as pl

from screen._engine.planning.logic import MOST_DEPTH, joined

MOST_TESTS = 10_000
MOST_OPERATORS = 200

_TOKEN = re.compile(
    r"""--[^\n]*|/\*.*?\*/|'(?:[^']|'')*'|"(?:[^"]|"")*"|`[^`]*`|(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\w*|\w+|\S""",
    re.IGNORECASE | re.DOTALL,
)
_DECIMAL = re.compile(r"\d+\.\d*|\.\d+")
_CLOSERS = {"(": ")", "[": "]", "CASE": "END"}
_OPERATORS = {*"+-*/%&|^", "AND", "OR", "NOT"}


def sql_condition(text: str) -> pl.Expr:
    """Raises ValueError, or Polars' own error."""
    return _Tokens(text).condition()


class _Tokens:
    def __init__(self, text: str) -> None:
        self._text = text
        self._found = [token for token in _TOKEN.finditer(text) if not token[0].startswith(("--", "/*"))]
        self._words = [token[0].upper() for token in self._found]
        self._closer: dict[int, int] = {}
        opened: list[int] = []
        for place, word in enumerate(self._words):
            if word in _CLOSERS:
                opened.append(place)
            elif opened and word == _CLOSERS[self._words[opened[-1]]]:
                self._closer[opened.pop()] = place
            if len(opened) > MOST_DEPTH:
                raise ValueError(f"its brackets are nested more than {MOST_DEPTH} deep")

    def condition(self) -> pl.Expr:
        if self._words.count("AND") + self._words.count("OR") - self._words.count("BETWEEN") >= MOST_TESTS:
            raise ValueError(f"it has more than {MOST_TESTS:,} tests. Give many values as a list, with IN")
        return self._parsed(range(len(self._words)))

    def _parsed(self, span: range) -> pl.Expr:
        for connective in ("OR", "AND"):
            if len(parts := self._cut(span, connective)) > 1:
                return joined([self._parsed(part) for part in parts], every=connective == "AND")
        if self._is_bracketed(span):
            return self._parsed(span[1:-1])
        if self._is_bracketed(span[1:]) and self._words[span.start] == "NOT":
            return ~self._parsed(span[1:]).cast(pl.Boolean)
        return self._test(span)

    def _is_bracketed(self, span: range) -> bool:
        return len(span) > 2 and self._words[span.start] == "(" and self._closer.get(span.start) == span[-1]

    def _cut(self, span: range, connective: str) -> list[range]:
        parts, start, place, between = [], span.start, span.start, False
        while place < span.stop:
            word = self._words[place]
            if word == "BETWEEN" or (between and word == "AND"):
                between = word == "BETWEEN"
            elif word == connective:
                parts.append(range(start, place))
                start = place + 1
            place = self._closer.get(place, place) + 1
        return [*parts, range(start, span.stop)]

    def _test(self, span: range) -> pl.Expr:
        if not span:
            raise ValueError("a test is missing")
        words = self._words[span.start : span.stop]
        if sum(word in _OPERATORS and last not in "(," for last, word in pairwise(words)) > MOST_OPERATORS:
            raise ValueError(f"one of its tests has more than {MOST_OPERATORS} operators")
        pieces, start = [], self._found[span.start].start()
        # BETWEEN alone compares decimals as doubles, which would put a float32 column's 56.1 below 56.1.
        for token in self._found[span.start : span.stop] if "BETWEEN" in words else ():
            if _DECIMAL.fullmatch(token[0]):
                pieces += [self._text[start : token.end()], "e0"]
                start = token.end()
        test = pl.sql_expr("".join([*pieces, self._text[start : self._found[span[-1]].end()]]))
        # SQL takes a stray last word for a name.
        if not test.meta.has_multiple_outputs() and not test.meta.eq(test.meta.undo_aliases()):
            raise ValueError(
                f"{test.meta.output_name()!r} is left over. Numbers take no unit, and temperatures are in °C"
            )
        return test
