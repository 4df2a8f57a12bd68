"""The part of a screen that fits on a page: the leading solids, their shortlists, and a grid of pairs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from screen._engine.pairs.pair_sets import PairGrid
from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import ANGLE_RANGE, JUDGED, VERDICT_SCORES, can_judge, supplies
from screen._engine.ranking.filling import filled_heaps
from screen._engine.ranking.plan import Ranking, plan_ranking
from screen._engine.ranking.rows import no_rows, ranked_rows
from screen._engine.results.notices import Notices, Seen
from screen._features.report.substances import (
    SAFETY,
    common_rows,
    notice_unreadable,
    substance_chunks,
    substances_at,
)
from screen._runtime.errors import notice
from screen._runtime.progress import tracking
from screen._substances.columns import HANSEN

_MOST_SOLIDS = 100
MOST_MAPPED_LIQUIDS = 100
_MOST_CHARTED_LIQUIDS = 150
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
    # Whether the user chose the shortlist's columns.
    asked: bool

    @property
    def screen(self) -> Screen:
        return self.ranking.screen

    @property
    def in_hansen_space(self) -> bool:
        return "ra" in self.screen.columns or self.judged

    @property
    def judged(self) -> bool:
        return all(column in self.screen.columns for column in JUDGED)


@dataclass(frozen=True)
class Survey:
    brief: Brief
    k: int
    # The substances that are shown, as `substances_at` gives them.
    solids: pl.DataFrame
    liquids: pl.DataFrame
    shortlists: pl.DataFrame
    # The pairs of the heat map that pass the condition, and the rows of its liquids.
    pairs: pl.DataFrame
    mapped_liquids: pl.Series
    # The same for the chart of verdicts, which takes more than one solid.
    charted_pairs: pl.DataFrame
    charted_liquids: pl.Series
    # What gave the notices, and how many pairs it found outside the model's domain.
    notices: Notices
    outside_domain: int

    def shortlist(self, solid_row: int) -> pl.DataFrame:
        """Result columns, best first, and beside them the liquid's own."""
        shortlist = self.shortlists.filter(pl.col("solid_row") == solid_row)
        return shortlist.join(self.liquids, left_on="liquid_row", right_on="row", maintain_order="left")


def plan_brief(solids: Any, liquids: Any, by: str, k: int, worst: bool, judging: bool = True, **options: Any) -> Brief:
    """`judging` adds verdicts, where the libraries allow them."""
    screen = Screen.draft(solids, liquids, **options)
    model, streams = screen.physics.model, {role: selection.stream for role, selection in screen.selections.items()}
    geometric, judged = [], []
    if all(supplies(stream, (HANSEN,)) for stream in streams.values()):
        geometric = ["red", "ra"] if screen.selections["solid"].radii[0] else ["ra"]
    if judging and (can_judge(*streams.values()) or by in VERDICT_SCORES or (geometric and screen.physics.tests)):
        judged = (
            [*JUDGED, "attack_red"]
            if streams["solid"].schema.get("attack_radius", pl.Null()).is_numeric()
            else [*JUDGED]
        )
    # Solids with nothing but an attack sphere still have their verdicts.
    modelled = bool(geometric) or not judged or supplies(streams["solid"], model.inputs("solid"))
    mapped = [*geometric, "interfacial_tension", "contact_angle"] if modelled else judged[len(JUDGED) :]
    ranges = ANGLE_RANGE if modelled and model.errors.cosine_margin is not None else ()
    asked = options.get("columns") is not None
    listed = list(screen.columns) if asked else [*judged[: len(JUDGED)], *mapped, *ranges]
    screen = screen.narrowed(list(dict.fromkeys((*listed, *mapped, *judged, *ROWS))))
    if by == "compatibility" and not (geometric and _both_have_hansen(screen.checked())):
        by = "resistance" if "attack_red" in judged and _has_attack_spheres(screen.checked()) else "wetting"
        notice(f"Ranked by {by}, as compatibility needs Hansen parameters on both sides.")
    ranking = plan_ranking(screen, by, k, "solid", worst)
    if not asked:
        listed += [*ranking.shown, *(f"liquid_{column}" for column in SAFETY if column in streams["liquid"].schema)]
    # A shortlist is of one solid, and always names the liquid.
    listed = [column for column in dict.fromkeys((*listed, *ranking.shown)) if column not in ("solid", "liquid")]
    return Brief(ranking, listed, mapped, asked)


def _has_attack_spheres(screen: Screen) -> bool:
    return any(side.table["attack_radius"].count() for side, _, _ in screen.chunks["solid"].each())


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
        shown = screen.narrowed(screen.columns, among("solid_row", solid_rows))
    else:
        solid_rows, shown = pl.Series(screen.chunks["solid"].whole().rows, dtype=pl.Int64), screen
    frames, seen = zip(*_ranked(replace(ranking, screen=shown, k=k), notices), strict=True)
    shortlists = pl.concat(frames)

    best_liquids = shortlists.sort("rank", maintain_order=True)["liquid_row"]
    mapped_liquids = _some_liquids(screen, best_liquids, MOST_MAPPED_LIQUIDS)
    charted_liquids = mapped_liquids.clear()
    if brief.judged and len(solid_rows) > 1:
        # A chart without water and acetone is of little use on a wall.
        wanted = pl.concat([common_rows(screen.chunks["liquid"], MOST_MAPPED_LIQUIDS), best_liquids])
        charted_liquids = _some_liquids(screen, wanted, _MOST_CHARTED_LIQUIDS)
    in_grid = pl.concat([mapped_liquids, charted_liquids])
    grid_columns = [*ROWS, *brief.mapped, *JUDGED * brief.judged]
    grid, seen_in_grid = _grid(shown.narrowed(grid_columns, among("liquid_row", in_grid)), notices)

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
    liquids = substances_at(screen.chunks["liquid"], pl.concat([shortlists["liquid_row"], in_grid]))
    mapped, charted = (grid.filter(among("liquid_row", rows)) for rows in (mapped_liquids, charted_liquids))
    return Survey(
        brief, k, solids, liquids, shortlists, mapped, mapped_liquids, charted, charted_liquids, notices, outside
    )


def _some_liquids(screen: Screen, wanted: pl.Series, most: int) -> pl.Series:
    """The rows of all the liquids if they fit, and otherwise the first that are wanted."""
    if screen.chunks["liquid"].size > most:
        return wanted.unique(maintain_order=True).head(most)
    return pl.Series(screen.chunks["liquid"].whole().rows, dtype=pl.Int64)


def among(column: str, rows: pl.Series) -> pl.Expr:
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
