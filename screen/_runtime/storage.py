"""Where files live: a local path, or a URL that pyarrow.fs understands."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from screen._runtime.errors import InputError

PathLike = str | os.PathLike[str]

_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+://")


def is_url(path: PathLike) -> bool:
    return _URL.match(os.fspath(path)) is not None


def hide_credentials(text: str) -> str:
    """Any text, without the keys of the URLs in it. A secret may hold a slash."""
    return re.sub(r"://(?:[^/\s]*|[^/@\s]*:[^@\s]*)@", "://", text)


def without_secrets(path: PathLike) -> str:
    """The path as it may be shown or stored: a URL loses its credentials and options."""
    text = os.fspath(path)
    return hide_credentials(text).partition("?")[0] if is_url(text) else text


def local_path(path: PathLike) -> str | None:
    """The absolute path on this machine, or None for a file that is elsewhere."""
    if not is_url(path):
        return os.path.abspath(os.path.expanduser(path))
    return locate(path)[1] if os.fspath(path).startswith("file:") else None


@contextmanager
def reading_clearly(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot read {without_secrets(path)}: {error}. Check the path and its permissions.") from None


def locate(path: PathLike) -> tuple[Any, str]:
    """The pyarrow filesystem that holds `path`, and the path inside it."""
    import pyarrow as pa
    from pyarrow import fs

    if not is_url(path):
        return fs.LocalFileSystem(), os.path.abspath(os.path.expanduser(path))
    try:
        filesystem, inside = fs.FileSystem.from_uri(os.fspath(path))
    except (pa.ArrowException, OSError, ImportError) as error:
        # The error may quote a piece of a secret that was taken for a host or port.
        has_keys = hide_credentials(os.fspath(path)) != os.fspath(path)
        reason = (
            "a / in a key must be written %2F"
            if has_keys
            else str(error).replace(os.fspath(path), without_secrets(path))
        )
        raise InputError(f"Cannot open {without_secrets(path)}: {reason}. Check the URL.") from None
    return filesystem, inside.rstrip("/")
