"""The columns of a set of pairs, whatever its shape. Nothing is computed until a column is asked for."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, compress
from typing import NamedTuple

import numpy as np
import polars as pl
import pyarrow as pa

from screen._engine.pairs.angle_range import margins, turn_into_end
from screen._engine.pairs.arrow_columns import as_arrow, as_series, coded_words, name_codes, portable
from screen._engine.pairs.entries import Entries, Lookup, entry_scores, record_lookup, tests_lookup
from screen._engine.pairs.quantities import quantity, tension
from screen._engine.pairs.sides import Side, Terms
from screen._engine.planning.columns import ANGLE_RANGE, MODELLED, TENSIONS, VERDICT_SCORES, WORDS, Carried, role_of
from screen._models.phase import ROLES, Array, Role
from screen._runtime.memory import pooled
from screen._runtime.threads import map_all
from screen._substances.verdicts import grade_words
from screen_kernels.grids import Loops


class Computation(NamedTuple):
    loops: Loops
    solids: Terms
    liquids: Terms
    out: Array


class Pairs(ABC):
    def __init__(self, solids: Side, liquids: Side, size: int) -> None:
        self.sides: dict[Role, Side] = {"solid": solids, "liquid": liquids}
        self.physics, self.size = solids.physics, size
        # Pairs found so far for which the model gives nothing although no input is missing.
        self.outside_domain = 0
        # Columns that are at hand already, and hold no undefined value.
        self.known: dict[str, Array] = {}
        # Whether a built-in record has been used for any of these pairs.
        self.uses_records = False
        self._grades: Array | None = None

    @abstractmethod
    def spread(self, role: Role, values: Array) -> Array:
        """A value per substance of a side, repeated for each pair."""

    @abstractmethod
    def positions(self, role: Role) -> Array:
        """Each pair's position in a side."""

    @abstractmethod
    def involved(self, role: Role) -> slice | Array:
        """An index of the substances that take part, perhaps with repeats."""

    @abstractmethod
    def subset(self, chosen: Array) -> "Pairs":
        """Some of these pairs, by position."""

    @abstractmethod
    def _compute(self, jobs: Sequence[Computation]) -> list[bool]:
        """Run the jobs, and say for each whether any value is undefined."""

    @abstractmethod
    def _look_up(self, lookup: Lookup) -> Iterator[tuple[Array, Array]]:
        """The positions of the pairs that have an entry, and their entries, some at a time."""

    def _parts(self) -> tuple[list["Pairs"], int]:
        """Consecutive parts that stay in cache, and the threads to share them among."""
        return [self], 1

    def occurring(self, role: Role) -> slice | Array:
        """`involved` without repeats, at the cost of a pass over the side."""
        if isinstance(involved := self.involved(role), slice):
            return involved
        occurs = np.zeros(len(self.sides[role]), bool)
        occurs[involved] = True
        return np.flatnonzero(occurs)

    def fill(self, outs: Mapping[str, Array]) -> set[str]:
        """Compute these columns, and return those in which some value is undefined."""
        model, jobs = self.physics.model, []
        computed = [column for column in outs if column != "dissolves_at"]
        for column in computed:
            loops, terms = quantity("wetting_index" if column in ANGLE_RANGE else column, model)
            jobs.append(
                Computation(loops, self.sides["solid"].once(terms), self.sides["liquid"].once(terms), outs[column])
            )
        patchy = set(compress(computed, self._compute(jobs) if self.size else ()))
        if "dissolves_at" in outs:
            outs["dissolves_at"].fill(np.nan)
            patchy.add("dissolves_at")
        for column in outs.keys() & {"grade", "dissolves_at", *VERDICT_SCORES}:
            self._overrule(column, outs[column])
        for column in outs.keys() & ANGLE_RANGE:
            turn_into_end(column, self.spread("solid", self.sides["solid"].once(margins)), outs[column])
        for column in patchy.intersection((*MODELLED, *ANGLE_RANGE)):
            lacking = [self.spread(role, self.sides[role].lacks(model.inputs(role))) for role in ROLES]
            outside = self.size - int(np.count_nonzero(np.isfinite(outs[column]) | lacking[0] | lacking[1]))
            self.outside_domain = max(self.outside_domain, outside)
        return patchy

    def values(self, column: str) -> Array:
        """A computed column, not finite where it is undefined."""
        out = pooled(self.size, self.physics.dtype)
        self.fill({column: out})
        return out

    def grades(self) -> Array:
        """4 × the number of each pair's verdict + that of its evidence, or NO_GRADE."""
        if self._grades is None:
            parts, threads = self._parts()
            grades, starts = pooled(self.size, np.int8), [0, *accumulate(part.size for part in parts)]

            def grade(number: int) -> None:
                grades[starts[number] : starts[number + 1]] = parts[number].values("grade")

            map_all(grade, range(len(parts)), threads)
            self._grades, self.uses_records = grades, self.uses_records or any(part.uses_records for part in parts)
        return self._grades

    def on_record(self) -> Iterator[Entries]:
        """The built-in records of these pairs, and then the tests that outrank them."""
        records, tests = record_lookup(*self.sides.values()), tests_lookup(*self.sides.values())
        if records is not None:
            for at, entries in self._look_up(records):
                self.uses_records |= len(at) > 0
                yield Entries(at, records.ledger.grades[entries], records.ledger.dissolves_at[entries])
        if tests is not None:
            for at, entries in self._look_up(tests):
                if records is not None:
                    ((both, ours),) = self.subset(at)._look_up(records)
                    is_hot = records.ledger.dissolves_at[ours] <= self.physics.temperature
                    yielding = both[is_hot & tests.ledger.yields[entries[both]]]
                    at, entries = np.delete(at, yielding), np.delete(entries, yielding)
                yield Entries(at, tests.ledger.grades[entries], tests.ledger.dissolves_at[entries])

    def frame(self, columns: Sequence[str], carried: Mapping[str, Carried]) -> pl.DataFrame:
        numbers = self._numbers([column for column in columns if column not in carried and column not in WORDS])

        def series(column: str) -> pl.Series:
            if column in WORDS:
                return grade_words()[column].gather(self.grades().astype(np.uint32))
            return as_series(*numbers[column]) if column in numbers else self._gathered(carried[column])

        return pl.DataFrame([series(column).alias(column) for column in columns])

    def table(self, columns: Sequence[str], carried: Mapping[str, Carried], coded: Sequence[Role] = ROLES) -> pa.Table:
        """The same in Arrow, with the verdicts and the names of the `coded` sides dictionary-encoded."""
        numbers = self._numbers([column for column in columns if column not in carried and column not in WORDS])
        arrays = {column: as_arrow(*found) for column, found in numbers.items()}
        arrays |= {column: coded_words(column, self.grades()) for column in columns if column in WORDS}
        for column in carried.keys() & columns:
            origin = carried[column]
            if column in coded:
                arrays[column] = self._coded_names(origin.role)
            else:
                level = pl.CompatLevel.newest() if column in ROLES else None
                arrays[column] = self._gathered(origin).to_arrow(compat_level=level)
        return pa.Table.from_arrays([arrays[column] for column in columns], names=list(columns))

    def _overrule(self, column: str, out: Array) -> None:
        """Put what is on record in place of what was predicted."""
        for at, grades, dissolves_at in self.on_record():
            if column in VERDICT_SCORES:
                out[at] = entry_scores(column, grades, self.subset(at).values(f"{column}_distance"))
            else:
                out[at] = grades if column == "grade" else dissolves_at

    def _gathered(self, carried: Carried) -> pl.Series:
        return portable(self.sides[carried.role].table[carried.column]).alias("").gather(self.positions(carried.role))

    def _numbers(self, columns: Sequence[str]) -> dict[str, tuple[Array, Array | None]]:
        """Each column's values, and which of them are defined unless all are."""
        computed = [column for column in columns if role_of(column) is None and column not in self.known]
        values = {column: pooled(self.size, self.physics.dtype) for column in computed}
        patchy = self.fill(values)
        for column in columns:
            if role := role_of(column):
                per_substance = self.sides[role].once(tension) if column in TENSIONS else self.sides[role].rows
                values[column] = self.spread(role, per_substance)
                if column in TENSIONS and not np.isfinite(per_substance[self.involved(role)]).all():
                    patchy.add(column)
        values |= self.known
        return {
            column: (values[column], np.isfinite(values[column]) if column in patchy else None) for column in columns
        }

    def _coded_names(self, role: Role) -> pa.Array:
        # Parquet stores a whole dictionary with every row group, so it holds only the names that occur.
        side, involved = self.sides[role], self.occurring(role)
        everyone = isinstance(involved, slice) and involved == slice(0, len(side))
        codes, names = side.once(name_codes) if everyone else name_codes(side, involved)
        return pa.DictionaryArray.from_arrays(as_arrow(self.spread(role, codes)), names, safe=False)
