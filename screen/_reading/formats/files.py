"""Open a file or URL, tell its format from its content, and hand it to the reader of that format."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from screen._reading.formats.damage import refusing_damage
from screen._reading.formats.limits import MAX_FILE_BYTES, MIB, USE_PARQUET
from screen._reading.raw_table import RawTable
from screen._reading.typed_sources import near_source
from screen._runtime.errors import ScreenError, first_line
from screen._runtime.storage import is_url, locate
from screen._substances.reading import Reading

_PARQUET, _ARROW_FILE, _ARROW_STREAM, _ZIP = b"PAR1", b"ARROW1", b"\xff\xff\xff\xff", b"PK\x03\x04"
_SIGNATURE_BYTES = 8

_UNREAD_FORMATS = {
    _PARQUET: "Parquet, which cannot be read from a pipe. Save it as a file",
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password. Save it as a plain .xlsx or as CSV",
    b"%PDF-": "a PDF. Copy its table into a spreadsheet, and save that as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip. Unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Unpack it first",
}
_UNREAD_STRUCTURES = (".mol2", ".cdx", ".cdxml", ".pdb", ".xyz", ".cif")
_BINARY_EXTENSIONS = {".parquet": "Parquet", ".arrow": "Arrow", ".feather": "Arrow", ".xlsx": "a workbook"}


def read_file(path: str, reading: Reading) -> RawTable:
    if is_parquet(path, reading):
        from screen._reading.formats.parquet import ParquetFiles

        files = ParquetFiles(path, reading)
        return RawTable(files.read(0, files.rows, files.schema.names()))
    with _opened(path, reading) as file:
        signature = file.read(_SIGNATURE_BYTES)
        if signature.startswith((_ARROW_FILE, _ARROW_STREAM)):
            return _read_arrow(file, signature, reading)
        data = _read_within_limit(file, signature, reading)
    return _read_bytes(data, reading)


def is_parquet(path: str, reading: Reading) -> bool:
    if _is_folder(path, reading):
        return True
    # A pipe can be read only once.
    if not is_url(path) and not os.path.isfile(_local(path)):
        return False
    with _opened(path, reading) as file:
        return file.read(len(_PARQUET)) == _PARQUET


def _local(path: str) -> str:
    return os.path.abspath(os.path.expanduser(path))


def _is_folder(path: str, reading: Reading) -> bool:
    if not is_url(path):
        return bool(path) and os.path.isdir(_local(path))
    from pyarrow import fs

    filesystem, inside = locate(path)
    with refusing_damage("a URL", reading):
        return bool(filesystem.get_file_info(inside).type == fs.FileType.Directory)


@contextmanager
def _opened(path: str, reading: Reading) -> Iterator[IO[bytes]]:
    try:
        if is_url(path):
            filesystem, inside = locate(path)
            with filesystem.open_input_stream(inside, compression=None) as file:
                yield file
        else:
            with open(os.path.expanduser(path), "rb") as file:
                yield file
    except FileNotFoundError:
        raise reading.error(f"there is no such file.{near_source(path)}") from None
    except ScreenError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or first_line(error)
        raise reading.error(f"cannot be opened ({reason}). Check the path and its permissions.") from None


def _read_within_limit(file: IO[bytes], signature: bytes, reading: Reading) -> bytes:
    too_large = reading.error(f"the file is beyond the limit of {MAX_FILE_BYTES // MIB} MiB. {USE_PARQUET}")
    if file.seekable():
        if file.seek(0, os.SEEK_END) > MAX_FILE_BYTES:
            raise too_large
        size = file.tell()
        file.seek(0)
        return file.read(size)
    pieces, size = [signature], len(signature)
    while piece := file.read(MIB):
        pieces.append(piece)
        size += len(piece)
        if size > MAX_FILE_BYTES:
            raise too_large
    return b"".join(pieces)


def _read_arrow(file: IO[bytes], signature: bytes, reading: Reading) -> RawTable:
    import pyarrow as pa

    from screen._reading.formats.arrow_types import as_frame

    reading.facts["format"] = "Arrow"
    with refusing_damage("Arrow", reading):
        data = file.read() if file.seekable() and file.seek(0) == 0 else signature + file.read()
        table = (pa.ipc.open_file if signature.startswith(_ARROW_FILE) else pa.ipc.open_stream)(data).read_all()
        # Polars trusts the offsets that it is handed.
        table.validate(full=True)
        return RawTable(as_frame(table))


def _read_bytes(data: bytes, reading: Reading) -> RawTable:
    extension = os.path.splitext(reading.label)[1].lower()
    for signature, description in _UNREAD_FORMATS.items():
        if data.startswith(signature):
            raise reading.error(f"this is {description}.")
    if data.startswith(_ZIP):
        from screen._reading.formats.workbook import read_workbook

        return read_workbook(data, reading)
    if extension in _UNREAD_STRUCTURES or re.search(rb"(?m)^@<TRIPOS>", data[:MIB]):
        raise reading.error("this format of structures cannot be read. Save it as SDF or SMILES.")
    if data and extension in _BINARY_EXTENSIONS:
        raise reading.error(f"this is not {_BINARY_EXTENSIONS[extension]}. Save it again, or correct its extension.")

    from screen._reading.formats.encoding import as_utf8
    from screen._reading.formats.sdf import is_sdf, read_sdf

    text = as_utf8(data, reading)
    if not re.search(rb"\S", text):
        raise reading.error("the file is empty. Export or copy it again.")
    if is_sdf(text, extension):
        return read_sdf(text, reading)
    if extension in (".json", ".jsonl", ".ndjson") or re.match(rb'\s*(\{\s*"|\[\s*[\[{])', text):
        from screen._reading.formats.json_records import read_json

        return read_json(text, reading)
    if extension in (".hsdx", ".xml") or re.match(rb"\s*<(\?xml|!|HSP_Data|html)", text, re.IGNORECASE):
        from screen._reading.formats.hspip_xml import read_hspip_xml

        return read_hspip_xml(text, reading)
    if extension in (".smi", ".smiles") and not re.match(rb"\s*[^\r\n]*smiles", text, re.IGNORECASE):
        from screen._reading.formats.smiles_list import read_smiles_list

        return read_smiles_list(text, reading)
    from screen._reading.formats.delimited import read_delimited

    return read_delimited(text, reading, is_hspip=extension == ".hsd")
