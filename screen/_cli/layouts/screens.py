"""The rows of a screen on a terminal, with the verdict and the facts about each liquid that are known and fit."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import polars as pl

from screen._cli.display import first_rows
from screen._cli.footnotes import Footnotes
from screen._cli.layouts.liquid_facts import FACT_INPUTS, described, liquid_facts
from screen._cli.table import Headings, fits, print_table
from screen._engine.pairs.screen import Screen
from screen._engine.planning.columns import JUDGED, can_judge, result_units
from screen._engine.results.error_statement import error_statement, estimate_statement, verdict_statement
from screen._engine.results.located import POSITIONS, library_values, verdicts_of
from screen._models.phase import Role
from screen._runtime.errors import InputError
from screen._substances.hazards import hazard_columns
from screen._substances.records import RECORD_NOTE

_FACTS = ("liquid_hazard", "liquid_boiling_point", "liquid_flash_point")
_NAMES = ("rank", "solid", "liquid")
# In the order in which they give way on a narrow terminal.
_OPTIONAL = ("solid_kind", "evidence", "liquid_evaporation_rate", "dissolves_at", *reversed(_FACTS))
_SHORT_NAME, _USUAL_NAME, _LONG_NAME = 16, 24, 34
_PREDICTED = ("sphere", "estimated")
_HEADINGS: Headings = {
    "liquid_hazard": ["hazard"],
    "liquid_boiling_point": ["boiling", "point"],
    "liquid_flash_point": ["flash", "point"],
    "liquid_evaporation_rate": ["evaporation", "rate", "BuAc=1"],
    "dissolves_at": ["hot", "at"],
    "attack_red": ["attack", "RED"],
    "solid_kind": ["kind"],
}
_TIGHT_HEADINGS: Headings = {
    **_HEADINGS,
    "rank": ["#"],
    "interfacial_tension": ["interf.", "tension"],
    "contact_angle": ["angle"],
    "liquid_boiling_point": ["b.p."],
    "liquid_evaporation_rate": ["evap.", "BuAc=1"],
}
_ESTIMATED = r"^Hansen parameters are estimated, not measured, for {}\.$"
_POLYMER_ESTIMATED = r"^Polymer estimates \(1 row\) .*"


class Question(NamedTuple):
    """A title that names the substances of one side, and the columns that would only distract."""

    title: str
    about: Role
    hidden: Sequence[str] = ()


def print_screen(
    batches: Iterable[pl.DataFrame],
    screen: Screen,
    notes: Footnotes,
    *,
    is_exact: bool,
    question: Question | None = None,
) -> None:
    """The batches also hold the substances' positions. `is_exact` says that the user chose the columns."""
    rows, remark = first_rows(batches)
    title, hidden = (question.title, question.hidden) if question else ("", ())
    units = result_units([*rows.columns, *JUDGED, *_FACTS])
    asked = [column for column in rows.columns if column not in POSITIONS or column in screen.columns]
    if rows.is_empty():
        print_table(rows[asked], units, remark, title, {} if is_exact else _TIGHT_HEADINGS)
        return
    has_evidence = "evidence" in asked
    rows = _with_verdicts(rows, screen) if "verdict" in asked or not is_exact else rows
    wanted = [*FACT_INPUTS, *hazard_columns(screen.selections["liquid"].stream.schema)]
    liquids = library_values(rows, screen, "liquid", wanted)
    facts = liquid_facts(liquids)
    headings: Headings = {}
    if is_exact:
        shown = rows[asked]
        if "liquid_flash_point" in asked and "liquid_flash_point" in facts:
            shown = shown.with_columns(facts["liquid_flash_point"])
    else:
        shown = _arranged(rows, facts, [column for column in asked if column not in hidden], has_evidence)
        shown, title = _with_title(shown, screen, described(liquids), question)
        shown, headings = _fitted(shown, units, rows["evidence"] if "verdict" in shown else None, asked)

    footer = [remark, error_statement(screen, shown.columns)]
    if "ra" in shown and screen.selections["solid"].size == 1:
        solid = library_values(rows.head(1), screen, "solid", ["estimate_uncertainty"])
        if statement := estimate_statement(solid):
            footer.append(statement)
            notes.needless += [_ESTIMATED.format(re.escape(solid["name"][0])), _POLYMER_ESTIMATED]
    if "verdict" in shown and "evidence" in rows:
        footer.append(verdict_statement(screen, rows, are_marked=not is_exact and "evidence" not in shown))
        notes.needless.append(re.escape(RECORD_NOTE))
    print_table(shown, units, "\n".join(filter(None, footer)), title, headings)


