"""What a reader of a workbook needs besides its rows: how they were made, the notices, and the units."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from screen._runtime.account import MADE_BY, account
from screen._runtime.errors import counted
from screen._substances.columns import UNITS

Section = tuple[str, list[tuple[str, str]]]

_LABELS = {"where": "Condition", "wide": "Cells hold", "tests": "Your tests", "max_hazard": "Hazard at most"}
_MODELLED = re.compile("tension|angle|wetting|adhesion")
_SAID_OTHERWISE = ("columns", "types", "precision", "temperature", "ranking")


def column_units(columns: Iterable[str], record: Mapping[str, Any]) -> dict[str, str]:
    stated = record.get("units", {})
    if cells := record.get("options", {}).get("wide"):
        return {column: stated[cells] for column in list(columns)[1:] if cells in stated}
    units = {
        name: stated.get(name) or UNITS.get(name.removeprefix("solid_").removeprefix("liquid_")) for name in columns
    }
    return {column: unit for column, unit in units.items() if unit}


def sections(record: Mapping[str, Any], units: Mapping[str, str]) -> list[Section]:
    """Headings, each with rows of a label and a text."""
    if cells := record.get("options", {}).get("wide"):
        units = {cells: next(iter(units.values()))} if units else {}
    remarks = [*record.get("remark", "").splitlines(), *dict.fromkeys(account().notices)]
    found = [
        ("Notices", [(str(number), remark) for number, remark in enumerate(filter(None, remarks), 1)]),
        ("Units", list(units.items())),
    ]
    made = f"{MADE_BY} {record.get('product_version', '')}", list(_method(record))
    return [made, *((heading, rows) for heading, rows in found if rows)]


def _method(record: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    if command := account().command:
        yield "Command", command
    for side, source in record.get("inputs", {}).items():
        yield side.capitalize(), f"{source['source']}, {counted(source['rows'], 'row')} screened"
    if "model" in record and _uses_model(record.get("options", {})):
        from screen._models.registry import find_model

        settings = "".join(f", {name} = {value}" for name, value in record.get("params", {}).items())
        yield "Model", f"{record['model']}{settings}"
        yield "Typical error", str(find_model(record["model"]).errors)
    options = record.get("options", {})
    if "temperature" in options:
        yield "Temperature", f"{options['temperature']:g} °C"
    if ranking := options.get("ranking"):
        within = "overall" if ranking["per"] == "all" else f"for each {ranking['per']}"
        yield "Ranking", f"{ranking['k']} {within}, by {ranking['by']}, {ranking['first']} first"
    for name, value in options.items():
        if name not in _SAID_OTHERWISE and value is not None:
            yield _LABELS.get(name, name.replace("_", " ").capitalize()), _as_text(value)
    if "estimator_version" in record:
        yield "Estimator", f"version {record['estimator_version']}"


def _uses_model(options: Mapping[str, Any]) -> bool:
    """Verdicts and distances owe nothing to the model of tension."""
    return "columns" not in options or _MODELLED.search(json.dumps(options, default=str)) is not None


def _as_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_as_text, value))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
