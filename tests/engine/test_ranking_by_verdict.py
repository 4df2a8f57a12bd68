import polars as pl
import pytest

import screen
from screen._engine.pairs.screen import Screen
from screen._engine.ranking.by_verdict import by_verdict
from screen._engine.ranking.filling import choose_method
from screen._engine.ranking.plan import plan_ranking
from tests.engine.verdict_twin import VERDICTS, libraries

ROWS = ["solid_row", "liquid_row"]
TESTS = pl.DataFrame(
    {"solid": ["s0", "s1", "PVC", "PS"], "liquid": ["l3", "l5", "THF", "water"], "result": ["dissolves", "resists"] * 2}
)
SEARCHED = {"INDEX_PAIRS": 1, "INDEX_QUERIES": 1, "CANDIDATES_PER_PLACE": 1}


@pytest.fixture(scope="module")
def sources():
    return libraries(150, 400)


def by_sorting(sources, by, k, per, worst=False, **options):
    """Pairs for which the documented order needs no stand-in for a missing distance."""
    columns = [*ROWS, "verdict", "evidence", "ra", "red", "attack_red"]
    pairs = screen.scan(*sources, columns=columns, **options).collect().drop_nulls("verdict")
    sign = 1 if by == "solvency" else -1
    red = pl.coalesce("red", pl.col("ra") / 10)
    order = [
        sign * pl.col("verdict").replace_strict(VERDICTS, range(6)),
        pl.col("evidence").replace_strict({"your test": 0, "model-labelled": 1}, default=2),
        red if by == "solvency" else -pl.coalesce("attack_red", red),
    ]
    pairs = pairs.sort(*order, *ROWS, descending=[worst] * 3 + [False] * 2)
    if per == "all":
        return pairs.head(k)[ROWS].rows()
    return pairs.group_by(f"{per}_row").head(k).sort(f"{per}_row", maintain_order=True)[ROWS].rows()


@pytest.mark.parametrize("by", ["solvency", "resistance"])
@pytest.mark.parametrize(("per", "worst"), [("solid", False), ("solid", True), ("liquid", False), ("all", False)])
def test_the_order_is_verdict_then_records_then_distance(sources, by, per, worst):
    where = "(solid_attack_radius > 0 OR solid_attack_radius IS NULL) AND liquid <> 'l3' AND ra >= 0"
    # Solids that borrow a sphere tie, and solids without a radius are ordered by their attack sphere.
    where += " AND (solid_radius > 0 OR solid_estimated)"
    options = {"where": where, "tests": TESTS}
    found = screen.top(*sources, by=by, k=7, per=per, worst=worst, columns=ROWS, **options)
    assert found.columns == ["rank", *ROWS, "verdict", "evidence"]
    assert found[ROWS].rows() == by_sorting(sources, by, 7, per, worst, **options)


@pytest.mark.parametrize("by", ["solvency", "resistance"])
@pytest.mark.parametrize("per", ["solid", "liquid", "all"])
@pytest.mark.parametrize(
    ("k", "options"),
    [(3, {}), (40, {"tests": TESTS, "temperature": 100}), (5, {"tests": TESTS, "where": "verdict <> 'dissolves'"})],
)
def test_the_index_finds_what_a_scan_finds(sources, tune, by, per, k, options):
    scanned = screen.top(*sources, by=by, k=k, per=per, columns=ROWS, **options)
    tune(**SEARCHED, TASK_ENTRIES=150 * k)
    assert choose_method(plan_ranking(Screen.draft(*sources, **options), by, k, per, False)) is by_verdict
    assert screen.top(*sources, by=by, k=k, per=per, columns=ROWS, **options).rows() == scanned.rows()


def test_inert_solids_resist_best_and_unknown_ones_never_rank():
    solids = ["builtin:materials", pl.DataFrame({"name": ["unknown"], "delta_d": 30.0, "delta_p": 0.0, "delta_h": 0.0})]
    ranked = screen.top(solids, liquid="acetone", by="resistance", per="liquid", k=1000)["solid"].to_list()
    assert "unknown" not in ranked
    assert ranked.index("PTFE") < ranked.index("HDPE") < ranked.index("PC") < ranked.index("PMMA")


def test_the_command_ranks_common_solvents_unless_told_otherwise(cli):
    rows = cli("top", "builtin:materials", "--solid", "PVC", "--by", "solvency", "-k", 5).rows
    assert {(row["verdict"], row["evidence"]) for row in rows} == {("dissolves", "model-labelled")}
    assert "tetrahydrofuran" in [row["liquid"] for row in rows]