def _with_verdicts(rows: pl.DataFrame, screen: Screen) -> pl.DataFrame:
    if can_judge(*(selection.stream for selection in screen.selections.values())):
        # A column that cannot be read must not block a screen that did not ask for it.
        with suppress(InputError):
            return rows.with_columns(verdicts_of(rows, screen))
    return rows


def _arranged(rows: pl.DataFrame, facts: pl.DataFrame, asked: list[str], has_evidence: bool) -> pl.DataFrame:
    """Names, the verdict, the screen's own columns and then the facts. What is known for no row is left out."""
    judged = []
    if "verdict" in rows and rows["verdict"].count():
        judged = ["verdict", *["dissolves_at"] * ("dissolves hot" in rows["verdict"])]
        judged += ["evidence"] * (has_evidence or "your test" in rows["evidence"])
    names = [column for column in _NAMES if column in asked]
    figures = [column for column in asked if column not in (*_NAMES, *JUDGED, *_FACTS, "liquid_evaporation_rate")]
    rates = [rows[column] for column in asked if column == "liquid_evaporation_rate"]
    rates = [_two_figures(rate) for rate in rates if rate.dtype.is_numeric() and rate.count()]
    if "dissolves_at" in judged:
        rows = rows.with_columns(pl.col("dissolves_at").round().cast(pl.Int64))
    return pl.DataFrame([*rows[[*names, *judged, *figures]], *facts, *rates])


def _two_figures(rates: pl.Series) -> pl.Series:
    texts = ["–" if rate is None else "<0.01" if rate < 0.01 else f"{float(f'{rate:.2g}'):g}" for rate in rates]
    return pl.Series(rates.name, texts)


def _with_title(shown: pl.DataFrame, screen: Screen, facts: str, question: Question | None) -> tuple[pl.DataFrame, str]:
    """A side of one substance goes above the table, which leaves room for more."""
    roles: Sequence[Role] = [question.about] if question else ["liquid", "solid"]
    role = next((role for role in roles if screen.selections[role].size == 1), None)
    if role is None:
        return shown, question.title if question else ""
    title = question.title if question else f"{shown[role][0]} at {screen.physics.temperature:g} °C"
    if role == "solid":
        return shown.drop("solid"), title
    return shown.drop("liquid", *_FACTS, strict=False), f"{title}\n{facts}".strip()


def _fitted(
    shown: pl.DataFrame, units: dict[str, str], evidence: pl.Series | None, asked: list[str]
) -> tuple[pl.DataFrame, Headings]:
    """Shorten the headings, and then give up columns. The more a column matters, the more names may fold for it."""
    optional = [column for column in _OPTIONAL if column in shown]
    if evidence is not None and "your test" in evidence:
        optional.remove("evidence")
    for place, next_to_go in enumerate([*optional, None]):
        kept = shown.drop(optional[:place])
        if evidence is not None and "evidence" not in kept:
            marked = pl.when(evidence.is_in(_PREDICTED)).then(pl.col("verdict") + "?").otherwise("verdict")
            kept = kept.with_columns(marked)
        matters = next_to_go == "liquid_hazard" or (next_to_go in _FACTS and next_to_go in asked)
        room = _SHORT_NAME if matters else _LONG_NAME if next_to_go == "evidence" else _USUAL_NAME
        if fits(kept, units, _HEADINGS, max(room, _USUAL_NAME)):
            return kept, _HEADINGS
        if fits(kept, units, _TIGHT_HEADINGS, room):
            break
    return kept, _TIGHT_HEADINGS
