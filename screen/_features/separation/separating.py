"""`selective`: rank the liquids, or order the washes."""

from typing import Any

import numpy as np
import polars as pl

from screen._engine.planning.conditions import Where
from screen._engine.planning.options import USUAL_LIQUIDS, USUAL_SOLIDS, Names
from screen._features.separation.candidates import Candidates, candidates, rows_named
from screen._features.separation.judging import boiling_points
from screen._features.separation.margins import Margins, Wash, best_washes, lookalikes, most_volatile_first
from screen._models.phase import ROOM_TEMPERATURE
from screen._reading.sources import load_library
from screen._runtime.errors import InputError, check_count, notice, some
from screen._substances.library import Library
from screen_kernels.compiler import Array

_MORE = "Try more liquids, or blends from `hsp-screen blend`."


def selective(
    solids: Any = None,
    liquids: Any = USUAL_LIQUIDS,
    *,
    dissolve: Names = None,
    spare: Names = None,
    sequence: bool = False,
    k: int = 10,
    where: Where = None,
    temperature: float | str = ROOM_TEMPERATURE,
    precision: int = 32,
    threads: int | None = None,
    liquid: Names = None,
    tests: Any = None,
    exclude: Names = None,
    max_hazard: str | None = None,
    mixes_with: Names = None,
    verdicts: bool = False,
) -> pl.DataFrame:
    """The best `k` liquids that dissolve every solid in `dissolve` and spare every one in `spare`.

    A solid with records or an attack sphere goes by its verdicts, and is spared only if it is not attacked. Any other
    dissolves at RED ≤ 1 and is spared beyond. `tests` outrank both. Liquids are ranked by their smallest `margin` with
    any of the solids: 0.5 to 1 for a record, and otherwise the distance from the sphere's edge, in radii. `red_X` is
    the RED for solid X, and `verdicts` adds `verdict_X` and the weakest `evidence` behind a row.

    With `sequence`, each row is instead a wash that takes one solid out of a mixed stream, in the order with the best
    worst margin. The stream is `dissolve` (by default every solid) and `spare`, which is never dissolved. What is left
    at the end has rows without a liquid.

    `solids` is builtin:materials if left out.
    The other keywords are those of `matrix`. A liquid is used only if `where` holds for it with each of the solids.
    """
    check_count("k", k)
    if solids is None and dissolve is None:
        raise InputError("There is nothing to dissolve. Name a solid with --dissolve.")
    library = load_library(USUAL_SOLIDS if solids is None else solids, side="solid")
    to_dissolve, to_spare = _rows_of_solids(library, dissolve, spare, sequence)
    rows = to_dissolve + to_spare
    found = candidates(
        library, rows, liquids, verdicts, where=where, temperature=temperature, precision=precision, threads=threads,
        liquid=liquid, tests=tests, exclude=exclude, max_hazard=max_hazard, mixes_with=mixes_with,
    )  # fmt: skip
    dissolved, spared = list(range(len(to_dissolve))), list(range(len(to_dissolve), len(rows)))
    if sequence:
        return _washes(found, dissolved, spared, verdicts)
    return _ranking(found, dissolved, spared, int(k), verdicts)


def _rows_of_solids(library: Library, dissolve: Names, spare: Names, sequence: bool) -> tuple[list[int], list[int]]:
    table, to_dissolve, to_spare = library.table, rows_named(library, dissolve), rows_named(library, spare)
    if both := [table["name"][row] for row in to_dissolve if row in to_spare]:
        raise InputError(f"{some(both)} cannot be both dissolved and spared. Name each solid once.")
    if sequence and not to_dissolve:
        to_dissolve = [row for row in range(table.height) if row not in to_spare]
    if not to_dissolve:
        raise InputError("There is nothing to dissolve. Name a solid with --dissolve.")
    if sequence and len(to_dissolve + to_spare) < 2:
        raise InputError("A sequence separates two or more solids. Name another with --dissolve or --spare.")
    return to_dissolve, to_spare


def _ranking(found: Candidates, dissolve: list[int], spare: list[int], k: int, verdicts: bool) -> pl.DataFrame:
    margins = found.judgement.margins(found.usable)
    best, margin = margins.best(dissolve, spare, k)
    chosen = best[margin >= 0]
    if len(chosen) == 0:
        notice(f"No liquid does that; {_why_none(found, margins, dissolve, spare)}")
    table = found.liquid_columns(chosen, np.ones((len(found.solids), len(chosen)), bool), verdicts)
    table.insert_column(1, pl.Series("margin", margin[margin >= 0]))
    return table.insert_column(0, pl.Series("rank", np.arange(1, len(chosen) + 1)))


