"""Hand the engine's arrays to Arrow and Polars."""

import numpy as np
import polars as pl
import pyarrow as pa

from screen._engine.pairs.sides import Side
from screen._models.phase import Array
from screen._substances.verdicts import EVIDENCE, NO_GRADE, VERDICTS


def as_arrow(values: Array, valid: Array | None = None) -> pa.Array:
    """Without a copy, and without pyarrow.array, which imports pandas."""
    bitmap = None if valid is None else pa.py_buffer(np.packbits(valid, bitorder="little"))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [bitmap, pa.py_buffer(values)])


def portable(column: pl.Series) -> pl.Series:
    """Arrow has no 128-bit integers."""
    return column.cast(pl.String) if column.dtype in (pl.Int128, pl.UInt128) else column


def as_series(values: Array, valid: Array | None) -> pl.Series:
    return pl.Series(values if valid is None else as_arrow(values, valid))


def name_codes(side: Side, used: slice | Array = slice(None)) -> tuple[Array, pa.Array]:
    """The distinct names of some substances, and for each of those its place among them."""
    names = side.table["name"][used].to_arrow().cast(pa.string()).dictionary_encode()
    codes = np.empty(len(side), np.int32)
    codes[used] = np.frombuffer(names.indices.buffers()[1] or b"", np.int32, len(names))
    return codes, names.dictionary


def coded_words(column: str, grades: Array) -> pa.Array:
    codes, words = (grades >> 2, VERDICTS) if column == "verdict" else (grades & 3, EVIDENCE)
    valid = None
    if len(grades) and grades.max() == NO_GRADE:
        valid = grades < NO_GRADE
        codes *= valid
    return pa.DictionaryArray.from_arrays(
        as_arrow(codes, valid), pl.Series(words).to_arrow().cast(pa.string()), safe=False
    )
