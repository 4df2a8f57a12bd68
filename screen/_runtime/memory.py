"""Memory for results: recycled pages, and a refusal of what cannot fit before the system kills the process."""

from typing import Any

import numpy as np
import pyarrow as pa

from screen._runtime.container import memory_left
from screen._runtime.errors import InputError

_ALWAYS_FITS = 1 << 28


def pooled(size: int, dtype: Any) -> np.ndarray[Any, Any]:
    """An empty array from Arrow's pool, whose recycled pages are several times faster to fill than fresh ones."""
    return np.frombuffer(pa.allocate_buffer(size * np.dtype(dtype).itemsize), dtype, size)


def size_text(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB", "TB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:,.0f} PB"


def check_fits(rows: int, size: float, remedy: str) -> None:
    if size > _ALWAYS_FITS and size > (free := _free_memory()):
        raise InputError(
            f"A result of {rows:,} rows needs about {size_text(size)} of memory, and {size_text(free)} is free. "
            + remedy
        )


def _free_memory() -> int:
    import psutil

    limits = [psutil.virtual_memory().available, *memory_left()]
    if hasattr(psutil, "RLIMIT_AS") and (cap := psutil.Process().rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
        limits.append(cap)
    return int(min(limits))
