"""A plan with its libraries read, ready to give pairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import polars as pl
import pyarrow as pa

from screen._engine.pairs.chunks import Chunks
from screen._engine.pairs.pair_columns import Pairs
from screen._engine.pairs.pair_sets import PairGrid
from screen._engine.pairs.quantities import always_defined
from screen._engine.pairs.undecided import tell_undecided, tell_untestable
from screen._engine.planning.columns import (
    ANGLE_RANGE,
    GEOMETRIC,
    MODELLED,
    NATURE,
    WORDS,
    inputs_of,
    optional_inputs_of,
)
from screen._engine.planning.conditions import Condition, passes
from screen._engine.planning.logic import Logic
from screen._engine.planning.plan import Plan
from screen._engine.planning.ranges import Ranges, lowered
from screen._models.measured import WARMING_INPUTS
from screen._models.phase import ROLES, ROOM_TEMPERATURE, Array, Role
from screen._models.states import LIQUID_SIGNS, STATE_INPUTS
from screen._substances.columns import HANSEN
from screen._substances.hazards import hazard_columns
from screen._substances.verdicts import grade_words

# Library columns that notices read.
WATCHED = ("boiling_point", "melting_point", "basis", "semicrystalline", "is_blend", *NATURE)

_BOUNDED = (*GEOMETRIC, *MODELLED, *ANGLE_RANGE, "attack_red")
_SAMPLE_SHAPE = 512, 1024


@dataclass(frozen=True)
class Screen(Plan):
    @cached_property
    def chunks(self) -> dict[Role, Chunks]:
        return {role: self._chunks_of(role) for role in ROLES}

    @property
    def pair_count(self) -> int:
        return self.chunks["solid"].size * self.chunks["liquid"].size

    def no_pairs(self) -> Pairs:
        return PairGrid(self.chunks["solid"].empty, self.chunks["liquid"].empty, range(0), range(0))

    def frame(self, pairs: Pairs) -> pl.DataFrame:
        return pairs.frame(self.columns, self.carried)

    def table(self, pairs: Pairs) -> pa.Table:
        return pairs.table(self.columns, self.carried)

    def table_for_parquet(self, pairs: Pairs, coded: Sequence[Role] = ROLES) -> pa.Table:
        """A column declared to hold no nulls is encoded in half the time."""
        table = pairs.table(self.columns, self.carried, coded)
        fields = [field.with_nullable(field.name not in self._never_null) for field in table.schema]
        return pa.Table.from_arrays(table.columns, schema=pa.schema(fields))

    @cached_property
    def _never_null(self) -> set[str]:
        certain = {*ROLES, "solid_row", "liquid_row"}
        if any(len(source.chunk_places) > 1 for source in self.chunks.values()):
            return certain
        sides = [source.whole() for source in self.chunks.values()]
        return certain | {column for column in self.columns if always_defined(column, sides)}

    def passes(self, pairs: Pairs) -> Array:
        """Whether each pair passes. Only the columns that the condition tests are computed."""
        passing_grades, condition = self._split_condition
        by_grade = None if passing_grades is None else passing_grades.take(pairs.grades())
        if by_grade is not None and not condition.tests:
            return by_grade
        found = passes(pairs.frame(condition.columns or ["solid_row"], self.carried), condition.expression, self.where)
        return found if by_grade is None else found & by_grade

    @cached_property
    def _split_condition(self) -> tuple[Array | None, Condition]:
        """Tests of verdict and evidence alone are put once to each grade, which spares making their text."""
        of_words: list[Logic] = []
        others: list[Logic] = []
        for test in self.pair_condition.tests:
            columns = set(Condition((test,)).columns)
            (of_words if columns and columns <= set(WORDS) else others).append(test)
        if not of_words:
            return None, self.pair_condition
        passing_grades = passes(grade_words(), Condition(tuple(of_words)).expression, self.where)
        return passing_grades, Condition(tuple(others), self.where)

    @cached_property
    def pair_ranges(self) -> Ranges | None:
        """What the index can test of the condition."""
        return lowered(self.pair_condition.logic, _BOUNDED, self.physics.dtype)

    def passing(self, pairs: Pairs) -> Array:
        return np.flatnonzero(self.passes(pairs))

    @cached_property
    def passing_share(self) -> float:
        """The share of pairs that pass, from a sample that is the same on every run."""
        if not self.pair_condition.tests or not self.pair_count:
            return 1.0
        sample = self.sample_grid()
        return (len(self.passing(sample)) + 1) / (sample.size + 1)

    def sample_grid(self) -> PairGrid:
        """Pairs spread evenly over the screen."""
        sides = []
        for source, most in zip(self.chunks.values(), _SAMPLE_SHAPE, strict=True):
            side, positions = source.holding(np.linspace(0, source.size - 1, min(most, source.size)).astype(np.int64))
            sides.append(side.take(positions))
        return PairGrid(sides[0], sides[1], range(len(sides[0])), range(len(sides[1])))

    def keep_passing(self, pairs: Pairs) -> Pairs:
        return pairs.subset(self.passing(pairs)) if self.pair_condition.tests else pairs

    def checked(self) -> Self:
        super().checked()
        # Reading the libraries finds bad values.
        for role, chunks in self.chunks.items():
            tell_undecided(chunks.undecided, role)
        for column in self.pair_condition.columns:
            if column in self.carried and column not in ROLES:
                role, library_column = self.carried[column]
                tables = (side.table for side, _, _ in self.chunks[role].each())
                tell_untestable(self.pair_condition, column, library_column, tables)
        return self

    def _chunks_of(self, role: Role) -> Chunks:
        model, used, watched = self.physics.model, [], list(WATCHED)
        if role == "liquid":
            watched += hazard_columns(self.selections[role].stream.schema)
        if "liquid_flash_point" in self.condition.columns:
            watched.append("has_flash_point")
        if any(column in self.selections["solid"].stream.schema for column in LIQUID_SIGNS):
            watched += [*(STATE_INPUTS if role == "solid" else ()), *HANSEN]
        for column in self.needed:
            if column in self.carried and self.carried[column].role == role:
                used.append(self.carried[column].column)
            used += [name for columns in inputs_of(column, role, model) for name in columns]
            optional = optional_inputs_of(column, role, model)
            watched += optional
            # At 25 °C the warming inputs change nothing, so unreadable text in them must not block the screen.
            used += [
                name for name in optional if name not in WARMING_INPUTS or self.physics.temperature != ROOM_TEMPERATURE
            ]
        schema = self.selections[role].stream.schema
        if "estimated" in schema and "estimate_note" not in schema:
            # Only the structure can then tell a polymer.
            watched.append("smiles")
        return Chunks(self.selections[role], role, self.physics, used, watched, self.condition.on(role), self.carried)


def plan(solids: Any, liquids: Any, **options: Any) -> Screen:
    return Screen.draft(solids, liquids, **options).checked()
