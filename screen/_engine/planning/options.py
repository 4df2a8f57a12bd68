"""The options of a screen."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np

from screen._engine.planning.conditions import Where
from screen._engine.planning.ledger import Ledger
from screen._models.model import Model, Params

Names = str | Sequence[str] | None

USUAL_LIQUIDS = "builtin:common"
USUAL_SOLIDS = "builtin:materials"


class Options(TypedDict, total=False):
    """The keywords that every kind of screen takes; `matrix` describes them."""

    model: str
    params: Params | None
    columns: Sequence[str] | None
    where: Where
    temperature: float | str
    precision: int
    threads: int | None
    solid: Names
    liquid: Names
    exclude: Names
    max_hazard: str | None
    mixes_with: Names
    tests: Any


@dataclass(frozen=True)
class Physics:
    """Everything but the substances that decides a number."""

    model: Model
    params: Params
    temperature: float
    dtype: type[np.floating[Any]]
    tests: Ledger | None = None
