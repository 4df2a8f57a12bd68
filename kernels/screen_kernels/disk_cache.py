"""The files of Numba's disk cache, made safe against damage and for sharing between machines.

Numba runs whatever bytes it finds. It also numbers its files through an index, so two kinds of processor that fill
one folder at once can be handed each other's code. Here a file is named after its processor, and has a checksum.
"""

import hashlib
import os
import pickle
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numba
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_DIGEST_BYTES = 16


def with_checked_files(dispatcher: Any) -> Any:
    if (cache := getattr(dispatcher, "_cache", None)) is not None:  # There is none under NUMBA_DISABLE_JIT.
        cache._cache_file = _CheckedFiles(Path(cache.cache_path), cache._impl.filename_base)
        cache.load_overload = partial(_load_only, cache)
    return dispatcher


def _load_only(cache: Any, signature: Any, context: Any) -> Any:
    """Numba would first import all that it can compile, and SciPy, which takes a quarter of a second."""
    rtsys.initialize(context)
    return cache._load_overload(signature, context)


class _CheckedFiles:
    """Stands in for Numba's IndexDataCacheFile. A key holds the signature, the processor and its features."""

    def __init__(self, folder: Path, stem: str) -> None:
        self._folder, self._stem = folder, stem

    def load(self, key: Any) -> Any:
        """None makes Numba compile afresh."""
        with suppress(OSError):
            path = self._path(key)
            stored = path.read_bytes()
            digest, content = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
            if digest == _digest(path.name.encode() + content):
                return pickle.loads(content)
        return None

    def save(self, key: Any, data: Any) -> None:
        path, content = self._path(key), dumps(data)
        temporary = path.with_name(f"{os.urandom(8).hex()}.tmp")
        try:
            temporary.write_bytes(_digest(path.name.encode() + content) + content)
            temporary.replace(path)
        except OSError:  # A full disk costs only a compilation next time.
            with suppress(OSError):
                temporary.unlink()

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._stem}.{_digest(repr((numba.__version__, key)).encode()).hex()[:16]}.nbc"


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()[:_DIGEST_BYTES]
