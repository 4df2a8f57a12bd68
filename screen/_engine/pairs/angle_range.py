"""The ends of the range that should hold a measured angle: cos θ, give or take the model's margin."""

import numpy as np

from screen._engine.planning.columns import ANGLE_RANGE
from screen._models.model import Model
from screen._models.phase import Array


def turn_into_end(column: str, model: Model, wetting_index: Array) -> None:
    """In place. The margin goes on before the clipping, so a liquid that spreads with room to spare gets 0° to 0°."""
    margin = model.errors.cosine_margin or np.nan
    wetting_index[np.isinf(wetting_index)] = np.nan
    wetting_index += margin if column == ANGLE_RANGE[0] else -margin
    np.degrees(np.arccos(np.clip(wetting_index, -1, 1, out=wetting_index), out=wetting_index), out=wetting_index)
