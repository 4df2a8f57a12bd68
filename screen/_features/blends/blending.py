"""`blend`: check the request, choose the liquids, and return the blends as a library."""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
import polars as pl

from screen._engine.pairs.pair_sets import PairList
from screen._engine.pairs.screen import plan
from screen._engine.pairs.undecided import tell_undecided, undecided
from screen._engine.planning.choosing import liquid_rows
from screen._engine.planning.conditions import Condition, Where, check_condition, parse_condition, passing
from screen._engine.planning.named_tests import matched
from screen._engine.planning.options import USUAL_LIQUIDS, Names
from screen._engine.planning.selection import Selection
from screen._engine.results.hazard_notice import tell_hazards
from screen._engine.results.notices import Notices
from screen._features.blends.grid import grid_blends
from screen._features.blends.nearest import Search, nearest_blends
from screen._reading.sources import load_library
from screen._reading.stream import open_library
from screen._runtime.errors import InputError, check_count, counted, notice, some, suggestion
from screen._runtime.threads import thread_count
from screen._substances.library import Library, require_clean
from screen._substances.miscibility import family_bits
from screen._substances.mixtures import PROPERTIES, WIDE_BOILING_GAP, blend_library
from screen._substances.names import find_rows
from screen._substances.points import RA_SCALE, as_points, hansen_points
from screen._substances.recipes import Recipe, rows_used, stated_blends, stated_library
from screen_kernels.compiler import Array

_DEFAULT_STEP = 0.1
_DEFAULT_MIN_FRACTION = 0.1
_DEFAULT_K = 10


def blend(
    liquids: Any = USUAL_LIQUIDS,
    *,
    solids: Any = None,
    recipes: Recipe | Iterable[Recipe] | None = None,
    components: int | None = None,
    step: float | None = None,
    min_fraction: float | None = None,
    k: int | None = None,
    miscible: bool = False,
    where: Where = None,
    solid: Names = None,
    liquid: Names = None,
    exclude: Names = None,
    max_hazard: str | None = None,
    mixes_with: Names = None,
    threads: int | None = None,
) -> pl.DataFrame:
    """Blends of liquids as a library, with their Hansen parameters at 25 °C averaged by volume.

    Args:
        liquids: the components; any source that `read_library` takes. Alone, it gives every blend on a grid.
        solids: find instead the `k` blends (default 10) nearest to each of these, with exact fractions.
        recipes: make instead these blends: "60% acetone + 40% toluene", the same with "wt%", or parts by volume as
            {"acetone": 3, "toluene": 2}.
        components: liquids in a blend, 2 (the default) or 3.
        step: of the grid, as a volume fraction; 0.1 by default.
        min_fraction: the least volume fraction of a liquid; by default one step of a grid, or 0.1 with `solids`.
        miscible: leave out the blends that are likely to form two layers, rather than flag them.
        where: a SQL condition or Polars expression that each component must meet, such as "boiling_point < 150".
        solid, liquid: use only these substances, by name, CAS number or alias.
        exclude: leave these liquids out.
        max_hazard: use only liquids known to be at most "low", "moderate", "high" or "severe".
        mixes_with: use only liquids that should form one layer with these.
        threads: all cores by default.
    """
    workers = thread_count(threads)
    library = load_library(liquids, side="liquid")
    require_clean(library, PROPERTIES)
    choices: dict[str, Any] = {"exclude": exclude or None, "max_hazard": max_hazard, "mixes_with": mixes_with or None}
    if recipes is not None:
        _refuse(
            "with recipes",
            miscible=miscible or None,
            components=components,
            step=step,
            min_fraction=min_fraction,
            k=k,
            where=where,
            **choices,
        )
        _refuse("with recipes; screen them with `top`", solids=solids, solid=solid, liquid=liquid)
        stated = stated_blends(library, recipes)
        blends, candidates = stated_library(library, stated), library.table[rows_used(stated)]
    else:
        components = 2 if components is None else components
        _check_numbers(components, step, min_fraction, k)
        candidates = _candidates(library, liquid, choices, where, components)
        if solids is None:
            _refuse("without solids (--for)", k=k, solid=solid)
            grid = grid_blends(
                candidates.height, components, _DEFAULT_STEP if step is None else step, min_fraction or 0
            )
            blends = blend_library(candidates, grid)
        else:
            _refuse("with solids (--for), whose fractions are exact", step=step)
            least = _DEFAULT_MIN_FRACTION if min_fraction is None else min_fraction
            search = Search(components, least, k or _DEFAULT_K, miscible)
            blends = _for_solids(load_library(solids, side="solid"), solid, candidates, search, workers)
    if miscible:
        blends = blends.filter(~pl.col("likely_immiscible"))
    _warn_about(blends)
    tell_hazards(_components(blends, candidates))
    return blends


def _refuse(situation: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"Leave out {name}: it has no meaning {situation}.")


def _check_numbers(components: int, step: float | None, min_fraction: float | None, k: int | None) -> None:
    if not isinstance(components, Integral) or components not in (2, 3):
        raise InputError(f"components must be 2 or 3, not {components!r}. State a longer blend as a recipe.")
    if step is not None and not isinstance(step, Real):
        raise InputError(f"step must be a volume fraction, such as 0.1 for 10 %; not {step!r}.")
    if min_fraction is not None and not (isinstance(min_fraction, Real) and 0 <= min_fraction <= 1 / components):
        raise InputError(f"min_fraction must be from 0 to 1/{components}, such as 0.1 for 10 %; not {min_fraction!r}.")
    if k is not None:
        check_count("k", k)


