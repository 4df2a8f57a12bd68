"""Whatever the bytes, the reader returns a sound library or raises a ScreenError."""

import io
import random

import polars as pl
import pytest

from screen import ScreenError, read_library
from screen._reading.formats.limits import MAX_CELL_CHARACTERS, MAX_COLUMNS, MAX_FILE_BYTES, MAX_LINE_BYTES, MAX_ROWS
from screen._substances.columns import UNITS

PIECES = [
    *(bytes([byte]) for byte in b"\",;\t\n\r\0 |'=-.<>{}[]\xff\xe4"),
    *(text.encode() for text in ("dD", "δP", "H", "name", "CAS", "R0", "(K)", "1,234", "inf", "liquid", "\ufeff", "²")),
]


def as_bytes(table, extension):
    if extension == "hsdx":
        rows = ("".join(f"<{key}>{cell}</{key}>" for key, cell in row.items()) for row in table.to_dicts())
        return f"<HSP_Data>{''.join(f'<Chemical>{row}</Chemical>' for row in rows)}</HSP_Data>".encode()
    if extension == "tsv":
        return table.write_csv(separator="\t", include_header=False).encode()
    file = io.BytesIO()
    getattr(table, {"xlsx": "write_excel", "arrow": "write_ipc"}.get(extension, f"write_{extension}"))(file)
    return file.getvalue()


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 6)):
        start = chance.randrange(len(data) + 1)
        piece = chance.choice([chance.choice(PIECES), chance.choice(PIECES), chance.randbytes(2), b""])
        data[start : start + chance.choice([0, len(piece), len(piece), 9])] = piece
    return bytes(data[: chance.choice([None, None, None, chance.randrange(len(data) + 1)])])


@pytest.mark.parametrize("extension", ["csv", "tsv", "json", "ndjson", "hsdx", "xlsx", "parquet", "arrow"])
def test_damaged_files(extension, clean, save):
    chance = random.Random(extension)
    original = as_bytes(clean.with_columns(cas=pl.lit("67-64-1"), bp=56.0), extension)
    assert len(read_library(save(original, f"table.{extension}"))) == 3
    for _ in range(60):
        try:
            table = read_library(save(damaged(original, chance), f"table.{extension}")).table
        except ScreenError as error:
            assert f"table.{extension}" in str(error)
            continue
        assert table["name"].dtype == pl.String
        assert not table["name"].has_nulls()
        assert all(column.is_finite().all() for column in table if column.name in UNITS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: "name,dD\n" + "x" * (MAX_CELL_CHARACTERS + 1) + ",15\n", "row 2, column 'name' holds a cell beyond"),
        (lambda: "name,dD\n" + "x" * 200_000 + ",15\n", "row 2 holds a cell beyond"),
        (lambda: "name\n" + "x" * 2 * MAX_LINE_BYTES, "line 2 is beyond the limit"),
        (lambda: "name,dD,dP,dH" + ",c" * MAX_COLUMNS, "columns are beyond the limit"),
        (lambda: "name\n" + "a\n" * (MAX_ROWS + 1), "rows .* are beyond the limit"),
        (lambda: "".join(f'{{"key{n}": 1}}' for n in range(MAX_COLUMNS + 1)), "columns are beyond the limit"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls workbook"),
    ],
)
def test_input_beyond_the_limits_is_refused(content, message, save):
    with pytest.raises(ScreenError, match=message):
        read_library(save(content()))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(ScreenError, match="beyond the limit of 512 MiB"):
        read_library(tmp_path / "huge.csv")
