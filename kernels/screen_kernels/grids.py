"""The two loops that apply any pair function: over a grid, and over a list of pairs.

Each side is a tuple of arrays, one per term. Both loops return how many results are undefined (not finite).
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from screen_kernels.compiler import Array, Kernel, helper
from screen_kernels.forms import Terms
from screen_kernels.vector_math import angle

PairFunction = Callable[[Terms, Terms], Any]


class Loops(NamedTuple):
    grid: Kernel
    listed: Kernel


@intrinsic
def terms_at(typing: Any, arrays: Any, position: Any) -> Any:
    """One substance's terms as a tuple. There is no check for negative positions, which would stop vectorising."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        views = (builder.extract_value(values[0], term) for term in range(arrays.count))
        starts = (context.make_array(arrays.dtype)(context, builder, view).data for view in views)
        terms = [builder.load(builder.gep(start, [values[1]])) for start in starts]
        return context.make_tuple(builder, signature.return_type, terms)

    return types.UniTuple(arrays.dtype.dtype, arrays.count)(arrays, types.int64), emit


def _loops(pair: PairFunction, *sources: PairFunction) -> Loops:
    def grid(solids: Terms, liquids: Terms, out: Array) -> int:
        undefined = 0
        for i in range(out.shape[0]):
            solid, row = terms_at(solids, i), out[i]
            in_row = np.int32(0)
            for j in range(len(row)):
                value = pair(solid, terms_at(liquids, j))
                row[j] = value
                in_row = np.int32(in_row + (not abs(value) < np.float32(np.inf)))
            undefined += int(in_row)
        return undefined

    def listed(solids: Terms, liquids: Terms, solid_at: Array, liquid_at: Array, out: Array) -> int:
        undefined = 0
        for n in range(len(out)):
            value = pair(terms_at(solids, solid_at[n]), terms_at(liquids, liquid_at[n]))
            out[n] = value
            undefined += not abs(value) < np.float32(np.inf)
        return undefined

    return Loops(Kernel(grid, pair, *sources, allocates=False), Kernel(listed, pair, *sources, allocates=False))


@cache
def loops(pair: PairFunction) -> Loops:
    """The loops of a function decorated with `helper`."""
    return _loops(pair)


@cache
def young_loops(interfacial: PairFunction) -> dict[str, Loops]:
    """Loops for what follows from an interfacial tension. Each side's last term is its tension against air."""

    @helper
    def wetting_index(solid: Terms, liquid: Terms) -> Any:
        return (solid[-1] - interfacial(solid, liquid)) / liquid[-1]

    @helper
    def contact_angle(solid: Terms, liquid: Terms) -> Any:
        return angle((solid[-1] - interfacial(solid, liquid)) / liquid[-1])

    @helper
    def work_of_adhesion(solid: Terms, liquid: Terms) -> Any:
        return solid[-1] + liquid[-1] - interfacial(solid, liquid)

    @helper
    def spreading(solid: Terms, liquid: Terms) -> Any:
        return solid[-1] - liquid[-1] - interfacial(solid, liquid)

    pairs = (wetting_index, contact_angle, work_of_adhesion, spreading)
    return {pair.__name__: _loops(pair, interfacial) for pair in pairs}
