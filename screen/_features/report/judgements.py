"""The engine's verdicts as a page holds them: each distinct one once, and for a pair its place among those."""

from typing import Any

import polars as pl

from screen._engine.planning.columns import JUDGED
from screen._features.report.survey import ROWS, Survey


class Judgements:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._places: dict[tuple[Any, ...], int] = {}

    def places(self, pairs: pl.DataFrame) -> list[int]:
        if not self._survey.brief.judged:
            return []
        judged = pairs.select(JUDGED).with_columns(pl.col("dissolves_at").round().cast(pl.Int64))
        return [self._places.setdefault(judgement, len(self._places)) for judgement in judged.rows()]

    def chart(self) -> dict[str, Any] | None:
        """A line of cells for each liquid, in the order of the solids. A pair that fails the condition has None."""
        survey = self._survey
        pairs = survey.charted_pairs
        if not pairs.height or pairs["verdict"].is_null().all():
            return None
        cells = dict(zip(pairs.select(ROWS).rows(), self.places(pairs), strict=True))
        solids, liquids = survey.solids["row"].to_list(), pairs["liquid_row"].unique().sort().to_list()
        return {"liquids": liquids, "cells": [[cells.get((solid, liquid)) for solid in solids] for liquid in liquids]}

    def distinct(self) -> list[dict[str, Any]]:
        """Those that have been given a place so far."""
        return [dict(zip(JUDGED, judgement, strict=True)) for judgement in self._places]
