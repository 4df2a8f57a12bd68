"""Names for rows that have none: `#0`, `#1` and so on, as `solid_row` and `liquid_row` count them."""

from functools import cache
from itertools import groupby
from types import SimpleNamespace

import polars as pl

_BLOCK = 1000  # names that differ only in their last three digits
_VIEW_BYTES = 16
_LENGTH_BYTES = 4


def position_names(start: int, stop: int) -> pl.Series:
    if stop - start <= _BLOCK:
        return pl.Series("name", [f"#{position}" for position in range(start, stop)], pl.String)
    return _as_string_views(range(start // _BLOCK, -(-stop // _BLOCK))).slice(start % _BLOCK, stop - start)


def _as_string_views(blocks: range) -> pl.Series:
    """Lay the names out as Arrow holds short strings, a length and the bytes: far faster than formatting each."""
    import numpy as np
    import pyarrow as pa

    buffer = pa.allocate_buffer(len(blocks) * _BLOCK * _VIEW_BYTES)
    views = np.frombuffer(buffer, f"V{_VIEW_BYTES}").reshape(len(blocks), _BLOCK)
    done = 0
    for length, same_length in groupby((b"#%d" % block for block in blocks), len):
        heads = b"".join(_view(head, length + 3) for head in same_length)
        part = views[done : done + len(heads) // _VIEW_BYTES]
        part[:] = np.frombuffer(heads, views.dtype)[:, None]
        words = part.view(np.uint64)
        words |= np.frombuffer(_endings(length), np.uint64)
        done += len(part)
    if blocks.start == 0:
        views[0] = np.frombuffer(_first_block(), views.dtype)
    names = pa.Array.from_buffers(pa.string_view(), views.size, [None, buffer])
    # Given the array itself, Polars would import pyarrow.compute.
    return pl.Series("name", SimpleNamespace(__arrow_c_array__=names.__arrow_c_array__))


def _view(text: bytes, length: int) -> bytes:
    return (length.to_bytes(_LENGTH_BYTES, "little") + text).ljust(_VIEW_BYTES, b"\0")


@cache
def _first_block() -> bytes:
    """These names have no leading zeros."""
    return b"".join(_view(b"#%d" % row, len(str(row)) + 1) for row in range(_BLOCK))


@cache
def _endings(after: int) -> bytes:
    """The last three digits of each name in a block, placed after a head of this length."""
    return b"".join(_view(bytes(after) + b"%03d" % row, 0) for row in range(_BLOCK))
