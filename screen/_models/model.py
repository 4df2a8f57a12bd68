"""What a model declares."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from screen._models.accuracy import Errors, errors_of
from screen._models.phase import Array, Phase, Role
from screen._runtime.errors import InputError, check_choice
from screen_kernels.forms import Terms
from screen_kernels.grids import PairFunction

Params = Mapping[str, Any]

# Sets of columns, any one of which is enough.
Inputs = tuple[tuple[str, ...], ...]


class Prepared(NamedTuple):
    """One side's terms, in float64. NaN marks a substance with a missing input or outside the model's domain."""

    tension: Array
    # For the model's pair function, which finds the tension appended unless `adhesion` is given.
    terms: tuple[Array, ...]
    # Up to four arrays whose inner product with the other side's is the work of adhesion.
    adhesion: tuple[Array, ...] = ()


def positive_number(given: Any) -> float:
    value = float(given)
    if isinstance(given, bool) or not 0 < value < math.inf:
        raise ValueError(given)
    return value


def _yes_or_no(given: Any) -> bool:
    return bool(("false", "true", "no", "yes", "0", "1", "off", "on").index(str(given).strip().lower()) % 2)


@dataclass(frozen=True)
class Parameter:
    default: Any
    meaning: str
    # Turns a value or its text into the setting, or raises ValueError.
    read: Callable[[Any], Any] = positive_number
    expects: str = "a number above 0"


def switch(meaning: str) -> Parameter:
    """A parameter that is off unless it is asked for."""
    return Parameter(False, meaning, _yes_or_no, "true or false")


@dataclass(frozen=True)
class Model:
    name: str
    summary: str
    source: str
    valid_range: str
    solid_inputs: Inputs
    liquid_inputs: Inputs
    prepare: Callable[[Phase, Params], Prepared]
    interfacial: PairFunction
    # Whether `prepare` gives `adhesion`, which makes wetting and adhesion cheaper.
    inner_product: bool = False
    # If a pair can be undefined although both sides' terms are not: how many are, given the solids' and the liquids'.
    count_undefined: Callable[[Terms, Terms], int] | None = None
    optional_inputs: tuple[str, ...] = ()
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    follows_temperature: bool = True
    suits_two_liquids: bool = False
    # For parameters that change the equation itself: gives the model that stands in under these settings.
    variant: Callable[["Model", Params], "Model"] | None = None

    @property
    def errors(self) -> Errors:
        return errors_of(self.name)

    def configured(self, params: Params | None) -> tuple["Model", dict[str, Any]]:
        """The model to run with these parameters, and every parameter's value."""
        settings = read_settings("model", self.name, self.parameters, params)
        return self.variant(self, settings) if self.variant else self, settings

    def inputs(self, role: Role) -> Inputs:
        return self.solid_inputs if role == "solid" else self.liquid_inputs


def read_settings(kind: str, owner: str, parameters: Mapping[str, Parameter], params: Params | None) -> dict[str, Any]:
    """Every parameter's value: the one given, checked, or else the default."""
    if params is not None and not isinstance(params, Mapping):
        raise InputError(f"params must map names to values, such as {{'tau': 0.026}}, not {params!r}.")
    settings = {name: parameter.default for name, parameter in parameters.items()}
    for spelled, given in (params or {}).items():
        name = str(spelled).strip().lower().replace("-", "_")
        if not parameters:
            raise InputError(f"The {kind} {owner} has no parameters. Leave out {spelled!r}.")
        check_choice(f"{owner} parameter", name, parameters)
        try:
            settings[name] = parameters[name].read(given)
        except (TypeError, ValueError):
            raise InputError(f"The parameter {name} needs {parameters[name].expects}, not {given!r}.") from None
    return settings


def spelled_inputs(inputs: Inputs) -> str:
    return "; or ".join(", ".join(columns) for columns in inputs)
