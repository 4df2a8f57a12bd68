"""What a chemist should know about a result: one short notice for each matter."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np
import polars as pl

from screen._engine.pairs.pair_columns import Pairs
from screen._engine.pairs.screen import Screen
from screen._engine.pairs.sides import Side
from screen._engine.planning.columns import ANGLE_RANGE, MODELLED, TENSIONS, VERDICT_SCORES, inputs_of
from screen._engine.results.hazard_notice import SEVERE_NAMES_SHOWN, cautions, severe_and_unknown, tell_hazard_counts
from screen._engine.results.two_liquids import TwoLiquids
from screen._engine.results.verdict_notices import (
    DOUBTFUL_RESISTS_NOTE,
    RecordChecks,
    doubtfully_resisted,
    misleading_spheres,
    without_verdict,
)
from screen._models.phase import ROOM_TEMPERATURE, Array, Role
from screen._runtime.errors import counted, notice, some

_NAMES_SHOWN = 3
_KINDS = dict.fromkeys(("melting_point", "boiling_point"), (pl.Float32, pl.Float64))


class Seen(NamedTuple):
    """What one piece of a result adds to the notices. Small enough to come back from a worker."""

    rows: dict[Role, Array]
    outside_domain: int
    uses_records: bool = False
    # For solids on record in a ranking by distance, by row: the Ra of the last liquid shown.
    farthest: tuple[tuple[int, float], ...] = ()
    doubtful_rows: tuple[int, ...] = ()


def combined(pieces: Sequence[Seen]) -> Seen:
    rows = {role: np.unique(np.concatenate([piece.rows[role] for piece in pieces])) for role in pieces[0].rows}
    farthest = tuple(pair for piece in pieces for pair in piece.farthest)
    outside = sum(piece.outside_domain for piece in pieces)
    doubtful = tuple({row for piece in pieces for row in piece.doubtful_rows})
    return Seen(rows, outside, any(piece.uses_records for piece in pieces), farthest, doubtful)


class _EnoughRowsError(Exception):
    pass


def finish_early(batches: Iterable[Any]) -> None:
    """Stop a stream of rows, and still get its notices."""
    if isinstance(batches, Generator):
        with suppress(_EnoughRowsError, StopIteration):
            batches.throw(_EnoughRowsError())


class _Matter(NamedTuple):
    role: Role
    # With {} in place of the substances.
    message: str
    # Otherwise it concerns substances that never reach the result.
    only_if_shown: bool = True


_DOUBTFUL_RESISTS = _Matter("liquid", DOUBTFUL_RESISTS_NOTE)
# These two share a notice.
_SEVERE, _UNKNOWN_HAZARD = _Matter("liquid", "severe"), _Matter("liquid", "unknown")


class Notices:
    """Collects what the pieces of a result hold. `deciding` are columns in which a null keeps a pair out."""

    def __init__(self, screen: Screen, deciding: Sequence[str] = ()) -> None:
        self._screen = screen
        self._deciding = [*deciding, *screen.pair_condition.columns]
        self._outside_domain, self._uses_records = 0, False
        self._records = RecordChecks(screen, deciding[0] if deciding else None)
        self._farthest: dict[int, float] = {}
        self._doubtful: set[int] = set()
        self._two_liquids = TwoLiquids(screen)
        found: dict[_Matter, list[Array]] = {}
        for source in screen.chunks.values():
            for side, _, _ in source.each():
                for matter, concerned in self._matters(side):
                    if concerned.any():
                        found.setdefault(matter, []).append(side.rows[concerned])
        self._concerned = {matter: np.concatenate(rows) for matter, rows in found.items()}
        self._watched: dict[Role, Array] = {}
        for matter, rows in self._concerned.items():
            size = screen.selections[matter.role].stream.rows
            self._watched.setdefault(matter.role, np.zeros(size, bool))[rows] = True
        self._shown = {role: np.zeros_like(watched) for role, watched in self._watched.items()}

    def of_one_solid(self, row: int) -> Self:
        """An empty collector for the pairs of that solid, made without reading the libraries again."""
        other = copy(self)
        other._outside_domain, other._uses_records, other._farthest, other._doubtful = 0, False, {}, set()
        other._shown = {role: np.zeros(len(watched), bool) for role, watched in self._watched.items()}
        other._concerned = {
            matter: rows[rows == row] if matter.role == "solid" else rows for matter, rows in self._concerned.items()
        }
        return other

    def seen_in(self, pairs: Pairs) -> Seen:
        """Call this after the columns have been computed; any thread may."""
        rows = {}
        for role, watched in self._watched.items():
            side, involved = pairs.sides[role], pairs.involved(role)
            if not isinstance(involved, slice) and len(involved) > len(side) // 16:
                involved = pairs.occurring(role)
            found = side.rows_at(involved)
            rows[role] = found[watched[found]]
        farthest = tuple(self._records.farthest_in(pairs).items())
        return Seen(rows, pairs.outside_domain, pairs.uses_records, farthest, doubtfully_resisted(self._screen, pairs))

    def add(self, seen: Seen) -> None:
        self._outside_domain += seen.outside_domain
        self._uses_records |= seen.uses_records
        self._doubtful.update(seen.doubtful_rows)
        for row, ra in seen.farthest:
            self._farthest[row] = max(ra, self._farthest.get(row, ra))
        for role, rows in seen.rows.items():
            self._shown[role][rows] = True

    @contextmanager
    def emitted(self) -> Iterator[None]:
        """Emit after a stream of rows that ends, or is finished early, without an error."""
        with suppress(_EnoughRowsError):
            yield
        self.emit()

    def emit(self) -> None:
        found = {
            matter: rows[self._shown[matter.role][rows]] if matter.only_if_shown else rows
            for matter, rows in self._concerned.items()
        }
        severe, unknown = (found.pop(matter, np.empty(0, np.int64)) for matter in (_SEVERE, _UNKNOWN_HAZARD))
        selections = self._screen.selections
        tell_hazard_counts(selections["liquid"].names_at(severe[:SEVERE_NAMES_SHOWN]), len(severe), len(unknown))
        self._records.tell(self._farthest, self._uses_records)
        if self._doubtful:
            found[_DOUBTFUL_RESISTS] = np.array(sorted(self._doubtful))
        for matter, rows in found.items():
            if len(rows):
                notice(matter.message.format(some(selections[matter.role].names_at(rows[:_NAMES_SHOWN]), len(rows))))
        model, temperature = self._screen.physics.model, self._screen.physics.temperature
        if self._outside_domain:
            notice(
                f"No value for {counted(self._outside_domain, 'pair')} outside the domain of the {model.name} model."
            )
        if self._uses_model() and temperature != ROOM_TEMPERATURE and not model.follows_temperature:
            notice(
                f"The {model.name} model cannot follow temperature: its tensions and angles are for room temperature."
            )

    def _uses_model(self) -> bool:
        return any(column in (*MODELLED, *ANGLE_RANGE, *TENSIONS) for column in self._screen.needed)

    def _matters(self, side: Side) -> Iterator[tuple[_Matter, Array]]:
        temperature = side.physics.temperature
        for column, message, test in self._tests(side.role, temperature):
            if column in side.table and side.table[column].dtype in _KINDS.get(column, (pl.Boolean,)):
                yield _Matter(side.role, message), test(side.table[column]).fill_null(False).to_numpy()
        if side.role == "liquid":
            yield from zip((_SEVERE, _UNKNOWN_HAZARD), severe_and_unknown(side.table), strict=True)
            yield from ((_Matter("liquid", message), whom) for message, whom in cautions(side.table))
        else:
            for message, concerned in misleading_spheres(self._screen, side, self._deciding):
                yield _Matter(side.role, message), concerned
        for message, only_if_shown, concerned in without_verdict(self._screen, side, self._deciding):
            yield _Matter(side.role, message, only_if_shown), concerned
        yield from ((_Matter(side.role, message), whom) for message, whom in self._two_liquids.matters(side))
        yield from self._gaps(side)

    def _tests(self, role: Role, temperature: float) -> Iterator[tuple[str, str, Callable[[pl.Series], pl.Series]]]:
        yield "estimated", "Hansen parameters are estimated, not measured, for {}.", pl.Series.clone
        if role == "liquid":
            yield "melting_point", f"Solid at {temperature:g} °C: {{}}.", lambda melts: melts > temperature
            yield "boiling_point", f"Boiling at {temperature:g} °C: {{}}.", lambda boils: boils <= temperature
            if self._uses_model():
                yield "is_blend", "Tensions and contact angles are unreliable for blends: {}.", pl.Series.clone

    def _has_verdict_for(self, column: str) -> bool:
        """Glass has a verdict and no RED, which is no news. A solid with neither gets a notice of its own."""
        return "verdict" in self._screen.columns and column not in self._deciding

    def _gaps(self, side: Side) -> Iterator[tuple[_Matter, Array]]:
        told = np.zeros(len(side), bool)
        model = side.physics.model
        for column in dict.fromkeys((*self._deciding, *self._screen.columns)):
            if side.role == "solid" and column in ("ra", "red") and self._has_verdict_for(column):
                continue
            inputs = inputs_of("verdict" if column in VERDICT_SCORES else column, side.role, model)
            gaps = [name for name in sum(inputs, ()) if name in side.table and side.table[name].has_nulls()]
            if gaps:
                lacking = side.lacks(inputs)
                wanted = ", ".join([name for name in inputs[0] if name in gaps] or dict.fromkeys(gaps))
                deciding = column in self._deciding
                outcome = f"No {column}, so left out" if deciding else f"Null {column}"
                yield _Matter(side.role, f"{outcome} for lack of {wanted}: {{}}.", not deciding), lacking & ~told
                told |= lacking
