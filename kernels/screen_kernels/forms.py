"""Pair functions that several models and result columns share.

A pair function takes a tuple of the solid's terms and a tuple of the liquid's. Plain arithmetic also works on lanes
and intervals, so the index scores a pair, and bounds a box, with the very code that fills a grid.
"""

from typing import Any

from screen_kernels.arithmetic import multiply_add, root, square, square_add
from screen_kernels.compiler import helper
from screen_kernels.vector_math import angle

Terms = tuple[Any, ...]


@helper
def squared_distance(solid: Terms, liquid: Terms) -> Any:
    x, y, z = solid[0] - liquid[0], solid[1] - liquid[1], solid[2] - liquid[2]
    return square_add(z, square_add(y, square(x)))


@helper
def distance(solid: Terms, liquid: Terms) -> Any:
    return root(squared_distance(solid, liquid))


@helper
def distance_over_radius(solid: Terms, liquid: Terms) -> Any:
    return distance(solid, liquid) / solid[3]


@helper
def weighted_squared_distance(solid: Terms, liquid: Terms) -> Any:
    return squared_distance(solid, liquid) * liquid[3]


@helper
def squared_distance_in_radii(solid: Terms, liquid: Terms) -> Any:
    """The solid's fourth term is 1/radius²."""
    return squared_distance(solid, liquid) * solid[3]


@helper
def affine(solid: Terms, liquid: Terms) -> Any:
    """An inner product of four terms, plus the liquid's fifth."""
    total = multiply_add(solid[1], liquid[1], multiply_add(solid[0], liquid[0], liquid[4]))
    return multiply_add(solid[3], liquid[3], multiply_add(solid[2], liquid[2], total))


@helper
def angle_of_affine(solid: Terms, liquid: Terms) -> Any:
    return angle(affine(solid, liquid))
