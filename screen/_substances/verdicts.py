"""The words of a verdict and of its evidence, and the limits of the rules that give them."""

from functools import cache

import polars as pl

from screen._substances.estimator.marks import is_estimated_polymer
from screen._substances.library import TEXT_TYPES
from screen_kernels.verdicts import NO_GRADE as NO_GRADE

VERDICTS = ("dissolves", "dissolves hot", "attacks", "borderline", "insoluble", "resists")
EVIDENCE = ("your test", "model-labelled", "sphere", "estimated")
DISSOLVES, DISSOLVES_HOT, ATTACKS, BORDERLINE, INSOLUBLE, RESISTS = range(len(VERDICTS))
YOUR_TEST, MODEL_LABELLED, SPHERE, ESTIMATED = range(len(EVIDENCE))

# The edges of the borderline, in radii of an attack sphere and of a solid's only sphere.
ATTACK_EDGES, SPHERE_EDGES = (1.0, 1.3), (0.9, 1.1)
REPEAT_UNIT_RADIUS = 10.0  # MPa^0.5
WARMEST_RESISTING = 40.0  # °C


@cache
def grade_words() -> pl.DataFrame:
    """The `verdict` and `evidence` of each grade, which is 4 × the number of one plus that of the other."""
    verdicts = [verdict for verdict in VERDICTS for _ in EVIDENCE]
    return pl.DataFrame({"verdict": [*verdicts, None], "evidence": [*EVIDENCE * len(VERDICTS), None]})


def holds_word(table: pl.DataFrame, column: str, *words: str) -> pl.Series:
    """Never null. A user's column of that name may hold anything."""
    if table.schema.get(column) not in TEXT_TYPES:
        return pl.repeat(False, table.height, eager=True)
    return table[column].cast(pl.String).str.strip_chars().str.to_lowercase().is_in(words).fill_null(False)


def is_polymer(table: pl.DataFrame) -> pl.Series:
    return holds_word(table, "kind", "amorphous", "semicrystalline", "crosslinked") | is_estimated_polymer(table)
