"""From a table of contact angles to a library of solids, with the evidence for each."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from screen._features.surfaces.drops import mean_angles
from screen._features.surfaces.fitters import FITTERS, Fitter, OneFactor, Solid
from screen._features.surfaces.own_liquids import liquid_directory
from screen._features.surfaces.solid_fit import fit_solid
from screen._features.surfaces.straight_line import LINEAR_OWRK
from screen._models.model import spelled_inputs
from screen._models.phase import Phase
from screen._reading.measurements import Directory, without_columns
from screen._reading.replicates import GROUP_MARK
from screen._reading.sources import load_library
from screen._runtime.errors import InputError, check_choice, notice, some
from screen._substances.built_in import builtin
from screen._substances.columns import HANSEN

# A calibrated solid keeps these, so that Ra, RED and their notices stay as they were.
_KEPT = (*HANSEN, "radius", "basis", "semicrystalline")

_CAVEATS = {
    "hansen": "These Hansen parameters describe wetting. Do not read solubility from them.",
    "zisman": "A critical tension is not a surface energy, and no model screens with it. Liquids below it should wet.",
}


class SurfaceFit(NamedTuple):
    solids: pl.DataFrame
    residuals: pl.DataFrame


def fit_surface(
    angles: Any,
    *,
    model: str = "owrk",
    liquids: Any = None,
    solids: Any = None,
    residuals: bool = False,
    linear: bool = False,
    ignore: str | Iterable[str] | None = None,
    sheet: str | int | None = None,
    mapping: Mapping[str, str] | None = None,
    units: str | Mapping[str, str] | None = None,
) -> pl.DataFrame:
    """Fit each solid to its measured contact angles, and return a library to screen with the same model.

    Args:
        angles: any source with the columns `solid`, `liquid` and `angle` in degrees, or with a row for each solid
            and a column for each liquid. Replicates are averaged. `sheet`, `mapping` and `units` apply to it.
        model: "owrk", "wu", "vocg", "psp", "li-neumann", "hansen", "hansen-anchored" or "zisman".
        liquids: a library of the liquids, to go before the built-in ones.
        solids: for "hansen-anchored", a library of the Hansen parameters to calibrate, to go before the built-in ones.
        residuals: return the measured, fitted and left-out angle of each solid and liquid instead.
        linear: fit "owrk" by the usual straight line, as instruments do, instead of by the error in cos θ.
        ignore: headers of columns to disregard. Rows that differ in any other column are not averaged unasked.

    Beside the parameters, `fit_mae` is the mean error in degrees in-sample, and `loo_mae` with each liquid left out
    in turn, over the `loo_liquids` that the fit can do without. Where there are replicates or stated spreads, the
    columns ending in `_se` are the standard errors that follow from them.
    """
    fit = fit_with_residuals(
        angles,
        model=model,
        liquids=liquids,
        solids=solids,
        linear=linear,
        ignore=ignore,
        sheet=sheet,
        mapping=mapping,
        units=units,
    )
    return fit.residuals if residuals else fit.solids


def fit_with_residuals(
    source: Any,
    *,
    model: str,
    liquids: Any,
    solids: Any,
    linear: bool = False,
    ignore: str | Iterable[str] | None = None,
    units: Any = None,
    **reader_options: Any,
) -> SurfaceFit:
    model = str(model).strip().lower().replace("_", "-")
    check_choice("model to fit", model, FITTERS)
    if linear and model != "owrk":
        raise InputError(f"Only owrk has a linear form to choose. Leave out linear, or the model {model}.")
    fitter = LINEAR_OWRK if linear else FITTERS[model]
    if solids is not None and not isinstance(fitter, OneFactor):
        raise InputError(f"Only hansen-anchored starts from known solids. Leave out solids, as {model} needs none.")
    angle_unit, units = _angle_unit(units)
    library = load_library(source, look_up=False, measured=True, units=units, **reader_options)
    lone_solid = Path(library._label).stem if isinstance(source, str | os.PathLike) else "fitted surface"
    directory = liquid_directory(liquids, fitter.inputs)
    drops = mean_angles(without_columns(library, ignore), directory, fitter.inputs, angle_unit, lone_solid)
    groups = drops.with_columns(usable=_usable(fitter, drops)).partition_by("solid")
    names = [group["solid"][0] for group in groups]
    starts = _starting_solids(solids, names) if isinstance(fitter, OneFactor) else [{}] * len(names)

    rows, errors, tables, doubts = [], [], [], dict[str, list[str]]()
    failures: dict[str, InputError] = {}
    for name, group, start in zip(names, groups, starts, strict=True):
        usable = group.filter("usable")
        try:
            with np.errstate(all="ignore"):
                fit = fit_solid(fitter, usable, start, library._label)
        except InputError as error:
            failures[name] = error
            continue
        rows.append({"name": name, **fit.columns, "model": model})
        tables.append(usable.with_columns(fitted_angle=fit.fitted_angles, left_out_angle=fit.left_out_angles))
        errors.append(fit.standard_errors)
        for doubt, named in fit.doubts.items():
            doubts.setdefault(doubt, []).append(named)
    for first in list(failures.values())[:1]:
        if not rows:
            raise first
        notice(f"No fit for {some(list(failures), shown=8)}. {first}")
    for doubt, concerned in doubts.items():
        notice(doubt.format(some(concerned)))
    if model in _CAVEATS:
        notice(_CAVEATS[model])
    table = _residuals(pl.concat(tables))
    fitted = pl.DataFrame(rows, infer_schema_length=None).hstack(_evidence(table))
    uncertain = dict.fromkeys(column for of_solid in errors for column in of_solid)
    fitted = fitted.with_columns(
        pl.Series(column, [of_solid.get(column) for of_solid in errors]) for column in uncertain
    )
    return SurfaceFit(fitted, table)


def _angle_unit(units: Any) -> tuple[str | None, Any]:
    """The unit of the angles, which are no column of a library, and the units that are left for the reader."""
    if not isinstance(units, Mapping) or "angle" not in units:
        return None, units
    unit = str(units["angle"]).strip().lower().replace("°", "deg")
    check_choice("unit of angle", unit, ("deg", "degrees", "rad", "radians"))
    return unit, {column: given for column, given in units.items() if column != "angle"}


def _usable(fitter: Fitter, drops: pl.DataFrame) -> pl.Series:
    liquids = Phase(drops, "liquid")
    with np.errstate(all="ignore"):
        defined = np.isfinite(fitter.terms(liquids, dict.fromkeys(HANSEN, 1.0))).all(axis=1)
    usable = pl.Series(defined & ~liquids.lacks(fitter.inputs))
    if names := drops["liquid"].filter(~usable).unique(maintain_order=True).to_list():
        notice(
            f"Left out for lack of valid {spelled_inputs(fitter.inputs[:1])}, which --liquids can give: {some(names)}."
        )
    return usable


def _starting_solids(source: Any, names: list[str]) -> list[Solid]:
    given = [] if source is None else [load_library(source, side="solid")]
    directory = Directory(*given, builtin("surfaces"), builtin("polymers"))
    starts, borrowed = [], dict[str, list[str]]()
    # The groups of one solid start from the same parameters.
    names = [name if directory.home(name) else name.partition(GROUP_MARK)[0] for name in names]
    for name in names:
        if given and len(given[0]) == len(set(names)) == 1:
            library, row = given[0], 0
        elif directory.home(name):
            library, row = directory.row(name, HANSEN)
        else:
            raise InputError(
                f"hansen-anchored rescales a solid's Hansen parameters, and none are known for {name!r}. "
                "Give them under that name in --solids, or fit another model."
            )
        start = {column: library.table[column][row] for column in _KEPT if column in library.table}
        if not all(start.get(column) is not None for column in HANSEN) or not start["delta_d"] > 0:
            raise InputError(
                f"{library._label} lacks Hansen parameters for {name!r}. Give delta_d, delta_p and delta_h."
            )
        starts.append(start)
        if library not in given:
            borrowed.setdefault(library._label, []).append(name)
    for label, solid_names in borrowed.items():
        notice(f"Hansen parameters from {label}: {some(list(dict.fromkeys(solid_names)))}.")
    return list(starts)


def _residuals(drops: pl.DataFrame) -> pl.DataFrame:
    return drops.select(
        *("solid", "liquid", "replicates", "measured_angle", "angle_sd", "fitted_angle"),
        residual=pl.col("fitted_angle") - pl.col("measured_angle"),
        left_out_angle=pl.col("left_out_angle").fill_nan(None),
    )


def _evidence(residuals: pl.DataFrame) -> pl.DataFrame:
    residual, missed = pl.col("residual"), pl.col("left_out_angle") - pl.col("measured_angle")
    return (
        residuals.group_by("solid", maintain_order=True)
        .agg(
            liquids=pl.len().cast(pl.Int64),
            fit_mae=residual.abs().mean(),
            loo_mae=missed.abs().mean(),
            loo_liquids=missed.count().cast(pl.Int64),
            residuals=pl.format("{} {}", "liquid", residual.round(1).replace(-0.0, 0.0)).str.join("; "),
        )
        .drop("solid")
    )