def _why_none(found: Candidates, margins: Margins, dissolve: list[int], spare: list[int]) -> str:
    names, margin = found.liquids["name"].gather(found.usable), margins.worst(dissolve, spare)
    if not found.judgement.by_verdict.any():
        return f"the nearest is {names[int(margin.argmax())]}, which misses by {-margin.max():.2f} in RED. {_MORE}"
    dissolves = margins.worst(dissolve, []) >= 0
    if not dissolves.any():
        listed = " and ".join(found.solids[solid] for solid in dissolve)
        return f"none is known to dissolve {listed}. {_heat_needed(found, margins, dissolve) or _MORE}"
    # Naming a solvent that ruins what must be spared would read as an offer.
    nearest = int(np.where(dissolves, margin, -np.inf).argmax())
    harmed = [solid for solid in spare if margins.sparing[solid, nearest] < 0]
    if all(found.verdict(solid, nearest) == "borderline" for solid in harmed):
        listed = some([found.solids[solid] for solid in harmed])
        return f"the nearest is {names[nearest]}, which is borderline for {listed}. Test it, and give --tests."
    spared = " or ".join(found.solids[solid] for solid in spare)
    return f"every solvent that was found attacks or dissolves {spared}. {_MORE}"


def _heat_needed(found: Candidates, margins: Margins, solids: list[int]) -> str:
    """Advice for those of the solids that no liquid dissolves now, but one on record does when hotter."""
    advice = []
    for solid in solids if found.judgement.by_verdict.any() else ():
        temperatures = found.judgement.dissolves_at[solid, found.usable]
        if margins.dissolving[solid].max() < 0 and np.isfinite(temperatures).any():
            coolest = int(np.nanargmin(temperatures))
            liquid = found.liquids["name"][int(found.usable[coolest])]
            advice.append(f"{found.solids[solid]} ({liquid} at about {temperatures[coolest]:.0f} °C)")
    return f"Raise --temperature to dissolve {some(advice)}." if advice else ""


def _washes(found: Candidates, dissolve: list[int], spare: list[int], verdicts: bool) -> pl.DataFrame:
    margins = found.judgement.margins(found.usable, may_swell=dissolve)
    washes, waiting = best_washes(margins, dissolve, spare)
    left = waiting + spare
    if found.judgement.by_verdict.any():
        boiling = boiling_points(found.liquids)[found.usable]
        washes = most_volatile_first(margins, washes, [boiling[wash.liquid] for wash in washes])
    if waiting and len(left) > 1:
        _tell_inseparable(found, margins, waiting, left)
    # A solid that an earlier wash took out never meets this liquid.
    present = np.ones((len(found.solids), len(washes)), bool)
    for step, wash in enumerate(washes, 1):
        present[wash.solid, step:] = False
    _tell_swelling(found, washes, present)
    steps = pl.DataFrame(
        [(step, found.solids[wash.solid]) for step, wash in enumerate(washes, 1)],
        {"step": pl.Int64, "solid": pl.String},
        orient="row",
    ).hstack(found.liquid_columns(np.array([wash.liquid for wash in washes], np.int64), present, verdicts))
    steps.insert_column(3, pl.Series("margin", np.array([wash.margin for wash in washes], margins.sparing.dtype)))
    residue = pl.DataFrame({"solid": [found.solids[solid] for solid in left]})
    return pl.concat([steps, residue], how="diagonal")


def _tell_inseparable(found: Candidates, margins: Margins, waiting: list[int], left: list[int]) -> None:
    names = found.solids
    alike = [f"{names[one]} from {names[other]}" for one, other in lookalikes(margins, left) if one in waiting]
    reason = f"no liquid tells {some(alike)}" if alike else "no liquid takes out one of them and spares the others"
    listed = some([names[solid] for solid in left], shown=8)
    notice(f"Cannot separate {listed}: {reason}. {_heat_needed(found, margins, waiting)}".strip())


def _tell_swelling(found: Candidates, washes: list[Wash], present: Array) -> None:
    if not found.judgement.by_verdict.any():
        return
    swollen = [
        f"{found.solids[solid]} in step {step + 1}"
        for step, wash in enumerate(washes)
        for solid in np.flatnonzero(present[:, step] & found.judgement.swells[:, found.usable[wash.liquid]])
    ]
    if swollen:
        notice(f"No cleaner wash is known, so expect swelling or some loss of {some(swollen, shown=6)}.")
