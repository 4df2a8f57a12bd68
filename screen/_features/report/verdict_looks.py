"""How each verdict and each kind of evidence looks, alike in the shortlist, the chart and the figures."""

from typing import Any, NamedTuple

from screen._features.report.drawing import BLUE, GREEN, GREY, INK, VERMILION
from screen._substances.verdicts import EVIDENCE, VERDICTS


class Look(NamedTuple):
    letter: str
    meaning: str
    # Of a record's cell, of the letter on it, and of a prediction's cell.
    fill: str
    ink: str
    tint: str
    # Of a point. Plotly has few symbols in three dimensions.
    colour: str
    symbol: str


_IN_ORDER = (
    Look("D", "at this temperature", "#0b5c96", "white", "#b3dcfa", BLUE, "circle"),
    Look("H", "when heated", "#9c4f96", "white", "#ecd3ea", "#9c4f96", "square"),
    Look("A", "swells, softens, crazes or partly dissolves", "#f0924a", INK, "#fcdcc2", VERMILION, "diamond"),
    Look("B", "too near to call", "#f5d94f", INK, "#fcf2b8", "#c79a00", "diamond-open"),
    Look("I", "does not dissolve, but may attack", "#c9d0d8", INK, "#e9ecef", GREY, "circle-open"),
    Look("R", "no attack expected", "#b5e3cb", INK, "#e9f7ef", GREEN, "square-open"),
)
LOOKS = dict(zip(VERDICTS, _IN_ORDER, strict=True))

# The words beside a verdict, and a class of the style sheet.
_EVIDENCE = (
    ("your test", "tested"),
    ("model-labelled record", "recorded"),
    ("predicted by sphere", "predicted"),
    ("predicted from estimate", "predicted estimate"),
)
EVIDENCE_WORDS = {evidence: words for evidence, (words, _) in zip(EVIDENCE, _EVIDENCE, strict=True)}


def looks() -> dict[str, Any]:
    evidence = {
        name: {"words": words, "style": style} for name, (words, style) in zip(EVIDENCE, _EVIDENCE, strict=True)
    }
    return {"verdicts": {verdict: look._asdict() for verdict, look in LOOKS.items()}, "evidence": evidence}
