"""A table of every pair model, tension method and surface fit, from their own declarations."""

from collections.abc import Mapping

import polars as pl

from screen._features.surfaces.fitters import FITTERS
from screen._features.tension.methods import METHODS
from screen._models import psp
from screen._models.model import Inputs, Parameter
from screen._models.registry import all_models
from screen._substances.columns import UNITS


def catalogue() -> pl.DataFrame:
    """`kind` is "model", "tension method" or "surface fit". Lists within a cell are joined by " | "."""
    models = [
        {
            "kind": "model",
            "name": model.name,
            "summary": model.summary,
            "solid_inputs": _inputs(model.solid_inputs),
            "liquid_inputs": _inputs(model.liquid_inputs),
            "parameters": _parameters(model.parameters),
            "valid_range": model.valid_range,
            "typical_error": str(model.errors),
            "follows_temperature": model.follows_temperature,
            "suits_two_liquids": model.suits_two_liquids,
            "source": model.source,
        }
        for model in all_models()
    ]
    methods = [
        {
            "kind": "tension method",
            "name": method.name,
            "summary": method.summary,
            **{f"{role}_inputs": _inputs(inputs) for role, inputs in method.inputs.items()},
            "parameters": _parameters(method.parameters),
            "typical_error": method.typical_error,
        }
        for method in METHODS
    ]
    split = {
        "kind": "tension method",
        "name": "psp",
        "summary": "splits the measured tension into Panayiotou's four components",
        **dict.fromkeys(("solid_inputs", "liquid_inputs"), _inputs(psp.SPLIT_INPUTS)),
        "parameters": _parameters(psp.MODEL.parameters),
    }
    fits = [
        {
            "kind": "surface fit",
            "name": fitter.model,
            "summary": f"needs {fitter.unknowns} or more liquids: {fitter.advice}",
            "liquid_inputs": _inputs(fitter.inputs[:1]),
        }
        for fitter in FITTERS.values()
    ]
    return pl.concat([pl.DataFrame(rows) for rows in (models, [*methods, split], fits)], how="diagonal_relaxed")


def _inputs(inputs: Inputs) -> str:
    def with_units(columns: tuple[str, ...]) -> str:
        # A unit follows the last of the columns that share it.
        units = [UNITS[column] for column in columns]
        ends = [unit if unit != following else "" for unit, following in zip(units, [*units[1:], None], strict=True)]
        return ", ".join(f"{column} ({unit})" if unit else column for column, unit in zip(columns, ends, strict=True))

    return " | or ".join(map(with_units, inputs))


def _parameters(parameters: Mapping[str, Parameter]) -> str | None:
    spelled = [
        f"{name}{'' if setting.default is None else '=' + str(setting.default).lower().removesuffix('.0')}: "
        f"{setting.meaning}"
        for name, setting in parameters.items()
    ]
    return " | ".join(spelled) or None
