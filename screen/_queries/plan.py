"""A screen that has been checked and is ready to run. All bad input is found here, before any work."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, TypedDict

import numpy as np
import polars as pl
import pyarrow as pa

from screen._errors import InputError
from screen._libraries import LibraryStream, open_library
from screen._libraries.columns import HANSEN
from screen._models.measured import WARMING_INPUTS
from screen._models.model import Params
from screen._models.phase import ROLES, ROOM_TEMPERATURE, Array, Role, celsius
from screen._models.registry import find_model
from screen._queries.columns import Carried, carried_columns, check_inputs, check_known, column_list, supplies
from screen._queries.conditions import Condition, Where, check_condition, parse_condition, verdicts
from screen._queries.pairs import PairGrid, Pairs
from screen._queries.quantities import always_defined, inputs_of, optional_inputs_of
from screen._queries.sides import Physics
from screen._queries.sources import Selection, SideSource
from screen._threads import thread_count

# Library columns that notices read.
WATCHED = ("boiling_point", "melting_point", "basis", "semicrystalline", "is_blend", "estimated")

_SAMPLE_SHAPE = 512, 1024

Names = str | Sequence[str] | None


class Options(TypedDict, total=False):
    """The keywords that every kind of screen takes; `matrix` describes them."""

    model: str
    params: Params | None
    columns: Sequence[str] | None
    where: Where
    temperature: float | str
    precision: int
    threads: int | None
    solid: Names
    liquid: Names


@dataclass(frozen=True)
class Screen:
    selections: Mapping[Role, Selection]
    physics: Physics
    carried: Mapping[str, Carried]
    columns: Sequence[str]
    condition: Condition
    threads: int

    @property
    def where(self) -> Where:
        return self.condition.where

    @property
    def needed(self) -> list[str]:
        """Result columns that are returned or tested."""
        return list(dict.fromkeys((*self.columns, *self.condition.columns)))

    @cached_property
    def sources(self) -> dict[Role, SideSource]:
        return {role: self._source(role) for role in ROLES}

    @cached_property
    def pair_condition(self) -> Condition:
        return self.condition.on(None)

    @property
    def pair_count(self) -> int:
        return self.sources["solid"].size * self.sources["liquid"].size

    def no_pairs(self) -> Pairs:
        return PairGrid(self.sources["solid"].empty, self.sources["liquid"].empty, range(0), range(0))

    def frame(self, pairs: Pairs) -> pl.DataFrame:
        return pairs.frame(self.columns, self.carried)

    def table(self, pairs: Pairs) -> pa.Table:
        return pairs.table(self.columns, self.carried)

    def table_for_parquet(self, pairs: Pairs) -> pa.Table:
        """A column declared to hold no nulls is encoded in half the time."""
        table = self.table(pairs)
        fields = [field.with_nullable(field.name not in self._never_null) for field in table.schema]
        return pa.Table.from_arrays(table.columns, schema=pa.schema(fields))

    @cached_property
    def _never_null(self) -> set[str]:
        certain = {*ROLES, "solid_row", "liquid_row"}
        if any(len(source.chunk_places) > 1 for source in self.sources.values()):
            return certain
        sides = [source.whole() for source in self.sources.values()]
        return certain | {column for column in self.columns if always_defined(column, sides)}

    def on_threads(self, threads: int) -> "Screen":
        other = replace(self, threads=threads)
        vars(other).update(vars(self) | {"threads": threads})
        return other

    def input_check(self) -> Callable[[], None]:
        """A function that fails on a machine which cannot read the libraries that are too long to send to it."""
        return partial(_read_first_rows, [own.stream for own in self.selections.values() if len(own.spans) > 1])

    def verdicts(self, pairs: Pairs) -> Array:
        """Whether each pair passes. Only the columns that the condition tests are computed."""
        condition = self.pair_condition
        return verdicts(pairs.frame(condition.columns or ["solid_row"], self.carried), condition.expression, self.where)

    def passing(self, pairs: Pairs) -> Array:
        return np.flatnonzero(self.verdicts(pairs))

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
        for source, most in zip(self.sources.values(), _SAMPLE_SHAPE, strict=True):
            side, positions = source.holding(np.linspace(0, source.size - 1, min(most, source.size)).astype(np.int64))
            sides.append(side.take(positions))
        return PairGrid(sides[0], sides[1], range(len(sides[0])), range(len(sides[1])))

    def keep_passing(self, pairs: Pairs) -> Pairs:
        return pairs.subset(self.passing(pairs)) if self.pair_condition.tests else pairs

    def narrowed(self, columns: Sequence[str], predicate: pl.Expr | None = None) -> "Screen":
        """The same screen with other columns, and perhaps a further condition."""
        condition = self.condition if predicate is None else self.condition.plus(predicate)
        return replace(self, columns=columns, condition=condition)

    def checked(self) -> "Screen":
        check_known(self.columns, self.carried, "the columns")
        check_known(self.condition.columns, self.carried, f"the condition {str(self.where)!r}")
        check_inputs(self.needed, {role: own.stream for role, own in self.selections.items()}, self.physics.model)
        if self.condition.tests:
            self._check_condition()
        _ = self.sources
        return self

    def _check_condition(self) -> None:
        def kind(column: str) -> Any:
            if column in self.carried:
                role, own = self.carried[column]
                return self.selections[role].stream.schema[own]
            return pl.Int64 if column.endswith("_row") else pl.Float64

        check_condition(self.where, self.condition.expression, {own: kind(own) for own in self.condition.columns})

    def _source(self, role: Role) -> SideSource:
        model, used, watched = self.physics.model, [], list(WATCHED)
        for column in self.needed:
            if column in self.carried and self.carried[column].role == role:
                used.append(self.carried[column].column)
            used += [own for columns in inputs_of(column, role, model) for own in columns]
            optional = optional_inputs_of(column, role, model)
            watched += optional
            # At 25 °C the warming inputs change nothing, so unreadable text in them must not block the screen.
            used += [
                own for own in optional if own not in WARMING_INPUTS or self.physics.temperature != ROOM_TEMPERATURE
            ]
        return SideSource(
            self.selections[role], role, self.physics, used, watched, self.condition.on(role), self.carried
        )


def draft(
    solids: Any,
    liquids: Any,
    *,
    model: str = "hansen",
    params: Params | None = None,
    columns: Iterable[str] | None = None,
    where: Where = None,
    temperature: float | str = ROOM_TEMPERATURE,
    precision: int = 32,
    threads: int | None = None,
    solid: Names = None,
    liquid: Names = None,
) -> Screen:
    """A screen whose columns may still change. Call `checked` before running it."""
    if precision not in (32, 64):
        raise InputError(f"The precision must be 32 or 64, not {precision!r}.")
    chosen, settings = find_model(model).configured(params)
    physics = Physics(chosen, settings, celsius(temperature), np.float32 if precision == 32 else np.float64)
    condition = Condition() if where is None else Condition(where=where).plus(parse_condition(where))
    selections: dict[Role, Selection] = {
        "solid": Selection(open_library(solids), solid),
        "liquid": Selection(open_library(liquids), liquid),
    }
    carried = carried_columns({role: selection.stream for role, selection in selections.items()})
    names = _default_columns(selections) if columns is None else column_list(columns)
    return Screen(selections, physics, carried, names, condition, thread_count(threads))


def plan(solids: Any, liquids: Any, **options: Any) -> Screen:
    return draft(solids, liquids, **options).checked()


def _read_first_rows(streams: list[LibraryStream]) -> None:
    for stream in streams:
        stream.read(0, 1, ["name"])


def _default_columns(selections: Mapping[Role, Selection]) -> list[str]:
    columns = ["solid", "liquid"]
    if all(supplies(selection.stream, (HANSEN,)) for selection in selections.values()):
        columns += ["ra", "red"] if selections["solid"].radii[0] else ["ra"]
    rows = [f"{role}_row" for role, selection in selections.items() if selection.names_repeat]
    return [*columns, "interfacial_tension", "contact_angle", *rows]
