"""Every model of the registry against its NumPy twin in float32."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pytest

import screen
from bench.races import OURS
from bench.synthetic import library
from screen._models.registry import MODEL_NAMES
from tests.twins import TWINS, columns_of, contact_angle

SHAPE = (2_000, 10_000)
TWIN = "NumPy twin"


@pytest.mark.parametrize("who", [OURS, TWIN])
@pytest.mark.parametrize("model", MODEL_NAMES)
def test_model(model: str, who: str, measure: Any, sized: Callable[[int], int]) -> None:
    solids = library(sized(SHAPE[0]), 1, "solid", models=[model])
    liquids = library(sized(SHAPE[1]), 2, "liquid", models=[model])
    ours = partial(screen.matrix, solids, liquids, model=model, columns=["interfacial_tension", "contact_angle"])
    columns = columns_of(solids, np.float32), columns_of(liquids, np.float32)

    def twin() -> tuple[Any, Any]:
        tensions = TWINS[model](*columns)
        return tensions[2], contact_angle(*tensions)

    if who == OURS:
        np.testing.assert_allclose(ours()["contact_angle"], twin()[1].ravel(), rtol=0, atol=0.3)
    measure(f"model {model}", who, ours if who == OURS else twin)
