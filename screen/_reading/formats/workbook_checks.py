"""Measure a workbook before it is loaded.

The loader unpacks shared text into every cell that uses it, and holds the whole rectangle out to the farthest cell,
so a file of a few kilobytes can ask for more memory than there is.
"""

import io
import re
import zipfile
from collections.abc import Iterator

import polars as pl

from screen._reading.formats.limits import (
    MAX_LINE_BYTES,
    MAX_SHEET_CELLS,
    MAX_UNPACKED_BYTES,
    MIB,
    USE_PARQUET,
    check_columns,
)
from screen._runtime.errors import counted, some
from screen._substances.reading import Reading

# Tables of numbers pack about tenfold.
_MAX_PACKING = 100
_ALWAYS_ALLOWED_BYTES = 16 * MIB
_SHORT_TEXT_BYTES = 100  # repeats of text this short are not worth counting

_PREFIX = r"(?:[A-Za-z0-9]+:)?"
_FILLED_CELL = rf"<{_PREFIX}c(?:\s[^>]*[^/>])?>"
_REFERENCE = r"""\sr\s*=\s*["']([A-Za-z]+[0-9]+)"""
_SHARED_TEXT = rf"""\st=["']s["'][^>]*>\s*<{_PREFIX}v>[0-9]+"""
_UNCALCULATED = rf"</{_PREFIX}f>(?:<{_PREFIX}v\s*/>|<{_PREFIX}v></{_PREFIX}v>)?</{_PREFIX}c>"


def check_workbook(data: bytes, reading: Reading) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if not any(member.filename.lower().endswith("workbook.xml") for member in members):
            raise reading.error(
                "this is a zip archive but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV."
            )
        # zipfile stops at the size that a member declares, and then fails its checksum.
        unpacked = sum(member.file_size for member in members)
        if unpacked > min(MAX_UNPACKED_BYTES, _ALWAYS_ALLOWED_BYTES + _MAX_PACKING * len(data)):
            raise _too_large(unpacked, reading)
        parts = [member for member in members if member.filename.lower().endswith((".xml", ".rels"))]
        shared = [member for member in parts if member.filename.lower().endswith("sharedstrings.xml")]
        lengths = _shared_text_lengths(archive, shared[0], reading) if shared else pl.Series(dtype=pl.Int64)
        cells = 0
        for member in parts:
            if member not in shared:
                sheet_cells, text_bytes = _measure(_pieces(archive, member, "row", reading), lengths, reading)
                cells, unpacked = cells + sheet_cells, unpacked + text_bytes
    if unpacked > MAX_UNPACKED_BYTES:
        raise _too_large(unpacked, reading)
    _check_span(cells, reading)


def _check_span(cells: int, reading: Reading) -> None:
    if cells > MAX_SHEET_CELLS:
        raise reading.error(
            f"its sheets span more than the limit of {MAX_SHEET_CELLS:,} cells. "
            "Delete any stray cell far from the table, or save the table as CSV or Parquet."
        )


def _too_large(size: int, reading: Reading) -> Exception:
    limit = f"{MAX_UNPACKED_BYTES // MIB:,} MiB" if size > MAX_UNPACKED_BYTES else f"{_MAX_PACKING} times its size"
    return reading.error(f"the workbook unpacks to {size // MIB:,} MiB, beyond the limit of {limit}. {USE_PARQUET}")


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo, element: str, reading: Reading) -> Iterator[pl.Series]:
    """The XML in pieces that end with an `element`, each as a Series of one string for Polars' fast patterns."""
    ending = f"{element}>".encode()
    rest = b""
    with archive.open(member) as file:
        while block := file.read(MAX_LINE_BYTES):
            rest += block
            if b"<!ENTITY" in rest:
                raise reading.error("it declares XML entities, which are not read. Save it again from a spreadsheet.")
            cut = rest.rfind(ending) + len(ending) if ending in rest else rest.rfind(b">") + 1
            if len(rest) - cut > MAX_LINE_BYTES:
                raise reading.error(f"a cell is beyond the limit of {MAX_LINE_BYTES // MIB} MiB. Shorten it.")
            yield pl.Series([rest[:cut].decode(errors="replace")])
            rest = rest[cut:]


def _all(piece: pl.Series, pattern: str) -> pl.Series:
    return piece.str.extract_all(pattern)[0]


def _shared_text_lengths(archive: zipfile.ZipFile, member: zipfile.ZipInfo, reading: Reading) -> pl.Series:
    lengths = [pl.Series(dtype=pl.Int64)]
    for piece in _pieces(archive, member, "si", reading):
        # The loader reserves room for as many strings as are declared.
        if (declared := re.search(r"""uniqueCount=["']([0-9]+)""", piece[0][:2000])) and int(
            declared[1]
        ) > MAX_SHEET_CELLS:
            raise _too_large(int(declared[1]), reading)
        entries = _all(piece, rf"(?s)<{_PREFIX}si\s*/>|<{_PREFIX}si>.*?</{_PREFIX}si>")
        lengths.append(entries.str.len_bytes().cast(pl.Int64))
    return pl.concat(lengths)


def _measure(pieces: Iterator[pl.Series], shared_lengths: pl.Series, reading: Reading) -> tuple[int, int]:
    """The cells in a sheet's rectangle, and the bytes of shared text that they repeat."""
    rows = columns = text_bytes = 0
    longest_shared = _largest(shared_lengths)
    for piece in pieces:
        tags = _all(piece, _FILLED_CELL)
        if tags.is_empty():
            continue
        references = tags.str.extract(_REFERENCE).str.to_uppercase()
        if references.has_nulls():
            # Without references, cells follow one another, and so do rows.
            in_rows = piece.str.split("row>")[0].str.count_matches(rf"<{_PREFIX}c[\s>/]")
            numbered = _all(piece, r"""row\s[^>]*?\br=["'][0-9]+""").str.extract(r"([0-9]+)$")
            rows, columns = max(rows + len(in_rows), _largest(numbered)), max(columns, _largest(in_rows))
        rows = max(rows, _largest(references.str.strip_chars_start("ABCDEFGHIJKLMNOPQRSTUVWXYZ")))
        columns = max(
            [columns, *map(_column_number, references.str.strip_chars_end("0123456789").drop_nulls().unique())]
        )
        check_columns(columns, reading)
        _check_span(rows * columns, reading)
        if longest_shared > _SHORT_TEXT_BYTES:
            used = _all(piece, _SHARED_TEXT).str.extract(r"([0-9]+)$").cast(pl.Int64, strict=False)
            text_bytes += int(shared_lengths.gather(used.filter(used < len(shared_lengths))).sum())
        _report_lost_values(piece, tags, references, reading)
    return rows * columns, text_bytes


def _report_lost_values(piece: pl.Series, tags: pl.Series, references: pl.Series, reading: Reading) -> None:
    """The loader shows both kinds of cell as empty."""
    if failed := references.filter(tags.str.contains(r"""\st=["']e["']""")).drop_nulls().to_list():
        where = f"{counted(len(failed), 'cell')} of the workbook ({some(failed)})"
        reading.note("errors", f"an error such as #DIV/0! counts as empty in {where}.")
    if piece.str.contains(_UNCALCULATED)[0]:
        reading.note("formulas", "formulas with no stored result count as empty. Open the workbook and save it again.")


def _largest(numbers: pl.Series) -> int:
    return int(numbers.cast(pl.Float64).clip(upper_bound=1e18).max() or 0)  # type: ignore[arg-type]


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters[:8])))
