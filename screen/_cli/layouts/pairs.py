"""`pair` on a terminal: the answer first, then the figures behind it."""

import shutil
from collections.abc import Iterator
from typing import Any

import click
import polars as pl

from screen._cli.display import emit
from screen._cli.messages import printable
from screen._engine.planning.columns import ANGLE_RANGE, ANGLES, result_units
from screen._engine.results.error_statement import CHI_ERROR
from screen._features.comparison.preference import angle_error
from screen._features.comparison.side_by_side import SideBySide
from screen._models.registry import find_model
from screen._substances.hazards import NOT_CLASSIFIED
from screen._substances.verdicts import is_polymer

_EVIDENCE = {
    "your test": "by your test",
    "model-labelled": "by a model-labelled record",
    "sphere": "predicted from its Hansen sphere",
    "estimated": "predicted from estimated parameters",
}
_LABEL_WIDTH = 15


def print_pair(found: SideBySide) -> None:
    solid, liquid = found.geometry.select("solid", "liquid").row(0)
    click.secho(printable(f"{solid} and {liquid} at {found.temperature:g} °C"), bold=True)
    for label, text in _answers(found):
        click.echo(click.wrap_text(printable(text), _width(), f"  {label:{_LABEL_WIDTH}}", " " * (_LABEL_WIDTH + 2)))
    if (geometry := found.geometry.drop("solid", "liquid")).width:
        print()
        emit(geometry, units=result_units(geometry.columns), footer=CHI_ERROR * ("chi" in geometry))
    print()
    _print_models(found)


def _width() -> int:
    return min(shutil.get_terminal_size().columns, 110)


def _answers(found: SideBySide) -> Iterator[tuple[str, str]]:
    facts, best = found.facts.row(0, named=True), found.preference
    row = found.models.filter(model=best.model.name).row(0, named=True) if best else {}
    if is_polymer(found.sides["liquid"].table)[0] and facts["verdict"] is None:
        yield "Verdict", "none, as the second is a polymer and no liquid"
        return
    if not found.two_liquids:
        yield "Verdict", _verdict(facts)
        yield "Contact angle", _angle(row, facts["verdict"])
    else:
        layers = {True: "should mix", False: "should form two layers", None: "unknown"}[facts["mixes"]]
        yield "Mixing", layers + ", by a rule of thumb" * (facts["mixes"] is not None)
        if row and not facts["mixes"]:
            tension = row["interfacial_tension"]
            yield "Tension", f"{tension:.1f} mN/m between them" if tension > 0 else "low; they partly mix"
    if best and not facts["mixes"]:
        yield "Prefer", f"{best.model.name}: {best.reason}"
    yield "Hazard", _hazard(found, facts["liquid_hazard"])


def _verdict(facts: dict[str, Any]) -> str:
    if facts["verdict"] is None:
        return "unknown: there is no record or sphere to judge by"
    heat = (
        f" at {facts['dissolves_at']:.0f} °C" if facts["verdict"] == "dissolves hot" and facts["dissolves_at"] else ""
    )
    return f"{facts['verdict']}{heat}, {_EVIDENCE[facts['evidence']]}"


def _angle(row: dict[str, Any], verdict: str | None) -> str:
    text, (low, high) = f"{row['contact_angle']:.0f}°", (row[column] for column in ANGLE_RANGE)
    if high == 0:
        text += ": it spreads"
    elif high is not None:
        text += f"; four samples in five should lie from {low:.0f}° to {high:.0f}°"
    return text + ", until the liquid works on the surface" * (verdict in ("dissolves", "attacks") and high != 0)


def _hazard(found: SideBySide, level: str | None) -> str:
    liquid = found.sides["liquid"].table.row(0, named=True)
    text = level or "unknown, which does not mean safe"
    if level and isinstance(codes := liquid.get("h_codes"), str):
        text += " (not classified)" if codes == NOT_CLASSIFIED else f" ({codes})"
    if (flash := liquid.get("flash_point")) is not None:
        text += f"; flash point {flash:.0f} °C"
    elif "has_flash_point" in liquid:
        text += "; no flash point" if liquid["has_flash_point"] is False else "; flash point unknown"
    return f"{liquid['name']}: {text}"


def _print_models(found: SideBySide) -> None:
    table, omissions = found.models.drop("typical_error"), list(found.omissions)
    models = [find_model(name) for name in table["model"]]
    if found.two_liquids:
        if unsuited := [model.name for model in models if not model.suits_two_liquids]:
            omissions.append(f"Not {', '.join(unsuited)}: unsuited to two liquids.")
        errors = pl.Series([model.errors.with_polar_liquid for model in models], dtype=pl.Float64)
        table = table.drop(ANGLES).with_columns(typical_error=errors).filter(~pl.col("model").is_in(unsuited))
        unit, meaning = "mN/m", "Typical errors are of the tension against a polar partner."
    else:
        errors = pl.Series([angle_error(model, found.sides["solid"]) for model in models], dtype=pl.Float64)
        span = pl.format("{}–{}", *(pl.col(column).round().cast(pl.Int64) for column in ANGLE_RANGE))
        table = table.with_columns(range=span, typical_error=errors.round().cast(pl.Int64))
        table = table.select("model", "contact_angle", "range", "typical_error", "^.*_tension$", "work_of_adhesion")
        unit, meaning = "°", "Typical errors are for polymers and mostly in-sample; laboratories differ by 7°."
    footer = f"Predictions. {meaning}"
    units = result_units(table.columns) | {"typical_error": unit, "range": "°"}
    emit(table, footer="\n".join([footer, *omissions]), units=units)
