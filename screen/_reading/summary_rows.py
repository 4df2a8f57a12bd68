"""Rows of means and spreads, which a spreadsheet sets among the measurements that they sum up."""

from itertools import groupby

import polars as pl

from screen._reading.headers.spellings import SURE, meaning_of
from screen._reading.raw_table import RawTable
from screen._reading.values.cells import as_text
from screen._reading.values.computed_rows import computed_rows
from screen._reading.values.numbers import is_number
from screen._runtime.errors import counted, quoted, some
from screen._substances.library import TEXT_TYPES
from screen._substances.reading import Reading

_MEAN = r"means?|averages?|avg|median|mittelwert|moyenne|promedio|x̄"
_SPREAD = (
    r"s\.?\s?d|st(?:an)?d?(?:ard)?[.\s_]*(?:dev(?:iation)?|err(?:or)?)(?:\.[sp])?|variance|rsd|stabw"
    r"|standardabweichung|[ée]cart[\s-]type|deviation|desviaci[oó]n|±|95\s?%\s?ci"
)
# These also name samples, liquids or results, so they count only next to a mean or a spread.
_DOUBTFUL = r"n|std|count|min(?:imum)?|max(?:imum)?|range|se|sem|cv|ci|var|err(?:or)?|σ|sum|total|ave?|m[eé]dia|dev|mw"
_KINDS = {
    # "Film A mean" and "Mean (n = 5)" are means, but "SD 30" and "PE-SD" may well be samples.
    "mean": rf"(?:.*[\s_(])?(?:{_MEAN})(?:\s*(?:[±(\[]|\+/?-|of\b).*|[\s_](?:value|angle|ca|θ|[a-z0-9])|\W*)",
    "spread": rf"(?:.*[\s_(])?(?:{_SPREAD})(?:\s*[(\[].*|\W*)",
    "doubtful": rf"%?\s?(?:{_DOUBTFUL})(?:\s*[(\[].*|\W*)",
}


def drop_summary_rows(raw: RawTable, reading: Reading) -> None:
    """Means stay where they are all that a sheet gives for a sample."""
    found = _labels(raw)
    dropped: list[int] = []
    for _, run in groupby(enumerate(sorted(found)), lambda pair: pair[1] - pair[0]):
        rows = [row for _, row in run]
        is_a_total = rows[-1] == raw.table.height - 1 and found[rows[-1]][1].lower().startswith(("total", "sum"))
        if is_a_total or any(found[row][0] != "doubtful" for row in rows):
            dropped += rows
    if dropped:
        measured = _first_cells(raw.table, set(dropped))
        dropped = [
            row for row in dropped if found[row][0] != "mean" or _sums_up(raw.table[row, 0], found[row][1], measured)
        ]
    unlabelled = computed_rows(raw.table) | _rows_of_tensions(raw.table)
    found = {row: ("", label) for row, label in unlabelled.items()} | found
    if not (dropped := sorted({*dropped, *unlabelled})):
        return
    listed = some([f"row {raw.row_number(row)} ({quoted(found[row][1])})" for row in dropped], shown=4)
    reading.note("summary", f"left out {counted(len(dropped), 'summary row')}: {listed}.")
    kept = pl.repeat(True, raw.table.height, eager=True).scatter(dropped, False)
    raw.table, raw.row_numbers = raw.table.filter(kept), pl.Series(raw.shown_rows).filter(kept)


def _rows_of_tensions(table: pl.DataFrame) -> dict[int, str]:
    """The liquids' tensions below their names, or the solids' energies below their angles."""
    first = as_text(table.to_series())
    worded = first.filter(first.str.contains(r"(?i)tension|energy|sfe|γ|gamma|m[nj] ?/ ?m"))
    meanings = {cell: meaning for cell in worded.unique() if (meaning := meaning_of(cell))}
    headed = [
        cell
        for cell, meaning in meanings.items()
        if meaning.column != "name" and (meaning.certainty == SURE or meaning.unit)
    ]
    return {row: first[row] for row in first.is_in(headed).arg_true()}


def _labels(raw: RawTable) -> dict[int, tuple[str, str]]:
    """For each row that is labelled with such a word: the kind, and the word."""
    found: dict[int, tuple[str, str]] = {}
    texts = [column for column in raw.table[:, :-1] if column.dtype in TEXT_TYPES]
    for kind, pattern in _KINDS.items():
        for cells in map(as_text, texts):
            rows = cells.str.contains(f"(?i)^(?:{pattern})$").arg_true()
            # A remark such as "mean of three" may stand beside a measurement, and what every row says marks none.
            if len(rows) < len(cells):
                for row in rows:
                    if _is_label(raw.table, cells.name, row):
                        found.setdefault(row, (kind, cells[row]))
    return found


def _is_label(table: pl.DataFrame, column: str, row: int) -> bool:
    """A label comes first, or at least before a number."""
    place = table.columns.index(column)
    return place == 0 or any(is_number(str(cell)) for cell in table.row(row)[place + 1 :])


def _first_cells(table: pl.DataFrame, summaries: set[int]) -> set[object]:
    """Those of the rows of measurements, where a sheet names its samples."""
    others = (cells for row, cells in enumerate(table.iter_rows()) if row not in summaries)
    return {str(cells[0]) for cells in others if len(cells) - cells.count(None) > 1}


def _sums_up(first_cell: object, label: str, measured: set[object]) -> bool:
    """Whether a row of means has measurements to stand for. It has none if it names a sample of its own."""
    return bool(measured) and (first_cell in (None, label) or str(first_cell) in measured)
