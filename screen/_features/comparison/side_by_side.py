"""One solid and one liquid: the verdict, and every model that their data allow."""

import warnings
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import polars as pl

from screen._engine.planning.columns import ANGLE_RANGE, ANGLES, JUDGED, TENSIONS, inputs_of
from screen._engine.results.dense import matrix
from screen._engine.results.two_liquids import are_liquid
from screen._features.comparison.preference import Preference, preferred_model
from screen._features.comparison.substances import gaps_in, is_built_in_solid, one_substance
from screen._models.model import Model, Params
from screen._models.phase import ROLES, ROOM_TEMPERATURE, Phase, Role, celsius
from screen._models.registry import all_models
from screen._runtime.errors import InputError, ScreenWarning, check_choice, notice
from screen._substances.columns import HANSEN
from screen._substances.hazards import hazard_levels
from screen._substances.library import Library
from screen._substances.miscibility import mixes_with

GEOMETRY = ("ra", "red", "chi")
MODELLED = (*TENSIONS, "interfacial_tension", "contact_angle", "work_of_adhesion")


class SideBySide(NamedTuple):
    sides: dict[Role, Library]
    temperature: float
    # One row: the two names, and whichever of Ra, RED and χ their data allow.
    geometry: pl.DataFrame
    # One row: the verdict, the liquid's hazard, and whether two liquids mix.
    facts: pl.DataFrame
    # One row for each model that applies, and why each of the others does not.
    models: pl.DataFrame
    omissions: list[str]
    preference: Preference | None
    two_liquids: bool

    def table(self) -> pl.DataFrame:
        rows = self.geometry.join(self.models, how="cross").hstack(self.facts[[0] * self.models.height])
        preferred = self.preference.model.name if self.preference else None
        return rows.with_columns(preferred=pl.col("model").eq_missing(preferred))


def pair(
    solid: str,
    liquid: str,
    *,
    solids: Any = None,
    liquids: Any = None,
    params: Params | None = None,
    temperature: float | str = ROOM_TEMPERATURE,
    tests: Any = None,
) -> pl.DataFrame:
    """One solid and one liquid, with a row for each model that applies. `preferred` marks the row to go by.

    Every row also has the `verdict`, its `evidence` and `liquid_hazard`, null where unknown. Between two liquids the
    angles are null, and `mixes` says whether they should form one layer.

    Args:
        solid, liquid: a name, CAS number or alias; typed parameters such as "18.6,10.5,7.5"; a recipe; or "smiles:CCO".
        solids, liquids: where to find the names, as any source that `read_library` takes. By default, the built-ins.
        params: by name; each goes to the models that have it.
        temperature: in °C.
        tests: your own results, as for `matrix`.
    """
    found = side_by_side(solid, liquid, solids, liquids, params, temperature, tests)
    for omission in found.omissions:
        notice(omission)
    return found.table()


def side_by_side(
    solid: str, liquid: str, solids: Any, liquids: Any, params: Params | None, temperature: float | str, tests: Any
) -> SideBySide:
    sides: dict[Role, Library] = {
        "solid": one_substance(solid, solids, "solid"),
        "liquid": one_substance(liquid, liquids, "liquid"),
    }
    models, degrees, settings = all_models(), celsius(temperature), _checked(params)
    two_liquids = bool(are_liquid(Phase(sides["solid"].table, "solid", degrees))[0])

    if two_liquids and liquids is None and is_built_in_solid(liquid):
        swap = f"The solid comes first: for the material {liquid}, swap the two names."
        if "kind" in sides["liquid"].table:
            raise InputError(swap)
        notice(swap)

    geometric = [column for column in GEOMETRY if not _lacking(sides, column, models[0])]
    with warnings.catch_warnings():
        # A null says as much, and the notice's remedy is for a ranking.
        warnings.filterwarnings("ignore", "No verdict", ScreenWarning)
        first = _screened(sides, [*ROLES, *geometric, *JUDGED], temperature=degrees, tests=tests)
    facts = first.select(JUDGED).with_columns(
        liquid_hazard=hazard_levels(sides["liquid"].table),
        mixes=pl.lit(_mix(sides) if two_liquids else None, pl.Boolean),
    )

    table, omissions = _by_each_model(sides, settings, degrees)
    applying = [model for model in models if model.name in table["model"]]
    if two_liquids:
        table = table.with_columns(pl.lit(None, table.schema[column]).alias(column) for column in ANGLES)
    preference = preferred_model(applying, sides["solid"], two_liquids)
    found = SideBySide(sides, degrees, first.drop(JUDGED), facts, table, omissions, preference, two_liquids)
    _tell_limits(found, applying)
    return found


