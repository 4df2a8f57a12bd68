"""The solids of a separation against the liquids that may be used, as the engine sees them."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from screen._engine.pairs.pair_sets import PairGrid
from screen._engine.pairs.screen import Screen
from screen._engine.planning.options import Names
from screen._engine.results.notices import Notices
from screen._features.separation.judging import Judgement, follows_verdicts, is_on_record
from screen._runtime.errors import InputError, notice, some
from screen._runtime.memory import check_fits
from screen._substances.columns import HANSEN
from screen._substances.library import Library, require_clean, shown_row
from screen._substances.names import find_rows
from screen._substances.records import RECORD_NOTE
from screen._substances.verdicts import EVIDENCE, VERDICTS
from screen_kernels.compiler import Array

_SPHERE = (*HANSEN, "radius")
_BYTES_A_PAIR, _BYTES_A_JUDGED_PAIR = 32, 128


@dataclass(frozen=True)
class Candidates:
    screen: Screen
    judgement: Judgement
    usable: Array  # positions of the liquids that pass the condition and can be judged with every solid
    solids: list[str]  # made unique

    @property
    def liquids(self) -> pl.DataFrame:
        return self.judgement.grid.sides["liquid"].table

    def verdict(self, solid: int, liquid: int) -> str:
        """For a solid and a usable liquid."""
        judgement, pair = self.judgement, (solid, self.usable[liquid])
        if judgement.by_verdict[pair]:
            return VERDICTS[judgement.grades[pair] >> 2]
        return "dissolves" if judgement.red[pair] <= 1 else "insoluble"

    def liquid_columns(self, chosen: Array, present: Array, verdicts: bool) -> pl.DataFrame:
        """The names of some usable liquids, and what they do to the solids that are `present` (solid × chosen).

        The engine's notices are given for just these.
        """
        grid, positions = self.judgement.grid, self.usable[chosen]
        self._give_notices(positions, verdicts)
        side = grid.sides["liquid"]
        columns = [side.table["name"].gather(positions).alias("liquid")]
        if self.screen.selections["liquid"].names_repeat:
            columns.append(pl.Series("liquid_row", side.rows[positions]))
        if verdicts:
            for solid, name in enumerate(self.solids):
                words = [self.verdict(solid, liquid) for liquid in chosen]
                columns.append(pl.Series(f"verdict_{name}", words, pl.String).set(pl.Series(~present[solid]), None))
            columns.append(self._weakest_evidence(positions, present))
        reds = np.where(present, self.judgement.red[:, positions], np.nan)
        columns += [pl.Series(f"red_{name}", red).fill_nan(None) for name, red in zip(self.solids, reds, strict=True)]
        return pl.DataFrame(columns)

    def _weakest_evidence(self, positions: Array, present: Array) -> pl.Series:
        numbers = np.where(present, self.judgement.grades[:, positions] & 3, 0).max(axis=0)
        return pl.Series("evidence", EVIDENCE).gather(numbers)

    def _give_notices(self, positions: Array, shows_verdicts: bool) -> None:
        grid, by_verdict = self.judgement.grid, self.judgement.by_verdict
        follows = follows_verdicts(grid.sides["solid"].table)
        # What a RED means must be said unless verdicts, shown beside it, decide everything.
        columns = [name for name in self.screen.columns if name == "red" or (shows_verdicts and follows.all())]
        notices = Notices(self.screen.restated(columns=columns), ["verdict" if by_verdict.any() else "red"])
        shown = grid.subset((np.arange(len(self.solids))[:, None] * len(grid.across) + positions).ravel())
        notices.add(notices.seen_in(shown))
        notices.emit()
        if on_record := grid.sides["solid"].table["name"].filter(is_on_record(grid.sides["solid"].table)).to_list():
            notice(f"Records and attack spheres, not RED, decide for {some(on_record, shown=6)}. {RECORD_NOTE}")


def rows_named(library: Library, names: Names) -> list[int]:
    """In the order of the names."""
    listed = [names] if isinstance(names, str) else names or ()
    return list(dict.fromkeys(row for name in listed for row in find_rows(library, [name])))


def candidates(library: Library, rows: list[int], liquids: Any, verdicts: bool, **options: Any) -> Candidates:
    """The solids are these rows of the library, in this order."""
    follows = follows_verdicts(library.table[rows])
    uses_verdicts = bool(follows.any()) or options["tests"] is not None
    require_clean(library, _SPHERE)
    if options["tests"] is None:
        _require_spheres(library, np.compress(~follows, rows))
    has_red = all(column in library.table for column in _SPHERE)
    columns = ["red"] * has_red + ["verdict"] * (uses_verdicts or verdicts)
    screen = Screen.draft(library, liquids, columns=columns, **options)
    screen.selections["solid"].drop(np.setdiff1d(np.arange(len(library)), rows))
    grid = _grid(screen.checked(), rows, _BYTES_A_JUDGED_PAIR if uses_verdicts else _BYTES_A_PAIR)
    red = grid.values("red") if has_red else np.full(grid.size, np.nan, screen.physics.dtype)
    judgement = Judgement(grid, red.reshape(len(rows), -1), uses_verdicts)
    _require_spheres(library, np.compress(~judgement.by_verdict.any(axis=1), rows))
    allowed = judgement.is_known
    if screen.pair_condition.tests:
        allowed = allowed & screen.passes(grid).reshape(allowed.shape)
    usable = np.flatnonzero(allowed.all(axis=0))
    if len(usable) == 0:
        raise _no_liquid(screen)
    return Candidates(screen, judgement, usable, _unique(library.table["name"][rows].to_list()))


def _require_spheres(library: Library, rows: Array) -> None:
    for row in rows.tolist():
        values = library.table.row(row, named=True)
        if lacking := [column for column in _SPHERE if values.get(column) is None]:
            raise InputError(
                f"{library._label}, row {shown_row(library, row)}: {values['name']} has no {', '.join(lacking)}, "
                "so no RED. Add what is missing; `hsp-screen fit sphere` finds it from solvent tests."
            )


def _grid(screen: Screen, rows: list[int], bytes_a_pair: int) -> PairGrid:
    check_fits(screen.pair_count, screen.pair_count * bytes_a_pair, "Choose fewer liquids with --where.")
    solids, liquids = screen.chunks["solid"].whole(), screen.chunks["liquid"].whole()
    if len(solids) < len(rows):
        raise InputError(
            "The condition or --exclude leaves out some of the solids. Use it to choose among the liquids only."
        )
    if len(liquids) == 0:
        raise _no_liquid(screen)
    solids = solids.take(np.searchsorted(solids.rows, rows))
    return PairGrid(solids, liquids, range(len(solids)), range(len(liquids)), screen.threads)


def _no_liquid(screen: Screen) -> InputError:
    is_narrowed = screen.where is not None or screen.choices.keys() - {"tests"}
    wanted = "meets the condition and has Hansen parameters" if is_narrowed else "has Hansen parameters"
    return InputError(f"No liquid of {screen.selections['liquid'].stream.label} {wanted}. Give more liquids.")


def _unique(names: list[str]) -> list[str]:
    counts = Counter(names)
    return [
        name if counts[name] == 1 else f"{name} ({names[: place + 1].count(name)})" for place, name in enumerate(names)
    ]
