"""The two loops that apply any pair function: over a grid, and over a list of pairs.

Each side is a tuple of arrays, one per term. Both loops return whether any result is undefined (not finite).
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from screen_kernels.arithmetic import multiply_add
from screen_kernels.compiler import Array, Kernel, helper
from screen_kernels.forms import Terms
from screen_kernels.lanes import (
    LINE_BYTES,
    WIDTH,
    bit_count,
    finish_stores,
    load,
    select,
    store,
    store_past_cache,
)
from screen_kernels.vector_math import angle

PairFunction = Callable[[Terms, Terms], Any]

_BLOCK, _BURST = 1024, 128


class Loops(NamedTuple):
    grid: Kernel
    listed: Kernel
    # The pair function, then any that it calls from outside the kernels.
    functions: tuple[PairFunction, ...]


@intrinsic
def terms_at(typing: Any, arrays: Any, position: Any) -> Any:
    """One substance's terms as a tuple. There is no check for negative positions, which would stop vectorising."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        views = (builder.extract_value(values[0], term) for term in range(arrays.count))
        starts = (context.make_array(arrays.dtype)(context, builder, view).data for view in views)
        terms = [builder.load(builder.gep(start, [values[1]])) for start in starts]
        return context.make_tuple(builder, signature.return_type, terms)

    return types.UniTuple(arrays.dtype.dtype, arrays.count)(arrays, types.int64), emit


@intrinsic
def _burst_like(typing: Any, array: Any) -> Any:
    """Scratch on the stack, which LLVM knows to overlap nothing."""
    kind = types.Array(array.dtype, 1, "C")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        element, block = context.get_data_type(array.dtype), context.make_array(kind)(context, builder)
        start = cgutils.alloca_once(builder, element, _BURST)
        start.align, step = LINE_BYTES, context.get_abi_sizeof(element)
        sizes = [context.get_constant(types.intp, size) for size in (_BURST, step)]
        context.populate_array(block, data=start, shape=sizes[:1], strides=sizes[1:], itemsize=step, meminfo=None)
        return block._getvalue()

    return kind(array), emit


@helper
def _deliver(burst: Array, out: Array, start: int, past_cache: bool, zeros: Any) -> Any:
    """Copy a burst out. Lanes of zeros stay zero unless it holds something that is not finite."""
    for at in range(0, _BURST, WIDTH):
        values = load(burst, at)
        zeros = multiply_add(values, 0, zeros)
        if past_cache:
            store_past_cache(out, start + at, values)
        else:
            store(out, start + at, values)
    return zeros


def _loops(pair: PairFunction, *sources: PairFunction) -> Loops:
    def grid(solids: Terms, liquids: Terms, out: Array, past_cache: bool) -> bool:
        height, width = out.shape
        burst, undefined = _burst_like(out), False
        zeros = select(0, load(burst, 0), 0)
        # The liquids of one block stay in the nearest cache for all the solids.
        for block in range(0, width, _BLOCK):
            for i in range(height):
                solid, row = terms_at(solids, i), out[i]
                # Most of a row goes out in bursts of whole cache lines, short enough to drain during the next one.
                first = min(width, -np.int64(row.ctypes.data) % LINE_BYTES // out.itemsize)
                last = width - (width - first) % _BURST
                for left in range(first + block, min(first + block + _BLOCK, last), _BURST):
                    for j in range(_BURST):
                        burst[j] = pair(solid, terms_at(liquids, left + j))
                    zeros = _deliver(burst, row, left, past_cache, zeros)
                for end in range(0 if block else 1 if last == first else 2):
                    left = last if end else 0
                    ragged = row[left : width if end or last == first else first]
                    for j in range(len(ragged)):
                        ragged[j] = pair(solid, terms_at(liquids, left + j))
                        undefined |= not abs(ragged[j]) < np.float32(np.inf)
        finish_stores()
        return undefined or bit_count(zeros == 0) < WIDTH

    def listed(solids: Terms, liquids: Terms, solid_at: Array, liquid_at: Array, out: Array) -> bool:
        undefined = 0
        for n in range(len(out)):
            value = pair(terms_at(solids, solid_at[n]), terms_at(liquids, liquid_at[n]))
            out[n] = value
            undefined += not abs(value) < np.float32(np.inf)
        return undefined > 0

    functions = (pair, *sources)
    return Loops(Kernel(grid, *functions, allocates=False), Kernel(listed, *functions, allocates=False), functions)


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