def _checked(params: Params | None) -> Params:
    if not isinstance(params, Mapping | None):
        raise InputError(f"params must map names to values, such as {{'tau': 0.026}}, not {params!r}.")
    settings = {str(name).lower().replace("-", "_"): value for name, value in (params or {}).items()}
    for name in settings:
        check_choice("parameter", name, dict.fromkeys(known for model in all_models() for known in model.parameters))
    return settings


def _screened(sides: dict[Role, Library], columns: list[str], **options: Any) -> pl.DataFrame:
    frame = pl.DataFrame(matrix(*sides.values(), columns=columns, **options))
    return frame.with_columns(pl.col(pl.Categorical).cast(pl.String))


def _lacking(sides: dict[Role, Library], column: str, model: Model) -> str:
    gaps = {role: gaps_in(sides[role], inputs_of(column, role, model)) for role in ROLES}
    if gaps["solid"] and gaps["solid"] == gaps["liquid"]:
        return f"both lack {', '.join(gaps['solid'])}"
    return "; ".join(f"the {role} lacks {', '.join(columns)}" for role, columns in gaps.items() if columns)


def _by_each_model(sides: dict[Role, Library], params: Params, temperature: float) -> tuple[pl.DataFrame, list[str]]:
    rows, missing = [], defaultdict[str, list[str]](list)
    for model in all_models():
        if gaps := _lacking(sides, "contact_angle", model):
            missing[gaps].append(model.name)
            continue
        settings = {name: value for name, value in params.items() if name in model.parameters}
        columns = [*MODELLED, *(ANGLE_RANGE if model.errors.cosine_margin else ())]
        with warnings.catch_warnings():
            # What concerns the substances was told with the verdict, and the rest is told once for all the models.
            warnings.filterwarnings("ignore", "(?!.*blends)", ScreenWarning)
            row = _screened(sides, columns, model=model.name, params=settings, temperature=temperature)
        if row["contact_angle"].has_nulls():
            missing["the pair is outside the domain"].append(model.name)
        else:
            rows.append(row.with_columns(model=pl.lit(model.name), typical_error=pl.lit(str(model.errors))))
    reasons = [f"Not {', '.join(names)}: {reason}." for reason, names in missing.items()]
    if not rows:
        raise InputError("\n".join(["No model applies to this pair. Add what one of them needs.", *reasons]))
    ranges = pl.DataFrame(schema=dict.fromkeys(ANGLE_RANGE, pl.Float32))
    return pl.concat([*rows, ranges], how="diagonal").select("model", *MODELLED, "typical_error", *ANGLE_RANGE), reasons


def _mix(sides: dict[Role, Library]) -> bool | None:
    if gaps_in(sides["solid"], (HANSEN,)):
        return None
    mixes: bool | None = mixes_with(sides["liquid"].table, sides["solid"].table)[0]
    return mixes


def _tell_limits(found: SideBySide, models: list[Model]) -> None:
    fixed = [model.name for model in models if not model.follows_temperature]
    if fixed and found.temperature != ROOM_TEMPERATURE:
        notice(f"For room temperature, as these models cannot follow another: {', '.join(fixed)}.")
    if found.facts["mixes"][0]:
        notice("These two liquids should mix, leaving no interface to have a tension.")
    elif found.two_liquids:
        suited = ", ".join(model.name for model in models if model.suits_two_liquids) or "none of these"
        notice(f"Both are liquid, so only the interfacial tension applies. Use {suited}.")
