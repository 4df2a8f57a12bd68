"""What a process that must end at once, without unwinding, has to remove and to say."""

from collections.abc import Iterator
from contextlib import contextmanager

temporary_paths: list[str] = []
advice: list[str] = []


@contextmanager
def listed(entries: list[str], entry: str) -> Iterator[None]:
    entries.append(entry)
    try:
        yield
    finally:
        entries.remove(entry)
