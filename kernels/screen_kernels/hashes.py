"""Whether any of many hashes occurs twice, in a fraction of the time that sorting them takes."""

import numpy as np

from screen_kernels.compiler import Array, lean_kernel


@lean_kernel
def enter_hashes(table: Array, hashes: Array) -> bool:
    """Add to an open-addressed table of zeros whose size is a power of two. Stops, giving True, at a repeat."""
    last = np.uint64(len(table) - 1)
    for value in hashes:
        mark, slot = value | np.uint64(1), (value >> np.uint64(1)) & last
        while table[slot] != 0:
            if table[slot] == mark:
                return True
            slot = (slot + np.uint64(1)) & last
        table[slot] = mark
    return False
