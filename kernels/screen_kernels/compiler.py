"""The one place that sets compiler flags and names entries in Numba's disk cache.

There is no fastmath: every kernel rounds as IEEE 754 says, vectorised or not. That keeps NaN checks alive and
gives a pair the same bits in a grid, in a list of pairs and in the index, which exact ranking relies on.
"""

import logging
import sys
import threading
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from screen_kernels.disk_cache import with_checked_files

Array = np.ndarray[Any, Any]
Function = TypeVar("Function", bound=Callable[..., Any])

as_int: Any = np.int64
# An unsigned index spares the check for one that counts from the end.
as_index: Any = np.uint64

_log = logging.getLogger("screen_kernels")
_naming = threading.Lock()


def helper(function: Function) -> Function:
    """Make a function callable from kernels, which inline it. From Python it stays a plain function."""
    return register_jitable(error_model="numpy", forceinline=True, _nrt=False)(function)


class Kernel:
    """A serial function that releases the GIL, compiled on its first call and cached on disk.

    Numba watches only the caller's own file, and processes that cache different signatures under one name can
    overwrite each other. So each signature gets its own name, which also holds a hash of all the source involved.
    """

    def __init__(self, function: Callable[..., Any], *inlined: Callable[..., Any], allocates: bool = True) -> None:
        self._function: Any = function
        self._inlined = inlined
        self._allocates = allocates
        self._variants: dict[tuple[Any, ...], Any] = {}
        self.__doc__ = function.__doc__

    def __call__(self, *arguments: Any) -> Any:
        signature = tuple(map(_kind, arguments))
        with _naming:
            if signature not in self._variants:
                self._variants[signature] = self._dispatcher(signature)
        return self._variants[signature](*arguments)

    def assembly(self, *arguments: Any) -> str:
        """Machine code for these arguments, compiled afresh because cached code cannot be inspected."""
        dispatcher = numba.njit(**self._flags())(self._function)
        dispatcher(*arguments)
        return str(dispatcher.inspect_asm(dispatcher.signatures[0]))

    def _flags(self) -> dict[str, Any]:
        # Without the runtime, array views cost no atomic reference counting.
        return {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": self._allocates}

    def _dispatcher(self, signature: tuple[Any, ...]) -> Any:
        original = self._function
        parts = (original, *self._inlined)
        identity = (signature, [(part.__module__, part.__qualname__, _source_hash(part.__module__)) for part in parts])
        named = FunctionType(original.__code__, original.__globals__, None, original.__defaults__, original.__closure__)
        named.__qualname__ = "_".join([*(part.__name__ for part in parts), f"{zlib.crc32(repr(identity).encode()):x}"])
        try:
            return with_checked_files(numba.njit(cache=True, **self._flags())(named))
        except RuntimeError:  # No folder is writable.
            return numba.njit(**self._flags())(named)


def kernel(function: Callable[..., Any]) -> Kernel:
    """An entry point called from Python."""
    return Kernel(function)


def lean_kernel(function: Callable[..., Any]) -> Kernel:
    """An entry point that allocates nothing and returns no array."""
    return Kernel(function, allocates=False)


def _kind(argument: Any) -> Any:
    if isinstance(argument, np.ndarray):
        return argument.dtype.str, argument.ndim, argument.flags.c_contiguous, argument.flags.writeable
    if isinstance(argument, tuple):
        return tuple(map(_kind, argument))
    return type(argument).__name__


@cache
def _source_hash(module_name: str) -> int:
    """A hash of the module's file and of the kernel modules that it imports from."""
    module = sys.modules[module_name]
    homes = {
        value.__name__ if isinstance(value, ModuleType) else str(getattr(value, "__module__", ""))
        for value in vars(module).values()
    }
    imported = sorted(home for home in homes - {module_name} if home.startswith("screen_kernels."))
    file_hash = zlib.crc32(Path(str(module.__file__)).read_bytes())
    return zlib.crc32(repr([file_hash, *map(_source_hash, imported)]).encode())


class _CompileLogger(event.Listener):
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("screen_kernels."):
            _log.info("Now compiling kernels for this machine. That takes a few seconds, once.")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileLogger())
