"""Choose a writer by the file's extension."""

import json
import os
from collections.abc import Iterable, Mapping
from importlib import import_module
from typing import Any

from screen._runtime.errors import InputError
from screen._runtime.storage import PathLike, without_secrets
from screen._runtime.version import __version__
from screen._writing.atomic import check_writable, replacing

FORMAT_VERSION = 1
METADATA_KEY = "hsp_screen"
EXTENSIONS = (".parquet", ".arrow", ".csv", ".xlsx")

EXCEL_ROWS = 1_048_575


def extension(path: PathLike) -> str:
    """In lower case. A folder has none, whatever its name."""
    return os.path.splitext(without_secrets(path))[1].lower()


def is_dataset(path: PathLike) -> bool:
    ending = extension(path)
    return not ending or (ending not in EXTENSIONS and os.path.isdir(path))


def check_output(path: PathLike, rows: int | None = None) -> None:
    """Refuse, before any work, a file that `write_file` could not write."""
    if extension(path) not in EXTENSIONS:
        raise InputError(
            f"Cannot tell which format to write to {without_secrets(path)}. End the name in {', '.join(EXTENSIONS)}; "
            "a dataset of `run` or `top` has no extension, or ends in /."
        )
    if extension(path) == ".xlsx" and rows is not None and rows > EXCEL_ROWS:
        raise too_long_for_excel(rows)
    check_writable(path)


def too_long_for_excel(rows: int) -> InputError:
    return InputError(
        f"Excel holds {EXCEL_ROWS:,} rows under a header, and this result has {rows:,} or more. "
        "Write .parquet or .csv, or keep fewer rows with `top` or --where."
    )


def stamped(description: Mapping[str, Any] | None = None) -> dict[str, Any]:
    return {"format_version": FORMAT_VERSION, "product_version": __version__, **(description or {})}


def write_file(path: PathLike, batches: Iterable[Any], description: Mapping[str, Any] | None = None) -> None:
    """Replace a file with at least one Polars DataFrame or Arrow table. The description goes into its metadata."""
    check_output(path)
    with replacing(path) as stream:
        write_stream(stream, extension(path), batches, {METADATA_KEY: json.dumps(stamped(description))})


def write_stream(stream: Any, ending: str, batches: Iterable[Any], metadata: Mapping[str, str]) -> None:
    import_module(f"screen._writing.{ending[1:]}_writer").write_batches(stream, batches, metadata)
