"""The engine's notices, sorted into those about the whole screen and those about one solid's shortlist."""

import numpy as np
import polars as pl

from screen._engine.pairs.pair_sets import PairList
from screen._engine.results.notices import Seen
from screen._features.report.document import holding_notices
from screen._features.report.substances import notice_unreadable
from screen._features.report.survey import ROWS, Survey, among

_NO_ROW = -1


def general_notes(survey: Survey) -> list[str]:
    with holding_notices() as notes:
        notices = survey.notices.of_one_solid(_NO_ROW)
        notices.add(Seen({}, survey.outside_domain))
        notices.emit()
        notice_unreadable(survey.brief.screen)
    return notes


def notes_by_solid(survey: Survey) -> dict[int, list[str]]:
    """By row. The general notes that need no pair are among them."""
    screen = survey.brief.screen
    shown = among("solid_row", survey.solids["row"]) & among("liquid_row", survey.liquids["row"])
    solids, liquids = (source.whole() for source in screen.narrowed(screen.columns, shown).chunks.values())
    notes = {}
    for row in survey.solids["row"]:
        listed = survey.shortlists.filter(pl.col("solid_row") == row)
        places = (np.searchsorted(side.rows, listed[name]) for side, name in zip((solids, liquids), ROWS, strict=True))
        notices = survey.notices.of_one_solid(row)
        with holding_notices() as notes[row]:
            # The page speaks of records wherever it shows one.
            notices.add(notices.seen_in(PairList(solids, liquids, *places))._replace(uses_records=False))
            notices.emit()
    return notes