def _named_rows(library: Library, names: Names) -> Array:
    return np.array(find_rows(library, names)) if names else np.arange(len(library))


def _candidates(library: Library, names: Names, choices: dict[str, Any], where: Where, components: int) -> pl.DataFrame:
    chosen = liquid_rows(library, names or None, **choices)
    rows = np.arange(len(library)) if chosen is None else chosen
    if where is not None:
        rows = np.intersect1d(rows, _meeting(library, where))
    rows, _ = hansen_points(library, rows)
    if len(rows) < components:
        raise InputError(
            f"A blend needs {components} liquids, and {library._label} gives {len(rows)}. "
            + ("Loosen the condition." if where is not None or any(choices.values()) else "Add more.")
        )
    return library.table[rows]


def _meeting(library: Library, where: str | pl.Expr) -> Array:
    """Rows that meet the condition, in which a column may also be spelled as in a screen: liquid_boiling_point."""
    condition, table = Condition(where=where).plus(parse_condition(where)), library.table
    condition = matched(condition, Selection(open_library(library)), "liquid", ("name", "liquid", "liquid_name"))
    table = table.with_columns(liquid_row=pl.int_range(table.height))
    spellings = (
        {column: column for column in table.columns}
        | {f"liquid_{column}": column for column in table.columns}
        | {"liquid": "name"}
    )
    used = condition.columns
    for column in used:
        if column not in spellings:
            raise InputError(
                f"Unknown column {column!r} in the condition.{suggestion(column, library.table.columns)} It tests each "
                f'component, so use columns of {library._label}, as in "boiling_point < 150".'
            )
    require_clean(library, [spellings[column] for column in used])
    frame = table.select("name").with_columns(table[spellings[column]].alias(column) for column in used)
    check_condition(where, condition.expression, frame.schema)
    tell_undecided(undecided(table, frame, condition), "liquid")
    return passing(frame, condition.expression, where)


def _for_solids(solids: Library, names: Names, liquids: pl.DataFrame, search: Search, threads: int) -> pl.DataFrame:
    rows, targets = hansen_points(solids, _named_rows(solids, names))
    if len(rows) == 0:
        raise InputError(f"{solids._label} has no solid with Hansen parameters. Give delta_d, delta_p and delta_h.")
    points = as_points(liquids)
    owners, mixtures = nearest_blends(targets, points, family_bits(liquids), search, threads)
    blends = blend_library(liquids, mixtures)

    columns = ["solid", "ra", *(["red"] if "radius" in solids.table else [])]
    if solids.table["name"].gather(rows).n_unique() < len(rows):
        columns.insert(1, "solid_row")
    # The notice of hazards names components, and comes later.
    unlabelled = Library(blends.drop("hazard", strict=False), "the blends")
    screen = plan(solids, unlabelled, columns=columns, precision=64, threads=threads)
    pairs = PairList(
        screen.chunks["solid"].whole(), screen.chunks["liquid"].whole(), rows[owners], np.arange(len(owners))
    )
    scored, notices = screen.frame(pairs), Notices(screen)
    notices.add(notices.seen_in(pairs))
    notices.emit()

    best_blend = np.full(len(rows), np.inf)
    np.minimum.at(best_blend, owners, scored["ra"].to_numpy())
    beaten = []
    for row, target, blend_ra in zip(rows.tolist(), targets, best_blend, strict=True):
        pure_ra = np.linalg.norm((points - target) * RA_SCALE, axis=1)
        if pure_ra.min() <= blend_ra + 1e-9:
            beaten.append(f"{liquids['name'][int(pure_ra.argmin())]} for {solids.table['name'][row]}")
    if beaten:
        notice(f"A pure liquid is at least as near as any blend: {some(beaten)}.")
    rank = pl.Series("rank", np.arange(len(owners)) - np.searchsorted(owners, owners) + 1)
    return (
        pl.DataFrame([rank, *scored])
        .hstack(blends)
        .select("rank", "solid", "name", pl.exclude("rank", "solid", "name"))
    )


def _components(blends: pl.DataFrame, candidates: pl.DataFrame) -> pl.DataFrame:
    """The liquids that the blends hold. A severe one is named even where its blend's level is unknown."""
    names = pl.concat(column.unique() for column in blends.select("^component_[0-9]+$"))
    return candidates.filter(candidates["name"].is_in(names.implode()))


def _warn_about(blends: pl.DataFrame) -> None:
    notice("A blend's parameters predict solubility only; its tension and contact angle are unreliable.")
    remarks = {
        "Likely to form two layers (likely_immiscible)": pl.col("likely_immiscible"),
        f"Boiling points over {WIDE_BOILING_GAP:g} °C apart, so drying shifts the mix (wide_boiling_gap)": pl.col(
            "wide_boiling_gap"
        ),
        "No weight percent for lack of a density": pl.col("weight_percent_1").is_null(),
    }
    for remark, test in remarks.items():
        if count := blends.select(test.sum()).item():
            notice(f"{remark}: {count:,} of {counted(blends.height, 'blend')}.")
