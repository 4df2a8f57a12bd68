"""Pair functions that predict what a liquid does to a solid.

A solid's terms are its own sphere (0 to 3); the sphere that bounds any effect (4 to 7), which may be the same; the RED
up to which it may dissolve (8); the two edges of the borderline, in radii of the second sphere (9, 10); whether it
resists beyond them (11); and whether it is estimated (12). A liquid's are its position, and whether it is estimated.
"""

from typing import Any

import numpy as np

from screen_kernels.compiler import helper
from screen_kernels.forms import Terms, distance_over_radius

# A grade is 4 × the verdict's number + the evidence's, in the order of `screen._substances.verdicts`.
NO_GRADE = 24
_GRADES = tuple(np.float32(4 * verdict + 2) for verdict in (0, 2, 3, 4, 5))

# A score is a distance times a power of two, which keeps every bit of it. Each verdict has its own band of exponents,
# which holds a narrow band for the user's tests, another for the records, and a wide one for predictions.
BAND_STARTS = (-124, -78, -62, -16, 30, 76)
NARROW_BAND, WIDE_BAND = 8, 30
NEAREST, FARTHEST = np.float32(2.0**-17), np.float32(2.0**13 - 1)
RESISTANCE_SCALES = tuple(np.float32(2.0 ** BAND_STARTS[verdict] / float(NEAREST)) for verdict in (0, 2, 3, 4, 5))
SOLVENCY_SCALES = tuple(np.float32(float(scale) * 4.0**NARROW_BAND) for scale in RESISTANCE_SCALES)


@helper
def _reach(solid: Terms, liquid: Terms) -> Any:
    return distance_over_radius((solid[4], solid[5], solid[6], solid[7]), liquid)


@helper
def _by_verdict(solid: Terms, red: Any, reach: Any, choices: Terms) -> Any:
    """The choice for dissolves, attacks, borderline, insoluble or resists."""
    dissolving = red <= solid[8]
    inside = choices[0] if dissolving else choices[1]
    outside = choices[4] if solid[11] > 0 else choices[3]
    doubtful = choices[2] if dissolving | (reach <= solid[10]) else outside
    return inside if reach <= solid[9] else doubtful


@helper
def _banded(distance: Any) -> Any:
    """NaN stays NaN."""
    raised = NEAREST if distance < NEAREST else distance
    return FARTHEST if raised > FARTHEST else raised


@helper
def grade(solid: Terms, liquid: Terms) -> Any:
    reach = _reach(solid, liquid)
    estimated = solid[12] if solid[12] > liquid[3] else liquid[3]
    found = _by_verdict(solid, distance_over_radius(solid, liquid), reach, _GRADES) + estimated
    return found if reach == reach else np.float32(NO_GRADE)


@helper
def solvency(solid: Terms, liquid: Terms) -> Any:
    """Lowest for the best solvent."""
    red = distance_over_radius(solid, liquid)
    return _banded(red) * _by_verdict(solid, red, _reach(solid, liquid), SOLVENCY_SCALES)


@helper
def resistance(solid: Terms, liquid: Terms) -> Any:
    """Highest for the most harmless liquid."""
    reach = _reach(solid, liquid)
    return _banded(reach) * _by_verdict(solid, distance_over_radius(solid, liquid), reach, RESISTANCE_SCALES)
