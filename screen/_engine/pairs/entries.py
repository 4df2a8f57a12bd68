"""Tie the substances of two sides to the ledgers, and turn entries into scores."""

from typing import NamedTuple

import numpy as np
import polars as pl

from screen._engine.pairs.sides import Side
from screen._engine.pairs.verdict_terms import record_names
from screen._engine.planning.ledger import Ledger, built_in_ledger
from screen._models.phase import Array
from screen._substances.records import has_records, liquid_keys
from screen._substances.verdicts import DISSOLVES_HOT
from screen_kernels.verdicts import BAND_STARTS, NARROW_BAND, WIDE_BAND


class Lookup(NamedTuple):
    """A ledger, and its key for each substance of two sides."""

    ledger: Ledger
    solid_keys: Array
    liquid_keys: Array


class Entries(NamedTuple):
    """Positions in a set of pairs, and what a ledger says of them."""

    at: Array
    grades: Array
    dissolves_at: Array


def record_lookup(solids: Side, liquids: Side) -> Lookup | None:
    if not solids.once(_any_on_record):
        return None
    return Lookup(built_in_ledger(solids.temperature), solids.once(record_keys), liquids.once(record_keys))


def tests_lookup(solids: Side, liquids: Side) -> Lookup | None:
    tests = solids.physics.tests
    return None if tests is None else Lookup(tests, solids.once(_test_keys, tests), liquids.once(_test_keys, tests))


def record_keys(side: Side) -> Array:
    labels = side.once(record_names) if side.role == "solid" else liquid_keys(side.table)
    return built_in_ledger(side.temperature).keys(side.role, labels)


def entry_scores(ranking: str, grades: Array, distances: Array) -> Array:
    """Scores in the narrow bands that the kernels leave free. An unknown distance comes last."""
    verdicts, evidence = np.divmod(grades.astype(np.int64), 4)
    shares = np.nan_to_num(distances / (distances.astype(np.float64) + 8), nan=float(ranking == "solvency"))
    if ranking == "solvency":
        offsets = NARROW_BAND * evidence
    else:
        offsets = NARROW_BAND * (1 - evidence) + WIDE_BAND * (verdicts != DISSOLVES_HOT)
    return np.asarray(np.ldexp(1 + shares * (2**NARROW_BAND - 2), np.take(BAND_STARTS, verdicts) + offsets))


def _any_on_record(side: Side) -> bool:
    return has_records(side.table) and bool(side.once(record_names).count())


def _test_keys(side: Side, tests: Ledger) -> Array:
    return tests.keys(side.role, pl.Series(side.rows, dtype=pl.Int64))
