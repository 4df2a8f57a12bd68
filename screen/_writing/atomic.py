"""Write under a temporary name and rename, so that a failure never damages an existing file."""

import errno
import io
import os
import posixpath
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from screen._runtime import unfinished
from screen._runtime.errors import InputError, ScreenError
from screen._runtime.storage import PathLike, local_path, locate, without_secrets

TEMPORARY_NAME = re.compile(r"\.(?P<name>.+)\.[0-9a-f]{8}\.tmp")

_WRITE_BACK_BYTES = 1 << 22


class _EagerFile(io.BufferedWriter):
    """Starts the disk writing while encoding goes on, so that the final flush has little to wait for."""

    _size = _sent = 0

    def write(self, content: Any) -> int:
        written = super().write(content)
        self._size += written
        if self._size - self._sent >= _WRITE_BACK_BYTES and hasattr(os, "posix_fadvise"):
            with suppress(OSError):
                os.posix_fadvise(self.fileno(), self._sent, 0, os.POSIX_FADV_DONTNEED)
            self._sent = self._size
        return written


def check_writable(path: PathLike) -> None:
    """Refuse, before any work, a local file that could not be written."""
    if (local := local_path(path)) is None:
        locate(path)
        return
    target = os.path.realpath(local)
    folder = os.path.dirname(target)
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"Cannot write {os.fspath(path)}: it exists and is not a file. Choose another name.")
    if not os.path.isdir(folder):
        raise InputError(f"Cannot write {os.fspath(path)}: there is no folder {folder}. Create it first.")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(f"Cannot write {os.fspath(path)}: no permission to write in {folder}. Choose another folder.")


@contextmanager
def replacing(path: PathLike) -> Iterator[Any]:
    """A binary stream whose content becomes the file, durably, if the block ends without an error."""
    local = local_path(path)
    with failing_clearly(path), _replacing_remote(path) if local is None else _replacing_local(local) as stream:
        yield stream


@contextmanager
def failing_clearly(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT) or "No space left" in str(error)
        reason = "the disk is full" if full else error.strerror or str(error).splitlines()[0]
        remedy = "Free some space" if full else "Put that right"
        raise ScreenError(f"Cannot write {without_secrets(path)}: {reason}. {remedy} and run the same again.") from None


def _temporary(name: str) -> str:
    # Hidden and without the extension, so that no reader of the folder takes it for data.
    return f".{name[:50]}.{os.urandom(4).hex()}.tmp"


@contextmanager
def _replacing_local(path: str) -> Iterator[Any]:
    folder, name = os.path.split(os.path.realpath(path))
    target, temporary = os.path.join(folder, name), os.path.join(folder, _temporary(name))
    try:
        with unfinished.listed(unfinished.temporary_paths, temporary), _EagerFile(io.FileIO(temporary, "x")) as stream:
            with suppress(OSError):
                shutil.copymode(target, temporary)
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.remove(temporary)
        raise
    # Not every system can open or flush a folder.
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _replacing_remote(path: PathLike) -> Iterator[Any]:
    filesystem, target = locate(path)
    temporary = posixpath.join(posixpath.dirname(target), _temporary(posixpath.basename(target)))
    try:
        with filesystem.open_output_stream(temporary, compression=None) as stream:
            yield stream
        filesystem.move(temporary, target)
    except BaseException:
        with suppress(OSError):
            filesystem.delete_file(temporary)
        raise
