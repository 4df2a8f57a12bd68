"""The ends of the range that should hold a measured angle: cos θ, give or take the model's margin."""

import numpy as np

from screen._engine.pairs.sides import Side
from screen._engine.planning.columns import ANGLE_RANGE
from screen._models.accuracy import cosine_margins
from screen._models.phase import Array


def margins(solids: Side) -> Array:
    return cosine_margins(solids.physics.model.errors, solids).astype(solids.physics.dtype)


def turn_into_end(column: str, margin: Array, wetting_index: Array) -> None:
    """In place. The margin goes on before the clipping, so a liquid that spreads with room to spare gets 0° to 0°."""
    wetting_index[np.isinf(wetting_index)] = np.nan
    wetting_index += margin if column == ANGLE_RANGE[0] else -margin
    np.degrees(np.arccos(np.clip(wetting_index, -1, 1, out=wetting_index), out=wetting_index), out=wetting_index)
