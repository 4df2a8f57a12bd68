"""The names of result columns, and the checks that the libraries can supply them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from screen._models.model import Inputs, Model
from screen._models.phase import ROLES, Role
from screen._models.registry import all_models
from screen._reading.stream import LibraryStream
from screen._runtime.errors import InputError, suggestion
from screen._substances.columns import ATTACK, HANSEN, UNITS
from screen._substances.estimator.marks import pointer_to_estimate

GEOMETRIC = ("ra", "red", "chi", "vector_angle")
MODELLED = ("interfacial_tension", "wetting_index", "contact_angle", "work_of_adhesion", "spreading")
ANGLE_RANGE = ("contact_angle_low", "contact_angle_high")
ANGLES = ("contact_angle", *ANGLE_RANGE)
TENSIONS = ("solid_tension", "liquid_tension")
WORDS = ("verdict", "evidence")
JUDGED = (*WORDS, "dissolves_at")
# What the rankings by verdict go by. These are computed like columns, but never shown.
VERDICT_SCORES = ("solvency", "resistance")
FIXED = (
    "solid",
    "liquid",
    "solid_row",
    "liquid_row",
    *GEOMETRIC,
    *TENSIONS,
    *MODELLED,
    *ANGLE_RANGE,
    *JUDGED,
    "attack_red",
)

# Library columns that say what kind of substance a row is, and under which name it is on record.
NATURE = ("kind", "estimated", "estimate_note", "records_of", "cas")

_UNITS = {
    "ra": "MPa^0.5",
    "dissolves_at": "°C",
    **dict.fromkeys((*TENSIONS, "interfacial_tension"), "mN/m"),
    **dict.fromkeys((*ANGLES, "vector_angle"), "°"),
    **dict.fromkeys(("work_of_adhesion", "spreading"), "mJ/m²"),
}


class Carried(NamedTuple):
    """A library's column in the result."""

    role: Role
    column: str


def carried_columns(streams: Mapping[Role, LibraryStream]) -> dict[str, Carried]:
    """Result name → library column. A name that is taken gets an underscore."""
    carried = {role: Carried(role, "name") for role in ROLES}
    names: dict[str, Carried] = {str(role): column for role, column in carried.items()}
    for role, stream in streams.items():
        for column in sorted(stream.schema, key=lambda column: f"{role}_{column}" in FIXED):
            name = f"{role}_{column}"
            while name in FIXED or name in names:
                name += "_"
            names[name] = Carried(role, column)
    return names


def result_units(columns: Iterable[str]) -> dict[str, str]:
    """The unit of each of these result columns that has one."""
    units = {column: _UNITS.get(column) or UNITS.get(column.partition("_")[2]) for column in columns}
    return {column: unit for column, unit in units.items() if unit}


def role_of(column: str) -> Role | None:
    """The side on which a result column alone depends, if there is one."""
    return next((role for role in ROLES if column.partition("_")[0] == role), None)


def column_list(columns: str | Iterable[str]) -> list[str]:
    if not isinstance(columns, Iterable):
        raise InputError(f"columns must be a list of names, such as ['liquid', 'ra'], not {columns!r}.")
    names = [name.strip() for name in columns.split(",") if name.strip()] if isinstance(columns, str) else list(columns)
    if not all(isinstance(name, str) for name in names):
        raise InputError("columns must be a list of names, such as ['liquid', 'ra'].")
    if not names:
        raise InputError("The list of columns is empty. Name at least one, such as liquid,ra.")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"The column {repeated[0]!r} is asked for twice. Name it once.")
    return names


def check_known(columns: Iterable[str], carried: Mapping[str, Carried], place: str) -> None:
    for column in columns:
        if column not in FIXED and column not in carried:
            raise InputError(
                f"Unknown column {column!r} in {place}.{suggestion(str(column), [*FIXED, *carried])} Choose from "
                f"{', '.join(FIXED)}, or solid_X and liquid_X for a column X of a library."
            )


def inputs_of(column: str, role: Role, model: Model) -> Inputs:
    """The library columns that a result column needs from one side; nothing if it needs none."""
    if column in GEOMETRIC:
        further = {("red", "solid"): ("radius",), ("chi", "liquid"): ("molar_volume",)}
        return (HANSEN + further.get((column, role), ()),)
    if column in (*WORDS, *VERDICT_SCORES, "attack_red"):
        return (HANSEN,) if role == "liquid" else ()
    return model.inputs(role) if column in (*MODELLED, *ANGLE_RANGE, f"{role}_tension") else ()


def optional_inputs_of(column: str, role: Role, model: Model) -> tuple[str, ...]:
    if column in GEOMETRIC:
        return ("expansion",)
    if column in (*JUDGED, *VERDICT_SCORES, "attack_red"):
        return (*HANSEN, "expansion", *NATURE, *(("radius", "basis", *ATTACK) if role == "solid" else ()))
    return model.optional_inputs if inputs_of(column, role, model) else ()


def supplies(stream: LibraryStream, inputs: Inputs) -> bool:
    return not inputs or any(all(column in stream.schema for column in columns) for columns in inputs)


def can_judge(solids: LibraryStream, liquids: LibraryStream) -> bool:
    """Whether the libraries have the columns from which a verdict can come."""
    has_spheres = supplies(solids, ((*HANSEN, "radius"), (*HANSEN, "estimated"), ("attack_radius",)))
    return has_spheres and supplies(liquids, (HANSEN,))


def check_inputs(columns: Sequence[str], streams: Mapping[Role, LibraryStream], model: Model) -> None:
    for column in columns:
        if column in ANGLE_RANGE and model.errors.cosine_margin is None:
            raise InputError(
                f"Too few measured angles test the model {model.name} to give {column}. "
                "Leave it out, or use another model, such as hansen-split."
            )
        for role, stream in streams.items():
            inputs = inputs_of(column, role, model)
            if supplies(stream, inputs):
                continue
            missing = " or ".join(", ".join(name for name in wanted if name not in stream.schema) for wanted in inputs)
            if "delta_d" in missing and (pointer := pointer_to_estimate(stream.label, stream.schema)):
                raise InputError(f"{stream.label} has no Hansen parameters.{pointer}")
            is_modelled = column in (*MODELLED, *TENSIONS)
            user = f"the model {model.name}" if is_modelled else column
            remedy = _other_models(streams) if is_modelled else ""
            raise InputError(
                f"{stream.label} lacks what {user} needs of each {role}: {missing}. Add what is missing; "
                f"`hsp-screen library` shows how a file was read, and its --map renames a column.{remedy}"
            )


def _other_models(streams: Mapping[Role, LibraryStream]) -> str:
    working = [
        model.name for model in all_models() if all(supplies(streams[role], model.inputs(role)) for role in ROLES)
    ]
    return f" Models that would work: {', '.join(working)}." if working else " No model works on these columns."
