"""Count how often a predicted verdict would have misled."""

from typing import Any

import polars as pl

from screen._features.scoring.predictions import predicted_tests
from screen._runtime.errors import counted, notice, some
from screen._substances.records import RECORD_NOTE

ATTACKED = ("dissolves", "attacks")
SAFE = ("insoluble", "resists")

_RESULT, _PREDICTED = pl.col("result"), pl.col("verdict")
_IS_ATTACKED = _RESULT.is_in(ATTACKED)
# A test that found `insoluble` does not rule out swelling, so only `dissolves` contradicts it.
_ALARM = (_PREDICTED == "dissolves") | ((_PREDICTED == "attacks") & (_RESULT != "insoluble"))
_MISSED = (_IS_ATTACKED & _PREDICTED.is_in(SAFE)).fill_null(False)
_FALSE_ALARM = (~_IS_ATTACKED & _ALARM).fill_null(False)
_DECIDED = _PREDICTED.is_in([*ATTACKED, *SAFE]).fill_null(False)


def score_tests(tests: Any, solids: Any = None, liquids: Any = None) -> pl.DataFrame:
    """One row for all the tests, and one for each kind of evidence behind the predictions. Notices name the errors."""
    compared = predicted_tests(tests, solids, liquids, (*ATTACKED, *SAFE))
    for wrong, words in ((_MISSED, "Attacked, but called safe"), (_FALSE_ALARM, "False alarms")):
        if count := len(rows := compared.filter(wrong)):
            pairs = [f"{solid} in {liquid}" for solid, liquid in rows["solid", "liquid"].head(5).rows()]
            notice(f"{words} ({counted(count, 'test')}): {some(pairs, count, 5)}.")
    if "model-labelled" in compared["evidence"]:
        notice(RECORD_NOTE)
    parts = compared.drop_nulls("evidence").sort("evidence").partition_by("evidence")
    return pl.concat([scores(compared, "all"), *(scores(part, part["evidence"][0]) for part in parts)])


def scores(compared: pl.DataFrame, evidence: str) -> pl.DataFrame:
    """Shares from 0 to 1, null where there is nothing to count. The balanced accuracy is over the decided tests."""
    missed = _MISSED.sum() / (_IS_ATTACKED & _DECIDED).sum()
    alarmed = _FALSE_ALARM.sum() / (~_IS_ATTACKED & _DECIDED).sum()
    return compared.select(
        evidence=pl.lit(evidence),
        n=pl.len().cast(pl.Int64),
        attacked=_IS_ATTACKED.sum().cast(pl.Int64),
        attacked_called_safe=_MISSED.sum() / _IS_ATTACKED.sum(),
        false_alarms=_FALSE_ALARM.sum() / (~_IS_ATTACKED).sum(),
        undecided=(~_DECIDED).mean(),
        balanced_accuracy=1 - (missed + alarmed) / 2,
    ).fill_nan(None)
