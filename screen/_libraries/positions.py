"""Names for rows that have none: `#0`, `#1` and so on, as `solid_row` and `liquid_row` count them."""

from functools import cache
from typing import Any

import polars as pl

_BLOCK = 1000
_VIEW_BYTES = 16
_LENGTH_BYTES = 4


def position_names(start: int, stop: int) -> pl.Series:
    if stop - start <= _BLOCK:
        return pl.Series("name", [f"#{position}" for position in range(start, stop)], pl.String)
    return _as_string_views(start, stop)


def _as_string_views(start: int, stop: int) -> pl.Series:
    """Lay the names out as Arrow holds short strings, a length and the bytes; formatting each is ten times slower."""
    import numpy as np
    import pyarrow as pa

    blocks = range(start // _BLOCK, -(-stop // _BLOCK))
    buffer = pa.allocate_buffer(len(blocks) * _BLOCK * _VIEW_BYTES)
    views = np.frombuffer(buffer, np.uint64).reshape(len(blocks), -1)
    for block, view in zip(blocks, views, strict=True):
        if block == 0:
            view[:] = _first_block()
        else:
            head = b"#%d" % block
            np.bitwise_or(np.frombuffer(_view(head, len(head) + 3) * _BLOCK, np.uint64), _endings(len(head)), out=view)
    names = pa.Array.from_buffers(pa.string_view(), len(blocks) * _BLOCK, [None, buffer])
    return pl.Series("name", names).slice(start % _BLOCK, stop - start)


def _view(text: bytes, length: int) -> bytes:
    return (length.to_bytes(_LENGTH_BYTES, "little") + text).ljust(_VIEW_BYTES, b"\0")


@cache
def _first_block() -> Any:
    return memoryview(b"".join(_view(b"#%d" % row, len(str(row)) + 1) for row in range(_BLOCK))).cast("Q")


@cache
def _endings(after: int) -> Any:
    """The last three digits of each name in a block, placed after a head of this length."""
    return memoryview(b"".join(_view(bytes(after) + b"%03d" % row, 0) for row in range(_BLOCK))).cast("Q")
