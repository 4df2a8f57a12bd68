"""Each substance's tension against air, by one method or by all side by side."""

from collections.abc import Mapping, Sequence
from typing import Any, cast

import numpy as np
import polars as pl

from screen._features.tension.methods import METHODS, Method
from screen._models import psp
from screen._models.measured import WARMING_INPUTS
from screen._models.model import Inputs, Params, read_settings, spelled_inputs
from screen._models.phase import ROLES, ROOM_TEMPERATURE, Array, Phase, Role, celsius
from screen._reading.sources import read_library
from screen._runtime.errors import InputError, check_choice, notice, some
from screen._substances.library import Library, require_clean
from screen._substances.names import find_rows

_OPTIONAL = ("surface_tension", "exposed_h", "solute_nc")


def tension(
    source: Any,
    *,
    method: str = "all",
    phase: str = "liquid",
    temperature: float | str = ROOM_TEMPERATURE,
    params: Params | None = None,
    name: str | Sequence[str] | None = None,
    sheet: str | int | None = None,
    mapping: Mapping[str, str] | None = None,
    units: str | Mapping[str, str] | None = None,
) -> pl.DataFrame:
    """Tension against air in mN/m: `name`, the measured `surface_tension` at 25 °C, and a column for each method.

    Args:
        source: a Library or any source that `read_library` takes, with its `sheet`, `mapping` and `units`.
        method: one of those that `hsp-screen models` lists, or "all" for every one that the columns allow.
            "psp" predicts nothing, but splits the measured tension into Panayiotou's components.
        phase: "liquid" or "solid".
        temperature: in °C.
        params: the parameters of the methods, by name.
        name: only these substances, by name, CAS number or alias.
    """
    method = str(method).strip().lower().replace("_", "-")
    check_choice("method", method, ["all", *(known.name for known in METHODS), "psp"])
    check_choice("phase", phase, ROLES)
    library = read_library(source, sheet=sheet, mapping=mapping, units=units)
    table = library.table[find_rows(library, [name] if isinstance(name, str) else name)] if name else library.table
    substances = Phase(table, cast(Role, phase), celsius(temperature))
    require_clean(library, _OPTIONAL + (() if substances.temperature == ROOM_TEMPERATURE else WARMING_INPUTS))
    with np.errstate(all="ignore"):
        found = _split(library, substances, params) if method == "psp" else _by(method, library, substances, params)
    _tell_state(substances)
    columns = {"surface_tension": substances.values("surface_tension"), **found}
    return table.select("name").hstack(
        [
            pl.Series(column, np.where(np.isfinite(values), values, np.nan), nan_to_null=True)
            for column, values in columns.items()
        ]
    )


def _by(name: str, library: Library, phase: Phase, params: Params | None) -> dict[str, Array]:
    chosen = _chosen(name, library, phase)
    parameters = {key: parameter for method in chosen for key, parameter in method.parameters.items()}
    settings = read_settings("method", name, parameters, params)
    found = {}
    for method in chosen:
        require_clean(library, sum(method.inputs[phase.role], ()))
        found[method.column] = method.compute(phase, settings)
    if name != "all":
        _tell_nulls(name, phase, chosen[0].inputs[phase.role], found[chosen[0].column])
    else:
        found = {column: values for column, values in found.items() if np.isfinite(values).any() or not len(values)}
        nulls = {column: int((~np.isfinite(values)).sum()) for column, values in found.items()}
        if gaps := [f"{column} ({count:,})" for column, count in nulls.items() if count]:
            notice(f"Some rows are null, for lack of an input or outside a method's domain: {some(gaps)}.")
    if by_family := [column for column in ("large", "beerbower") if column in found]:
        unknown = phase.table["smiles"].is_null().to_numpy() if "smiles" in phase.table else True
        if names := phase.table["name"].filter(np.isfinite(found[by_family[0]]) & unknown).to_list():
            notice(f"No smiles to tell the family by, so general constants in {some(by_family)} for {some(names)}.")
    return found


def _chosen(name: str, library: Library, phase: Phase) -> list[Method]:
    working = [method for method in METHODS if _has(phase, method.inputs.get(phase.role, ()))]
    if name == "all":
        # At 25 °C that would only repeat the measured column.
        working = [
            candidate for candidate in working if candidate.name != "carried" or phase.temperature != ROOM_TEMPERATURE
        ]
        if not working:
            raise InputError(
                f"{library._label} has the inputs of no method. Add delta_d, delta_p and delta_h, "
                "or the columns that `hsp-screen models` lists for another method."
            )
        return working
    (method,) = (candidate for candidate in METHODS if candidate.name == name)
    if phase.role not in method.inputs:
        raise InputError(f"The method {name} is for liquids only. Choose another, or the phase liquid.")
    if method not in working:
        others = f" Methods that would work: {', '.join(candidate.name for candidate in working)}." if working else ""
        raise _lacking(library, name, method.inputs[phase.role], others)
    return [method]


def _split(library: Library, phase: Phase, params: Params | None) -> dict[str, Array]:
    if not _has(phase, psp.SPLIT_INPUTS):
        raise _lacking(library, "psp", psp.SPLIT_INPUTS, "")
    require_clean(library, sum(psp.SPLIT_INPUTS, ()))
    if phase.temperature != ROOM_TEMPERATURE:
        notice("psp cannot follow temperature: its components are for room temperature.")
    weak, polar, acid, base = components = psp.split(
        phase, read_settings("method", "psp", psp.MODEL.parameters, params)["u"]
    )
    _tell_nulls("psp", phase, psp.SPLIT_INPUTS, polar)
    w, pz, ga, gb = (phase.values(f"sigma_{part}") for part in ("w", "pz", "ga", "gb"))
    return {
        **dict(zip(psp.COMPONENTS, components, strict=True)),
        "hb_ratio_bulk": (ga * ga + gb * gb) / (w * w + pz * pz),
        "hb_ratio_surface": 2 * np.sqrt(acid * base) / (weak + polar),
    }


def _has(phase: Phase, inputs: Inputs) -> bool:
    return any(all(column in phase.table for column in columns) for columns in inputs)


def _lacking(library: Library, name: str, inputs: Inputs, remedy: str) -> InputError:
    missing = tuple(tuple(column for column in columns if column not in library.table) for columns in inputs)
    return InputError(
        f"{library._label} lacks what the method {name} needs: {spelled_inputs(tuple(dict.fromkeys(missing)))}. "
        f"Add what is missing, or name its header with --map.{remedy}"
    )


def _tell_nulls(name: str, phase: Phase, inputs: Inputs, values: Array) -> None:
    null, lacking = ~np.isfinite(values), phase.lacks(inputs)
    if names := phase.table["name"].filter(null & lacking).to_list():
        gaps = [column for column in inputs[0] if np.isnan(phase.values(column)[null & lacking]).any()]
        notice(f"Null {name} for lack of {some(gaps)}: {some(names)}.")
    if names := phase.table["name"].filter(null & ~lacking).to_list():
        notice(f"Outside the domain of {name}, so null: {some(names)}.")


def _tell_state(phase: Phase) -> None:
    if phase.role == "liquid":
        frozen = phase.values("melting_point") > phase.temperature
        for state, concerned in (("Solid", frozen), ("Boiling", phase.values("boiling_point") <= phase.temperature)):
            if names := phase.table["name"].filter(concerned).to_list():
                notice(f"{state} at {phase.temperature:g} °C: {some(names)}.")
