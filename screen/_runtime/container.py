"""The limits that Linux control groups set on this process, as Docker, Kubernetes and SLURM do."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

_MEMBERSHIP = Path("/proc/self/cgroup")
_ROOT = Path("/sys/fs/cgroup")
# The limit, the use, and the keys of the file cache within that use: in version 2 of the interface, and in version 1.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ("active_file", "inactive_file")),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", ("total_active_file", "total_inactive_file")),
)


@cache
def cpu_quotas() -> tuple[int, ...]:
    """In cores, rounded up, for each group that has a quota."""
    quotas = []
    for group in _groups("cpu"):
        words = _words(group / "cpu.max") or _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        if len(words) == 2 and all(word.isdigit() and int(word) for word in words):
            quotas.append(math.ceil(int(words[0]) / int(words[1])))
    return tuple(quotas)


def memory_left() -> Iterator[int]:
    """In bytes, for each group that has a limit. Cached files give way when memory is wanted."""
    for group in _groups("memory"):
        for limit, use, cache_keys in _MEMORY_FILES:
            if (most := _number(group / limit)) is not None:
                words = _words(group / "memory.stat")
                cached = sum(int(size) for key, size in zip(words[::2], words[1::2], strict=False) if key in cache_keys)
                yield max(0, most - max(0, (_number(group / use) or 0) - cached))


def _groups(controller: str) -> Iterator[Path]:
    """This process's own group and all above it. A container sees its own as the root."""
    for line in _words(_MEMBERSHIP):
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            innermost = Path(path.lstrip("/"))
            yield from (_ROOT / (controllers and controller) / group for group in (innermost, *innermost.parents))


def _words(file: Path) -> list[str]:
    with suppress(OSError, ValueError):
        return file.read_text().split()
    return []


def _number(file: Path) -> int | None:
    return next((int(word) for word in _words(file) if word.isdigit()), None)
