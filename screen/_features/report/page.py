"""The report: a survey, laid out as one page."""

from collections.abc import Callable
from typing import Any, Unpack

from screen._engine.planning.options import USUAL_LIQUIDS, Options
from screen._features.report import about, pair_figures
from screen._features.report.document import (
    check_page,
    definitions,
    document,
    elements,
    fill,
    holding_notices,
    release,
    write_page,
)
from screen._features.report.drawing import Figure, Trace
from screen._features.report.envelope_figure import Envelopes
from screen._features.report.hansen_figures import HansenViews, solids_density
from screen._features.report.judgements import Judgements
from screen._features.report.notes import general_notes, notes_by_solid
from screen._features.report.shortlist import Shortlists, facts, other_names
from screen._features.report.survey import MOST_ENTRIES, Survey, plan_brief, take_survey
from screen._features.report.verdict_looks import looks
from screen._features.report.wording import clipped, distinct_names, heading, without_credentials
from screen._runtime.errors import InputError
from screen._runtime.storage import PathLike
from screen._substances.hazards import LEVELS
from screen._writing.input_guard import spare_inputs

MOST_BYTES = 15_000_000

_RANKING_DEFAULTS = {"by": "compatibility", "k": 100, "worst": False}
_ASSETS = ("verdicts.css", "marks.js", "shortlist.js", "labels.js", "chart.js", "report.js")


def report(
    solids: Any,
    liquids: Any = USUAL_LIQUIDS,
    path: PathLike | None = None,
    *,
    by: str = "compatibility",
    k: int = 100,
    worst: bool = False,
    **options: Unpack[Options],
) -> None:
    """Write one offline HTML page of shortlists, figures and a chart of verdicts. Needs the `plot` extra.

    A screen too large for 15 MB is shown by its best rows and binned densities, and the page says what is left out.

    Args:
        by, k, worst: as for `top`; they make each shortlist. Without Hansen parameters the default ranks by wetting.
        options: as for `matrix`; `columns` are those of the shortlist, and `exclude`, `max_hazard`, `mixes_with`
            and `tests` choose and judge its liquids.
    """
    if path is None:
        raise InputError("The page needs a file to go to, such as path='report.html'.")
    ranking = {"by": by, "k": k, "worst": worst}
    changed = {name: value for name, value in ranking.items() if value != _RANKING_DEFAULTS[name]}
    call = about.python_call((solids, liquids, path), changed | dict(options))
    write_report(solids, liquids, path, call, **ranking, **options)


def write_report(solids: Any, liquids: Any, path: PathLike, command: str, **options: Any) -> None:
    check_page(path)
    spare_inputs(path, solids, liquids, options.get("tests"))
    with holding_notices() as of_inputs:
        brief = plan_brief(solids, liquids, **options)
    entries = MOST_ENTRIES
    while True:
        with holding_notices() as of_results:
            survey = take_survey(brief, entries)
        page = _page(survey, list(dict.fromkeys((*of_inputs, *general_notes(survey)))), command)
        # Only very long names or very many columns need a second round.
        entries = survey.shortlists.height // 2
        if len(page) < MOST_BYTES or not entries:
            break
    write_page(path, page)
    release(dict.fromkeys((*of_inputs, *of_results)))


def _page(survey: Survey, notices: list[str], command: str) -> bytes:
    views = HansenViews(survey)
    data = _data(survey, views, notices)
    body = fill(
        "report.html",
        scope=about.scope(survey),
        error=about.errors(survey),
        ranking=about.ranking(survey),
        caution=about.verdict_caution(survey),
        chart_scope=about.chart_scope(survey),
        temperature=f"{survey.brief.screen.physics.temperature:g}",
        tau=f"{views.tau:g}",
        left_out=elements("li", about.left_out(survey)),
        notices=elements("li", notices),
        model=definitions(about.model_facts(survey)),
        inputs=definitions(about.input_facts(survey)),
        command=command,
    )
    return document(f"hsp-screen: {about.scope(survey)}", body, data, *_ASSETS)


def _data(survey: Survey, views: HansenViews, general: list[str]) -> dict[str, Any]:
    traces: dict[int, tuple[int, Trace]] = {}

    def packed(figure: Figure) -> Figure:
        """With each trace replaced by its place in one list, so that a shared one is stored once."""
        return figure | {"data": [traces.setdefault(id(trace), (len(traces), trace))[0] for trace in figure["data"]]}

    shortlists, envelopes, names = Shortlists(survey), Envelopes(survey), distinct_names(survey.solids)
    judgements, notes, solids = Judgements(survey), notes_by_solid(survey), []
    for solid in survey.solids.iter_rows(named=True):
        figures = {"space": views.space(solid), "plane": views.plane(solid)} if views.can_draw(solid) else {}
        if envelopes.can_draw(solid):
            figures["envelope"] = envelopes.figure(solid)
        row = solid["row"]
        solids.append(
            {
                "name": names[row],
                "also": other_names(solid),
                **facts(solid),
                "cells": shortlists.cells(row),
                "judgements": judgements.places(survey.shortlist(row)),
                "notes": [clipped(without_credentials(note), 2000) for note in notes[row] if note not in general],
                "figures": {name: packed(figure) for name, figure in figures.items()},
                "closeUp": views.close_up(solid) if "space" in figures else None,
            }
        )

    mapped = survey.brief.mapped if survey.pairs.height else []
    maps = [{"heading": heading(column), "heat": packed(pair_figures.heat_map(survey, column))} for column in mapped]
    return {
        "columns": shortlists.columns(),
        "solids": solids,
        "liquids": shortlists.liquids(),
        "liquidCount": survey.brief.screen.chunks["liquid"].size,
        "chart": judgements.chart(),
        "judgements": judgements.distinct(),
        "looks": looks(),
        "hazards": LEVELS,
        "maps": maps,
        "whole": _whole_screen(survey, packed) if maps else None,
        "traces": [trace for _, trace in traces.values()],
    }


def _whole_screen(survey: Survey, packed: Callable[[Figure], Figure]) -> dict[str, Any] | None:
    """Densities, for a screen with more pairs than the heat map has cells."""
    screen = survey.brief.screen
    if screen.pair_count == survey.solids.height * len(survey.mapped_liquids):
        return None
    pairs, tried = pair_figures.sampled_pairs(survey)
    basis = "All" if tried == screen.pair_count else f"A sample of {tried:,}, spread evenly over the"
    passing = f"; {pairs.height:,} of them pass the condition" if pairs.height < tried else ""
    some_solids = survey.brief.in_hansen_space and survey.solids.height < screen.chunks["solid"].size
    return {
        "basis": f"{basis} {screen.pair_count:,} pairs{passing}.",
        "histograms": [packed(pair_figures.histogram(column)) for column in pairs],
        "solids": packed(solids_density(survey)) if some_solids else None,
    }
