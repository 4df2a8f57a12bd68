"""A condition as a job's record spells it: the same in every process."""

import io
import json
from contextlib import suppress
from typing import Any

import polars as pl
import xxhash

# Functions for which the order of a list means nothing. Python orders a set of text anew in each process.
_OF_SETS = ("IsIn", "ContainsAny")


def spelled(where: str | pl.Expr | None) -> str | None:
    return spelled_as_given(_with_sorted_sets(where)) if isinstance(where, pl.Expr) else where


def spelled_as_given(where: pl.Expr) -> str:
    # The text of an expression leaves out the middle of long lists.
    return f"{where} #{xxhash.xxh3_64_hexdigest(where.meta.serialize())}"


def _with_sorted_sets(where: pl.Expr) -> pl.Expr:
    # What is nested too deeply for JSON stays as it is.
    with suppress(RecursionError, pl.exceptions.PolarsError):
        tree = where.meta.serialize(format="json")
        if any(name in tree for name in _OF_SETS):
            return _expression(json.loads(tree, object_hook=_sort_argument))
    return where


def _sort_argument(node: dict[str, Any]) -> dict[str, Any]:
    if "input" in node and any(name in str(node.get("function")) for name in _OF_SETS):
        argument = _expression(node["input"][-1])
        if not argument.meta.root_names():
            values = pl.select(argument).to_series()
            if isinstance(values.dtype, pl.List) and len(values) == 1 and values[0] is not None:
                values = values[0]
            ordered = pl.lit(values.sort().to_list(), pl.List(values.dtype))
            node["input"][-1] = json.loads(ordered.meta.serialize(format="json"))
    return node


def _expression(tree: Any) -> pl.Expr:
    return pl.Expr.deserialize(io.StringIO(json.dumps(tree)), format="json")
