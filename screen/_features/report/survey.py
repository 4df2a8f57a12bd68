"""The part of a screen that fits on a page: the leading solids, their shortlists, and a grid of pairs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from screen._engine.pairs.pair_sets import PairGrid
from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import ANGLE_RANGE, supplies
from screen._engine.ranking.filling import filled_heaps
from screen._engine.ranking.plan import Ranking, plan_ranking
from screen._engine.ranking.rows import no_rows, ranked_rows
from screen._engine.results.notices import Notices, Seen
from screen._features.report.substances import SAFETY, notice_unreadable, substance_chunks, substances_at
from screen._runtime.errors import notice
from screen._runtime.progress import tracking
from screen._substances.columns import HANSEN

_MOST_SOLIDS = 100
MOST_MAPPED_LIQUIDS = 100
LONGEST_SHORTLIST = 2000
# Rows of all the shortlists together.
MOST_ENTRIES = 40_000

ROWS = ("solid_row", "liquid_row")


@dataclass(frozen=True)
class Brief:
    """A checked ranking, and what to show of it."""

    ranking: Ranking
    # The shortlist's columns, and the quantities of the heat map.
    listed: Sequence[str]
    mapped: Sequence[str]

    @property
    def screen(self) -> Screen:
        return self.ranking.screen

    @property
    def in_hansen_space(self) -> bool:
        return "ra" in self.screen.columns


@dataclass(frozen=True)
class Survey:
    brief: Brief
    k: int
    # The substances that are shown, as `substance_chunks` gives them.
    solids: pl.DataFrame
    liquids: pl.DataFrame
    shortlists: pl.DataFrame
    # The pairs of the heat map that pass the condition, and the rows of its liquids.
    pairs: pl.DataFrame
    mapped_liquids: pl.Series

    def shortlist(self, solid_row: int) -> pl.DataFrame:
        """Result columns, best first, and beside them the liquid's own."""
        shortlist = self.shortlists.filter(pl.col("solid_row") == solid_row)
        return shortlist.join(self.liquids, left_on="liquid_row", right_on="row", maintain_order="left")


def plan_brief(solids: Any, liquids: Any, by: str, k: int, worst: bool, **options: Any) -> Brief:
    screen = Screen.draft(solids, liquids, **options)
    geometric = []
    if all(supplies(selection.stream, (HANSEN,)) for selection in screen.selections.values()):
        geometric = ["red", "ra"] if screen.selections["solid"].radii[0] else ["ra"]
    mapped = [*geometric, "interfacial_tension", "contact_angle"]
    asked, has_range = options.get("columns") is not None, screen.physics.model.errors.cosine_margin is not None
    listed = list(screen.columns) if asked else [*mapped, *(ANGLE_RANGE if has_range else ())]
    screen = screen.narrowed(list(dict.fromkeys((*listed, *mapped, *ROWS))))
    if by == "compatibility" and not (geometric and _both_have_hansen(screen.checked())):
        notice("Ranked by wetting, as compatibility needs Hansen parameters on both sides.")
        by = "wetting"
    ranking = plan_ranking(screen, by, k, "solid", worst)
    if not asked:
        safety = [f"liquid_{column}" for column in SAFETY if column in screen.selections["liquid"].stream.schema]
        listed = [*listed, *ranking.shown, *safety]
    # A shortlist is of one solid, and always names the liquid.
    listed = [column for column in dict.fromkeys((*listed, *ranking.shown)) if column not in ("solid", "liquid")]
    return Brief(ranking, listed, mapped)


def _both_have_hansen(screen: Screen) -> bool:
    return not screen.pair_count or all(
        any(chunk.drop_nulls(HANSEN).height for chunk in substance_chunks(source)) for source in screen.chunks.values()
    )


def take_survey(brief: Brief, entries: int = MOST_ENTRIES) -> Survey:
    """Run the screen, and give its notices for the pairs that are shown."""
    screen, ranking = brief.screen, brief.ranking
    notices = Notices(screen, [ranking.column])
    k = min(ranking.k, LONGEST_SHORTLIST, entries)
    most_solids = min(_MOST_SOLIDS, entries // max(1, k))

    outside = 0
    if screen.chunks["solid"].size > most_solids:
        solid_rows, outside = _leading_solids(ranking, notices, most_solids)
        shown = screen.narrowed(screen.columns, _among("solid_row", solid_rows))
    else:
        solid_rows, shown = pl.Series(screen.chunks["solid"].whole().rows, dtype=pl.Int64), screen
    frames, seen = zip(*_ranked(replace(ranking, screen=shown, k=k), notices), strict=True)
    shortlists = pl.concat(frames)

    if screen.chunks["liquid"].size > MOST_MAPPED_LIQUIDS:
        by_rank = shortlists.sort("rank", maintain_order=True)["liquid_row"]
        mapped_liquids = by_rank.unique(maintain_order=True).head(MOST_MAPPED_LIQUIDS)
    else:
        mapped_liquids = pl.Series(screen.chunks["liquid"].whole().rows, dtype=pl.Int64)
    pairs, seen_in_grid = _grid(shown.narrowed([*ROWS, *brief.mapped], _among("liquid_row", mapped_liquids)), notices)

    # The passes overlap, so their counts of pairs outside the model's domain must not be added up.
    outside = max(outside, sum(piece.outside_domain for piece in seen), seen_in_grid.outside_domain)
    for piece in (*seen, seen_in_grid):
        notices.add(piece._replace(outside_domain=0))
    notices.add(Seen({}, outside))
    notices.emit()
    notice_unreadable(screen)

    solids = solid_rows.to_frame("row").join(
        substances_at(shown.chunks["solid"], solid_rows), on="row", maintain_order="left"
    )
    liquids = substances_at(screen.chunks["liquid"], pl.concat([shortlists["liquid_row"], mapped_liquids]))
    return Survey(brief, k, solids, liquids, shortlists, pairs, mapped_liquids)


def _among(column: str, rows: pl.Series) -> pl.Expr:
    return pl.col(column).is_in(rows.implode())


def _ranked(ranking: Ranking, notices: Notices) -> Iterator[tuple[pl.DataFrame, Seen]]:
    screen = ranking.screen
    if not screen.pair_count:
        yield no_rows(ranking), Seen({}, 0)
        return
    with tracking(screen.pair_count) as advance:
        yield from ranked_rows(ranking, notices, filled_heaps(ranking, range(screen.chunks["solid"].size), advance))


def _leading_solids(ranking: Ranking, notices: Notices, count: int) -> tuple[pl.Series, int]:
    """The solids whose first liquid ranks best, and the number of pairs found outside the model's domain."""
    firsts = replace(ranking, screen=ranking.screen.narrowed(["solid_row", ranking.column]), k=1)
    leaders, outside = no_rows(firsts), 0
    order = [pl.col(ranking.column) * ranking.sign, pl.col("solid_row")]
    for frame, seen in _ranked(firsts, notices):
        leaders = pl.concat([leaders, frame]).bottom_k(count, by=order)
        outside += seen.outside_domain
    return leaders.sort(order)["solid_row"], outside


def _grid(screen: Screen, notices: Notices) -> tuple[pl.DataFrame, Seen]:
    solids, liquids = screen.chunks["solid"].whole(), screen.chunks["liquid"].whole()
    pairs = PairGrid(solids, liquids, range(len(solids)), range(len(liquids)))
    passing = screen.keep_passing(pairs) if pairs.size else pairs
    return screen.frame(passing), notices.seen_in(passing)
