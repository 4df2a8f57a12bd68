"""CSV in UTF-8, in which no text is a formula."""

import io
from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from screen._reading.formats.formula_guard import guard_formulas
from screen._writing.batches import as_plain_frame


def write_batches(stream: Any, batches: Iterable[pl.DataFrame], metadata: Mapping[str, str] | None = None) -> None:
    for number, batch in enumerate(batches):
        frame = as_plain_frame(batch).with_columns(guard_formulas(pl.col(pl.String)))
        frame.columns = pl.DataFrame({"header": frame.columns}).select(guard_formulas(pl.first())).to_series().to_list()
        # Through a buffer, so that a full disk or a closed pipe raises Python's own errors.
        text = io.BytesIO()
        frame.write_csv(text, include_header=number == 0)
        stream.write(text.getbuffer())
