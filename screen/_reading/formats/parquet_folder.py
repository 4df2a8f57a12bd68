"""Which files of a folder are its Parquet data, and the columns that folders named key=value add to them."""

import re
from collections.abc import Sequence
from typing import Any
from urllib.parse import unquote

from pyarrow import fs

from screen._runtime.errors import counted, quoted, some
from screen._substances.reading import Reading

_SIGNATURE = b"PAR1"
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"
# A leading or trailing zero marks a code, which a number would not keep.
_KEY_TYPES = (
    (re.compile(r"0|-?[1-9][0-9]{0,17}"), int),
    (re.compile(r"-?(0|[1-9][0-9]{0,14})(\.(0|[0-9]*[1-9]))?"), float),
)


def parquet_paths(filesystem: Any, root: str, reading: Reading) -> list[str]:
    """The file itself, or a folder's files in order. Hive and Athena give theirs no extension."""
    if filesystem.get_file_info(root).type != fs.FileType.Directory:
        return [root]
    paths, others = [], []
    for entry in sorted(filesystem.get_file_info(fs.FileSelector(root, recursive=True)), key=lambda entry: entry.path):
        if not entry.is_file or any(name.startswith((".", "_")) for name in entry.path[len(root) :].split("/")):
            continue
        if entry.path.lower().endswith((".parquet", ".parq", ".pq")) or _is_signed(filesystem, entry):
            paths.append(entry.path)
        elif entry.size:
            others.append(quoted(entry.base_name))
    if not paths:
        raise reading.error("the folder holds no .parquet files. Give the path of one file instead.")
    if others:
        reading.note(
            "other files", f"read only the Parquet files, and not {counted(len(others), 'other')}: {some(others)}."
        )
    return paths


def _is_signed(filesystem: Any, entry: Any) -> bool:
    if not entry.size:
        return False
    with filesystem.open_input_file(entry.path) as file:
        return bool(file.read(len(_SIGNATURE)) == _SIGNATURE)


def partition_keys(paths: Sequence[str], root: str) -> list[dict[str, Any]]:
    """Each file's keys. A key has one type in all the files."""
    written = [_written_keys(path[len(root) :]) for path in paths]
    names = dict.fromkeys(name for keys in written for name in keys)
    columns = {name: _typed([keys.get(name) for keys in written]) for name in names}
    return [{name: columns[name][place] for name in keys} for place, keys in enumerate(written)]


def _written_keys(path: str) -> dict[str, str]:
    folders = (folder.partition("=") for folder in path.split("/")[:-1])
    return {unquote(key): unquote(value) for key, sign, value in folders if sign}


def _typed(cells: list[str | None]) -> list[Any]:
    cells = [None if cell == _HIVE_NULL else cell for cell in cells]
    known = {cell for cell in cells if cell is not None}
    if known <= {"true", "false"}:
        return [cell and cell == "true" for cell in cells]
    for pattern, kind in _KEY_TYPES:
        if all(map(pattern.fullmatch, known)):
            return [cell and kind(cell) for cell in cells]
    return cells
