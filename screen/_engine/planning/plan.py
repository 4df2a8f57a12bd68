"""A screen as it was asked for. Bad options, columns and conditions are found here, before any work."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np
import polars as pl

from screen._engine.planning.choosing import choose
from screen._engine.planning.columns import (
    WORDS,
    Carried,
    carried_columns,
    check_inputs,
    check_known,
    column_list,
    supplies,
)
from screen._engine.planning.conditions import Condition, Where, check_condition, described, parse_condition
from screen._engine.planning.lab_tests import ledger_of_tests
from screen._engine.planning.named_tests import with_names_matched
from screen._engine.planning.options import Names, Physics
from screen._engine.planning.selection import Selection
from screen._engine.planning.verdict_words import check_words
from screen._models.model import Params
from screen._models.phase import ROOM_TEMPERATURE, Role, celsius
from screen._models.registry import find_model
from screen._reading.stream import LibraryStream, open_library
from screen._runtime.errors import InputError
from screen._runtime.threads import thread_count
from screen._substances.columns import HANSEN
from screen._substances.hazards import LEVELS
from screen._substances.verdicts import EVIDENCE, VERDICTS


@dataclass(frozen=True)
class Plan:
    selections: Mapping[Role, Selection]
    physics: Physics
    carried: Mapping[str, Carried]
    columns: Sequence[str]
    condition: Condition
    threads: int
    # Those of exclude, max_hazard, mixes_with and tests that were given, as a result's record holds them.
    choices: Mapping[str, Any]

    @classmethod
    def draft(
        cls,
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
        exclude: Names = None,
        max_hazard: str | None = None,
        mixes_with: Names = None,
        tests: Any = None,
    ) -> Self:
        """A plan whose columns may still change. Call `checked` before running it."""
        if precision not in (32, 64):
            raise InputError(f"The precision must be 32 or 64, not {precision!r}.")
        chosen, settings = find_model(model).configured(params)
        physics = Physics(chosen, settings, celsius(temperature), np.float32 if precision == 32 else np.float64)
        condition = Condition() if where is None else Condition(where=where).plus(parse_condition(where))
        selections: dict[Role, Selection] = {
            "solid": Selection(open_library(solids, side="solid"), solid),
            "liquid": Selection(open_library(liquids, side="liquid"), liquid),
        }
        condition = with_names_matched(condition, selections)
        choices = choose(selections, exclude, max_hazard, mixes_with)
        if tests is not None:
            streams = selections["solid"].stream, selections["liquid"].stream
            ledger, choices["tests"] = ledger_of_tests(tests, *streams, physics.temperature)
            physics = replace(physics, tests=ledger)
        carried = carried_columns({role: selection.stream for role, selection in selections.items()})
        names = _default_columns(selections) if columns is None else column_list(columns)
        return cls(selections, physics, carried, names, condition, thread_count(threads), choices)

    @property
    def where(self) -> Where:
        return self.condition.where

    @property
    def needed(self) -> list[str]:
        """Result columns that are returned or tested."""
        return list(dict.fromkeys((*self.columns, *self.condition.columns)))

    @cached_property
    def pair_condition(self) -> Condition:
        return self.condition.on(None)

    def restated(self, **changes: Any) -> Self:
        """With changes that need nothing more read, so that the chunks at hand still serve."""
        other = replace(self, **changes)
        vars(other).update(vars(self) | changes)
        return other

    def on_threads(self, threads: int) -> Self:
        return self.restated(threads=threads)

    def input_check(self) -> Callable[[], None]:
        """A function that fails on a machine which cannot read the libraries that are too long to send to it."""
        return partial(
            _read_first_rows, [selection.stream for selection in self.selections.values() if len(selection.spans) > 1]
        )

    def narrowed(self, columns: Sequence[str], predicate: pl.Expr | None = None) -> Self:
        """The same screen with other columns, and perhaps a further condition."""
        condition = self.condition if predicate is None else self.condition.plus(predicate)
        return replace(self, columns=columns, condition=condition)

    def checked(self) -> Self:
        check_known(self.columns, self.carried, "the columns")
        check_known(self.condition.columns, self.carried, described(self.where))
        check_inputs(
            self.needed, {role: selection.stream for role, selection in self.selections.items()}, self.physics.model
        )
        if self.condition.tests:
            self._check_condition()
        return self

    def _check_condition(self) -> None:
        def kind(column: str) -> Any:
            if column in self.carried:
                role, library_column = self.carried[column]
                return self.selections[role].stream.schema[library_column]
            return pl.String if column in WORDS else pl.Int64 if column.endswith("_row") else pl.Float64

        check_condition(
            self.where, self.condition.expression, {column: kind(column) for column in self.condition.columns}
        )
        vocabularies: dict[str, Sequence[str]] = {"verdict": VERDICTS, "evidence": EVIDENCE}
        if "hazard_source" in self.selections["liquid"].stream.schema:
            vocabularies["liquid_hazard"] = LEVELS
        if vocabularies.keys() & self.condition.columns:
            check_words(self.condition.expression, vocabularies)


def _read_first_rows(streams: list[LibraryStream]) -> None:
    for stream in streams:
        stream.read(0, 1, ["name"])


def _default_columns(selections: Mapping[Role, Selection]) -> list[str]:
    columns = ["solid", "liquid"]
    if all(supplies(selection.stream, (HANSEN,)) for selection in selections.values()):
        columns += ["ra", "red"] if selections["solid"].radii[0] else ["ra"]
    rows = [f"{role}_row" for role, selection in selections.items() if selection.names_repeat]
    return [*columns, "interfacial_tension", "contact_angle", *rows]
