"""The one check that no output replaces an input, or adds itself to one, by any name or link."""

import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from screen._runtime.account import MADE_BY
from screen._runtime.errors import InputError
from screen._runtime.storage import PathLike, local_path, without_secrets
from screen._substances.library import Library
from screen._writing.files import extension, is_dataset

# Results that may lie in a folder of Parquet files without becoming part of it.
_NOT_READ = (".arrow", ".csv", ".xlsx", ".html", ".htm")


def spare_inputs(output: PathLike, *sources: Any, keeps_rows: bool = False) -> None:
    """Refuse an output that would damage any of the sources. What is no path, list or Library is passed over.

    With `keeps_rows` the output holds every row of its sources, so it may replace a file that holds nothing else.
    """
    if not isinstance(output, str | os.PathLike):
        return
    for source in _paths(sources):
        if harm := _harm(output, source, keeps_rows):
            raise InputError(f"{without_secrets(output)} is {harm}. Write the output elsewhere.")


def is_same_file(one: PathLike, other: PathLike) -> bool:
    """Links are followed. A file need not exist yet."""
    first, second = _resolved(one), _resolved(other)
    with suppress(OSError, ValueError):
        return first == second or os.path.samefile(first, second)
    return False


def _paths(source: Any) -> Iterator[PathLike]:
    if isinstance(source, str | os.PathLike):
        if os.fspath(source) and "\0" not in os.fspath(source):
            yield source
    elif isinstance(source, Library):
        yield from (reading.label for reading in source._readings if reading.is_file)
    elif isinstance(source, list | tuple):
        for item in source:
            yield from _paths(item)


def _harm(output: PathLike, source: PathLike, keeps_rows: bool) -> str | None:
    target, origin = _resolved(output), _resolved(source)
    if is_same_file(target, origin):
        if not keeps_rows:
            return "an input, which the result would replace"
        return "an input with other sheets, which would be lost" if _has_other_sheets(origin) else None
    # A folder of Parquet files would take in the result as more substances.
    if (is_dataset(output) or extension(output) == ".parquet") and _is_inside(output, origin):
        return "inside an input"
    if os.path.isfile(target) and any(is_same_file(target, member) for member in _members(origin)):
        return f"an input, as a file of {without_secrets(source)}"
    if re.fullmatch(re.escape(target) + r"/part-\d+\.parquet", origin):
        return f"a dataset of which {without_secrets(source)}, an input, is a part"
    return None


def _resolved(path: PathLike) -> str:
    local = local_path(path)
    return without_secrets(path).rstrip("/") if local is None else Path(os.path.realpath(local)).as_posix()


def _is_inside(path: PathLike, folder: str) -> bool:
    # A link in the folder is inside it, wherever it leads.
    places = [_resolved(path), *([_resolved(Path(local).parent)] if (local := local_path(path)) else [])]
    return any(f"{place}/".startswith(f"{folder}/") for place in places)


def _members(folder: str) -> Iterator[str]:
    for parent, _, names in os.walk(folder, followlinks=True):
        yield from (os.path.join(parent, name) for name in names if extension(name) not in _NOT_READ)


def _has_other_sheets(path: str) -> bool:
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as book:
        sheets = [name for name in book.namelist() if re.fullmatch(r"xl/\w+sheets/[^/]+\.xml", name)]
        return sum(not _is_our_account(book, name) for name in sheets) > 1
    return False


def _is_our_account(book: zipfile.ZipFile, name: str) -> bool:
    """Our own second sheet, which is written anew. Excel, on saving any edit, moves its text elsewhere."""
    with suppress(Exception), book.open(name) as sheet:
        return name.endswith("sheet2.xml") and f"<is><t>{MADE_BY} ".encode() in sheet.read(4096)
    return False
