"""What the page says in words: how it is ranked, what it leaves out, and what it was made from."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from screen._engine.planning.columns import ANGLE_RANGE, VERDICT_SCORES
from screen._engine.ranking.plan import RANKINGS
from screen._engine.results.error_statement import error_statement
from screen._features.report.survey import LONGEST_SHORTLIST, Survey
from screen._features.report.wording import heading
from screen._runtime.errors import counted
from screen._runtime.storage import without_secrets
from screen._substances.records import RECORD_NOTE

_CHOICES = {"exclude": "Excluded", "max_hazard": "Hazard at most", "mixes_with": "Mixes with"}


def ranking(survey: Survey) -> str:
    ranking = survey.brief.ranking
    if ranking.column in VERDICT_SCORES:
        return f"{'highest' if ranking.sign == RANKINGS[ranking.column][1] else 'lowest'} {ranking.column}"
    name = heading(ranking.column)
    return f"{'lowest' if ranking.sign > 0 else 'highest'} {name if len(name) <= 3 else name.lower()}"


def scope(survey: Survey) -> str:
    screen = survey.brief.screen
    sides = " × ".join(counted(source.size, role) for role, source in screen.chunks.items())
    condition = "" if screen.where is None else f", where {screen.where}"
    return f"{sides} at {screen.physics.temperature:g} °C{condition}"


def errors(survey: Survey) -> str:
    brief = survey.brief
    statement = error_statement(brief.screen, [*brief.listed, *brief.mapped])
    ranged = any(column in ANGLE_RANGE for column in brief.listed)
    return statement + " An angle’s range should hold four measurements in five." * ranged


def verdict_caution(survey: Survey) -> str:
    """For wherever verdicts are shown."""
    if not survey.brief.judged:
        return ""
    on_record = any("model-labelled" in pairs["evidence"] for pairs in (survey.shortlists, survey.charted_pairs))
    return RECORD_NOTE if on_record else "No verdict replaces a test under load."


def chart_scope(survey: Survey) -> str:
    screen, charted = survey.brief.screen, len(survey.charted_liquids)
    sentences = []
    if screen.where is not None:
        sentences.append(f"A blank pair fails the condition {screen.where}, and may be unsafe.")
    if charted < (liquids := screen.chunks["liquid"].size):
        first = "the common ones, then " if "common" in screen.selections["liquid"].stream.schema else ""
        sentences.append(
            f"The chart holds {charted:,} of the {liquids:,} liquids: {first}those that rank highest. "
            "Name others with --liquid."
        )
    return " ".join(sentences)


def left_out(survey: Survey) -> list[str]:
    if survey.shortlists.is_empty():
        cause = "has" if survey.brief.screen.where is None else "passes the condition and has"
        return [f"No pair {cause} a value to rank by, so there is no shortlist."]
    return [*solids_left_out(survey), *_liquids_left_off_lists(survey), *liquids_left_off_map(survey)]


def solids_left_out(survey: Survey) -> Iterator[str]:
    if survey.solids.height < (solids := survey.brief.screen.chunks["solid"].size):
        yield (
            f"Only {survey.solids.height:,} of the {solids:,} solids are shown: those with the {ranking(survey)} "
            "for any one liquid. Name others with --solid."
        )


def _liquids_left_off_lists(survey: Survey) -> Iterator[str]:
    if survey.k < (liquids := survey.brief.screen.chunks["liquid"].size):
        asked = survey.k == survey.brief.ranking.k < LONGEST_SHORTLIST
        remedy = "Raise -k for more." if asked else "No more fit; “hsp-screen top” lists any number."
        yield f"Each shortlist stops at {survey.k:,} of the {liquids:,} liquids. {remedy}"


def liquids_left_off_map(survey: Survey) -> Iterator[str]:
    if len(survey.mapped_liquids) < (liquids := survey.brief.screen.chunks["liquid"].size):
        yield (
            f"The heat map holds the {len(survey.mapped_liquids):,} of {liquids:,} liquids that rank highest for "
            "these solids. “hsp-screen run” writes every pair."
        )


def model_facts(survey: Survey) -> dict[str, str]:
    physics = survey.brief.screen.physics
    model = physics.model
    facts = {
        "Model": f"{model.name}: {model.summary}",
        "Typical error": f"{model.errors}, against published measurements (see “hsp-screen validate”)",
        "Holds for": model.valid_range,
        "Source": model.source,
        "Parameters": ", ".join(f"{name} = {value}" for name, value in physics.params.items()),
    }
    return {term: text for term, text in facts.items() if text}


def input_facts(survey: Survey) -> dict[str, str]:
    screen = survey.brief.screen
    facts = {}
    for role, source in screen.chunks.items():
        stream = source.selection.stream
        share = "" if source.size == stream.rows else f"{source.size:,} of "
        facts[f"{role.capitalize()}s"] = f"{stream.label} ({share}{counted(stream.rows, 'row')})"
    facts["Temperature"] = f"{screen.physics.temperature:g} °C"
    if screen.physics.tests is not None:
        facts["Your tests"] = f"{counted(len(screen.physics.tests.grades), 'pair')}, which outrank all else"
    for choice, given in screen.choices.items():
        if choice in _CHOICES:
            facts[_CHOICES[choice]] = given if isinstance(given, str) else ", ".join(given)
    return facts | ({} if screen.where is None else {"Condition": str(screen.where)})


def python_call(arguments: tuple[Any, ...], keywords: Mapping[str, Any]) -> str:
    spelled = [*map(_spelled_source, arguments), *(f"{name}={_spelled(value)}" for name, value in keywords.items())]
    return f"screen.report({', '.join(spelled)})"


def _spelled_source(source: Any) -> str:
    if isinstance(source, list | tuple):
        return f"[{', '.join(map(_spelled_source, source))}]"
    return repr(without_secrets(source)) if isinstance(source, str | os.PathLike) else f"<{type(source).__name__}>"


def _spelled(value: Any) -> str:
    # The repr of a Polars expression holds its address in memory.
    return f"<{value}>" if hasattr(value, "meta") else repr(value)
