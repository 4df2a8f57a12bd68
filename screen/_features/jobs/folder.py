"""A dataset's folder, on a disk or in an object store."""

import os
import posixpath
import re
from contextlib import suppress
from functools import cached_property
from typing import Any

from pyarrow import fs

from screen._runtime.errors import InputError
from screen._runtime.storage import PathLike, local_path, locate, without_secrets
from screen._writing.atomic import replacing


class Folder:
    def __init__(self, path: PathLike) -> None:
        if not isinstance(path, str | os.PathLike) or re.search("[\ud800-\udfff]", os.fspath(path)):
            raise InputError(f"A dataset needs the path of a folder, in valid UTF-8, not {path!r}.")
        self.label = without_secrets(path)
        self.local = local_path(path)
        self.path = self.local or os.fspath(path)

    def __reduce__(self) -> tuple[Any, ...]:
        # A worker connects with its own credentials.
        return Folder, (self.path,)

    @cached_property
    def _place(self) -> tuple[Any, str]:
        return locate(self.path)

    def path_of(self, name: str) -> str:
        if self.local:
            return os.path.join(self.local, name)
        address, mark, options = self.path.partition("?")
        return f"{address.rstrip('/')}/{name}{mark}{options}"

    def create(self) -> None:
        filesystem, inside = self._place
        if filesystem.get_file_info(inside).type == fs.FileType.File:
            raise InputError(
                f"{self.label} is a file, and a path with no extension means a folder. Choose another name."
            )
        try:
            filesystem.create_dir(inside)
        except (NotADirectoryError, PermissionError) as error:
            raise InputError(f"Cannot make the folder {self.label}: {error}. Choose another place.") from None

    def names(self) -> set[str]:
        filesystem, inside = self._place
        if filesystem.get_file_info(inside).type != fs.FileType.Directory:
            return set()
        return {info.base_name for info in filesystem.get_file_info(fs.FileSelector(inside)) if info.is_file}

    def size(self, name: str) -> int:
        filesystem, inside = self._place
        return int(filesystem.get_file_info(posixpath.join(inside, name)).size or 0)

    def open(self, name: str) -> Any:
        filesystem, inside = self._place
        return filesystem.open_input_file(posixpath.join(inside, name))

    def read(self, name: str) -> bytes | None:
        with suppress(FileNotFoundError), self.open(name) as file:
            return bytes(file.read())
        return None

    def write(self, name: str, content: bytes) -> None:
        with replacing(self.path_of(name)) as stream:
            stream.write(content)

    def remove(self, name: str) -> None:
        filesystem, inside = self._place
        with suppress(FileNotFoundError):
            filesystem.delete_file(posixpath.join(inside, name))
