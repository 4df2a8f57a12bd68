"""One solid and one liquid under every model that their data allow."""

import warnings
from collections import defaultdict
from typing import Any, NamedTuple

import polars as pl

from screen._engine.planning.columns import TENSIONS, inputs_of
from screen._engine.results.dense import matrix
from screen._models.model import Inputs, Model, Params
from screen._models.phase import ROLES, ROOM_TEMPERATURE, Phase, Role, celsius
from screen._models.registry import all_models
from screen._reading.measurements import Directory
from screen._reading.sources import is_typed_substance, read_library
from screen._runtime.errors import InputError, ScreenWarning, check_choice, notice
from screen._substances.built_in import builtin
from screen._substances.columns import HANSEN, UNITS
from screen._substances.library import Library, require_clean

GEOMETRY = ("ra", "red", "chi")
MODELLED = (*TENSIONS, "interfacial_tension", "contact_angle", "work_of_adhesion")

# Without a library of the user's, a name is sought in each of these in turn.
_BUILT_IN = {"solid": ("polymers", "surfaces", "compounds"), "liquid": ("solvents", "compounds")}


class SideBySide(NamedTuple):
    # One row: the two names, and whichever of Ra, RED and χ their data allow.
    pair: pl.DataFrame
    # One row for each model that applies.
    models: pl.DataFrame
    # Why each of the others does not.
    omissions: list[str]


def side_by_side(
    solid: str, liquid: str, *, solids: Any, liquids: Any, temperature: float | str, params: Params | None
) -> SideBySide:
    """`params` go to the models that have them."""
    sides: dict[Role, Library] = {
        "solid": _substance(solid, solids, "solid"),
        "liquid": _substance(liquid, liquids, "liquid"),
    }
    models, degrees = all_models(), celsius(temperature)
    params = {name.lower().replace("-", "_"): value for name, value in (params or {}).items()}
    for name in params:
        check_choice("parameter", name, dict.fromkeys(parameter for model in models for parameter in model.parameters))

    def lacking(column: str, model: Model) -> str:
        gaps = {role: _gaps(sides[role], inputs_of(column, role, model)) for role in ROLES}
        if gaps["solid"] and gaps["solid"] == gaps["liquid"]:
            return f"both lack {', '.join(gaps['solid'])}"
        return "; ".join(f"the {role} lacks {', '.join(columns)}" for role, columns in gaps.items() if columns)

    def screened(columns: list[str], **options: Any) -> pl.DataFrame:
        frame = pl.DataFrame(matrix(*sides.values(), columns=columns, temperature=degrees, **options))
        return frame.with_columns(pl.col(pl.Categorical).cast(pl.String))

    pair = screened([*ROLES, *(column for column in GEOMETRY if not lacking(column, models[0]))])
    rows, missing = [], defaultdict[str, list[str]](list)
    for model in models:
        if gaps := lacking("contact_angle", model):
            missing[gaps].append(model.name)
            continue
        with warnings.catch_warnings():
            # These are told below, once for all the models.
            warnings.filterwarnings("ignore", ".*(outside the domain|cannot follow temperature)", ScreenWarning)
            settings = {name: value for name, value in params.items() if name in model.parameters}
            row = screened(list(MODELLED), model=model.name, params=settings)
        if row["contact_angle"].has_nulls():
            missing["the pair is outside the domain"].append(model.name)
        else:
            rows.append(
                row.select(pl.lit(model.name).alias("model"), pl.all(), typical_error=pl.lit(str(model.errors)))
            )
    reasons = [f"Not {', '.join(names)}: {reason}." for reason, names in missing.items()]
    if not rows:
        raise InputError("\n".join(["No model applies to this pair. Add what one of them needs.", *reasons]))
    table = pl.concat(rows)
    _tell_limits([model for model in models if model.name in table["model"]], sides["solid"], degrees)
    return SideBySide(pair, table, reasons)


def _substance(name: str, source: Any, role: Role) -> Library:
    """A library of one row."""
    directory = Directory(*(map(builtin, _BUILT_IN[role]) if source is None else [read_library(source)]))
    if is_typed_substance(name) and not directory.home(name):
        return read_library(name)
    library, row = directory.row(name, list(UNITS))
    if library is not directory.libraries[0]:
        notice(f"{name} is not in {directory.libraries[0]._label}, so it was taken from {library._label}.")
    require_clean(library, HANSEN)
    return Library(library.table[row], library._label, library._unreadable)


def _gaps(substance: Library, inputs: Inputs) -> list[str]:
    """The columns that the nearest set of inputs lacks."""
    known = {column.name for column in substance.table if column.count()}
    gaps = [[column for column in columns if column not in known] for columns in inputs]
    return min(gaps, key=len, default=[])


def _tell_limits(models: list[Model], solid: Library, temperature: float) -> None:
    if temperature != ROOM_TEMPERATURE and (fixed := [model.name for model in models if not model.follows_temperature]):
        notice(f"For room temperature, as these models cannot follow another: {', '.join(fixed)}.")
    if Phase(solid.table, "solid").values("melting_point")[0] < temperature:
        suited = ", ".join(model.name for model in models if model.suits_two_liquids) or "none of these"
        notice(f"Both are liquid, so only the interfacial tension applies, and only if they do not mix. Use {suited}.")
